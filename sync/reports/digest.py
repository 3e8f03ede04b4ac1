"""Rendering a digest as a mail: an HTML page for a phone, plain text, and if need be a CSV."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sync.model import DigestContents, Topic
from sync.reports.csv import sheet
from sync.reports.digest_text import Item, Letter, Pointers, letter_of
from sync.reports.html import render
from sync.text import counted, printable
from sync.wording.records import for_hr

MOST_LISTED = 100
"""How many people each list of a digest has at most. Nobody reads more than that in a mail."""
MOST_BYTES = 60_000
"""The largest size of a digest's HTML. Gmail clips at 102 KB, and encoding adds a third."""

UPCOMING = "Due in the next two weeks"


@dataclass(frozen=True, kw_only=True)
class RenderedDigest:
    """The parts of one mail."""

    subject: str
    html: str
    text: str
    whole_list: bytes | None
    """Everything as CSV, if the mail itself had to leave some people out."""


def rendered_digest(contents: DigestContents, pointers: Pointers) -> RenderedDigest:
    """Returns a digest as the parts of a mail."""
    whole = letter_of(contents, pointers)
    most = MOST_LISTED
    while True:
        letter = replace(whole, items=whole.items[:most], upcoming=whole.upcoming[:most])
        more = _more(whole.items, most)
        more_upcoming = _more(whole.upcoming, most)
        html = render(
            "digest.html", letter=letter, more=more, more_upcoming=more_upcoming, upcoming=UPCOMING
        )
        if len(html) <= MOST_BYTES or most == 0:
            break
        most //= 2
    return RenderedDigest(
        subject=letter.subject,
        html=html.decode(),
        text="\n\n".join(_paragraphs(letter, more, more_upcoming)) + "\n",
        whole_list=_sheet(contents) if more or more_upcoming else None,
    )


def _more(items: Sequence[Item], most: int) -> str:
    """Returns a sentence on how many of the items come after the first `most`, if any do."""
    if len(items) <= most:
        return ""
    rest = counted(len(items) - most, "more person", "more people")
    return f"And {rest}. The attached spreadsheet has everyone."


def _paragraphs(letter: Letter, more: str, more_upcoming: str) -> Iterator[str]:
    """Yields the paragraphs of a digest's plain text. The two `more` sentences may be blank."""
    yield letter.opening
    yield "\n".join(["What to do:", *(f"- {step}" for step in letter.what_to_do)])
    yield from map(_item_text, letter.items)
    if more:
        yield more
    if letter.upcoming or more_upcoming:
        yield f"{UPCOMING}:"
    yield from map(_item_text, letter.upcoming)
    if more_upcoming:
        yield more_upcoming
    yield from letter.closing


def _item_text(item: Item) -> str:
    heading = f"{item.name} - {printable(item.detail)}" if item.detail else item.name
    lines = "\n".join(filter(None, [*map(str, item.lines), item.note]))
    return f"{heading}\n{textwrap.indent(lines, '  ')}"


def _sheet(contents: DigestContents) -> bytes:
    """Returns everyone in a digest as CSV, with a row for each course or fault."""
    if contents.about is Topic.ROSTER:
        faults = [
            (entry.who.name, entry.who.id, entry.job, for_hr(fault))
            for entry in contents.entries
            for fault in entry.faults
        ]
        return sheet(("Name", "Id", "Job", "What is wrong"), faults)
    courses: list[tuple[object, ...]] = []
    for entry in contents.entries:
        for late in entry.late:
            person = (entry.who.name, entry.who.id, entry.job)
            courses.append((*person, late.content.name, late.day, late.days_late))
    for entry in contents.upcoming:
        for soon in entry.due_soon:
            person = (entry.who.name, entry.who.id, entry.job)
            courses.append((*person, soon.content.name, soon.due, None))
    return sheet(("Name", "Id", "Job", "Course", "Due", "Days past due"), courses)
