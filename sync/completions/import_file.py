"""Past completions from a table, such as a vendor's training history as it comes."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from functools import cache, partial
from pathlib import Path

from sync.errors import InputError, Problems
from sync.model import Catalog, Completion, Content
from sync.roster.dates import date_order, read_date
from sync.roster.fields import CellError, read_email
from sync.tables import is_lost, read_records
from sync.text import fold, listed, quoted
from sync.training.catalog import UnknownContentError, find_content

_IDS = ("employee id", "external id", "client external id", "employee number", "associate id")
_EMAILS = (
    "email",
    "email address",
    "user email",
    "learner email",
    "work email",
    "username",
    "user",
)
_SKUS = ("sku", "course sku", "content sku", "course code", "course id")
_NAMES = ("course", "course name", "course title", "content name", "content title", "training")
_REQUIRED = {
    "person": ("person", "id", "email", "email address", *_IDS, *_EMAILS[2:]),
    "content": ("content", *_SKUS[:1], *_NAMES, *_SKUS[1:], "training name", "activity", "title"),
    "date": (
        *("date", "completion date", "date completed", "completed on", "completed date"),
        *("completed at", "date of completion", "course completion date", "completed"),
    ),
}
_OPTIONAL = {
    "by hand": ("person",),
    "id": _IDS,
    "email": _EMAILS[:5],
    "sku": _SKUS,
    "name": _NAMES,
    "first_name": ("first name", "user first name", "learner first name"),
    "status": (
        "completion status",
        "course status",
        "training status",
        "enrollment status",
        "status",
    ),
}
# An account's own status says nothing of a course, so there the date decides.
_DONE = re.compile(
    r"complete|completed|pass|passed|finished|done|certified|expired|yes|true|100|(in)?active"
)
_NOT_DONE = re.compile(
    r"(not|in|un)(yet)?(completed?|finished|passed|started|attempted)|(in)?progress|started|no|false"
    r"|enrolled|assigned|registered|pending|failed|fail|overdue|pastdue|withdrawn|dropped|cancell?ed"
    r"|\d\d?"
)


@dataclass
class History:
    completions: list[Completion] = field(default_factory=list)
    not_completed: int = 0
    unknown: Counter[str] = field(default_factory=Counter)
    """The rows that were skipped, by the content that is not in the catalog."""


def read_history(
    path: Path,
    catalog: Catalog,
    order: str | None,
    today: date,
    columns: Sequence[str] = (),
    *,
    skip_unknown: bool = False,
) -> History:
    """Every row that is completed, or an error that names each bad one."""
    records = read_records(path, *_headers(columns))
    order = order or date_order(((n, it["date"]) for n, it in records), str(path), "--dates")
    problems, history = Problems(), History()
    content_of, refused = cache(partial(_content, catalog)), set[str]()
    for number, cells in records:
        with problems.gathered(f"{path} row {number}: "):
            if not (at := _completed_at(cells, order, today)):
                history.not_completed += 1
                continue
            words = tuple(filter(None, (cells.get(key) for key in ("content", "sku", "name"))))
            try:
                key = content_of(words).key
            except UnknownContentError as error:
                history.unknown[words[0]] += 1
                if not (skip_unknown or words[0] in refused):
                    refused.add(words[0])
                    raise InputError(f"{error} Or add --skip-unknown.") from None
            else:
                name = cells.get("first_name", "")
                history.completions.append(Completion("", *_person(cells), key, at, name))
    if not (history.completions or history.unknown or problems.found):
        cause = "no row has a day of completion" if records else "there are no rows"
        problems.add(f"{path}: {cause}. Check that it is the right file.")
    problems.raise_any()
    return history


def _headers(columns: Iterable[str]) -> tuple[dict[str, Sequence[str]], dict[str, Sequence[str]]]:
    """The required and the optional ones. A column that is named is the only one of its kind."""
    required: dict[str, Sequence[str]] = dict(_REQUIRED)
    optional: dict[str, Sequence[str]] = dict(_OPTIONAL)
    for text in columns:
        name, equals, header = (part.strip() for part in text.partition("="))
        name = {"id": "person", "email": "person", "sku": "content"}.get(name.lower(), name.lower())
        if not equals or name not in (*_REQUIRED, "status") or not (header or name == "status"):
            raise InputError(
                f"--column {quoted(text)}: write FIELD=HEADER, where FIELD is "
                f"{listed([*_REQUIRED, 'status'], last='or')}."
            )
        for other in {"person": ("by hand", "id", "email"), "content": ("sku", "name")}.get(
            name, (name,)
        ):
            optional.pop(other, None)
        if header:
            required[name] = (header,)
    return required, optional


def _content(catalog: Catalog, words: Sequence[str]) -> Content:
    """By the first of the row's words for it that the catalog knows."""
    errors = []
    for word in words:
        try:
            return find_content(catalog, word)
        except InputError as error:
            errors.append(error)
    raise errors[0] if errors else InputError("the content is blank. Give a SKU or a name.")


def _person(cells: Mapping[str, str]) -> tuple[str, str]:
    """An HR id and an email. An id may have an @ in it too."""
    text = cells.get("by hand") or cells.get("id") or cells["person"] or cells.get("email", "")
    if not text or is_lost(text):
        raise InputError(f"the person is {quoted(text)}. Give an HR id or an email, as text.")
    email = next((each for each in (cells.get("email", ""), text) if "@" in each), "")
    try:
        return text, email and read_email(email)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None


def _completed_at(cells: Mapping[str, str], order: str, today: date) -> float | None:
    """The end of the day, so that one on the day of a reset counts as coming after it."""
    status = fold(cells.get("status", ""))
    if _NOT_DONE.fullmatch(status):
        return None
    try:
        day = read_date(cells["date"], order, "date", UTC)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None
    # A vendor lists what is not completed too. A table made for this command doesn't.
    said_done = _DONE.fullmatch(status) and "active" not in status
    if day is None and not (said_done or cells.get("by hand")):
        return None
    if status and not _DONE.fullmatch(status):
        raise InputError(
            f"the status {quoted(cells['status'])} may or may not mean completed. Correct it or, "
            "to go by the dates alone, add `--column status=`."
        )
    if day is None or not date(1970, 1, 2) < day <= today:
        raise InputError(
            f"{quoted(cells['date'])} is not a day of completion. Correct or remove the row."
        )
    return datetime.combine(day, time(23, 59, 59), UTC).timestamp()
