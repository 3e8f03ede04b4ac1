"""One person's whole history, for the terminal and as a web page that prints well."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from sync.model import Cycle, Progress
from sync.model.records import PastCompletion, PastRequirement, PersonRecord, Presence
from sync.reports.html import render
from sync.reports.phrasing import moment
from sync.reports.report_parts import LABELS, dates_of
from sync.reports.terminal import Lines, line
from sync.text import counted, listed
from sync.wording.decisions import history_of, summary_of

_PRESENCE = {
    Presence.WORKING: "Working",
    Presence.WITHOUT_ACCOUNT: "Working, without a training account",
    Presence.HELD: "May have been working: the roster was unclear",
    Presence.AWAY: "Not working, with the account still open",
}


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row of a section of the record."""

    when: str
    what: str
    details: tuple[str, ...] = ()
    """Further lines. Any that is blank is left out."""
    tag: str = ""
    """A word or two that stands out, such as Overdue."""
    tone: str = "none"
    """The CSS class that gives the tag its colour."""


@dataclass(frozen=True, kw_only=True)
class Section:
    """One part of the record."""

    title: str
    entries: list[Entry]
    if_empty: str


def record_lines(record: PersonRecord) -> Lines:
    """Yields a person's record as lines for the terminal."""
    yield line((f"Training record of {_name(record)}", "bold"))
    for text in _particulars(record):
        yield line(text)
    yield line((_coverage(record), "dim"))
    for section in _sections(record):
        yield line()
        yield line((section.title, "bold"))
        if not section.entries:
            yield line((f"  {section.if_empty}", "dim"))
        width = max((len(entry.when) for entry in section.entries), default=0)
        for entry in section.entries:
            tag = f"{entry.tag}: " if entry.tag else ""
            yield line(f"  {entry.when:<{width}}  ", (tag, "yellow"), entry.what)
            for detail in filter(None, entry.details):
                yield line((f"  {'':<{width}}  {detail}", "dim"))


def record_page(record: PersonRecord) -> bytes:
    """Returns a person's record as one web page."""
    return render(
        "record.html",
        name=_name(record),
        # The name goes at the foot of each printed page. With every character escaped, it can't
        # end the CSS string that it is in.
        name_for_css="".join(f"\\{ord(char):06x}" for char in _name(record)),
        particulars=list(_particulars(record)),
        coverage=_coverage(record),
        sections=list(_sections(record)),
        made_at=moment(record.made_at),
        rehearsal=record.rehearsal,
    )


def _name(record: PersonRecord) -> str:
    person = record.person
    return person.profile.name or person.email or f"id {person.id}"


def _particulars(record: PersonRecord) -> Iterator[str]:
    """Yields the lines that say who a person is: their HR ids, emails and any other names."""
    everyone = [record.person, *record.known_as]
    emails = dict.fromkeys(each.email.lower() for each in everyone if each.email)
    # An imported row that has only an email has it as its id too.
    ids = dict.fromkeys(each.id for each in everyone if each.id.lower() not in ("", *emails))
    names = dict.fromkeys(each.profile.name for each in everyone if each.profile.name)
    for label, values in ("HR id", list(ids)), ("Email", list(emails)):
        if values:
            also = f" (also {listed(values[1:])})" if values[1:] else ""
            yield f"{label}: {values[0]}{also}"
    if other_names := [name for name in names if name != _name(record)]:
        yield f"Also known as {listed(other_names)}"


def _coverage(record: PersonRecord) -> str:
    """Says which days the record covers."""
    if record.known_since is None:
        return "No run has recorded who works here yet, so only completions are known."
    last_run = f" The roster was last read on {record.last_run}." if record.last_run else ""
    return (
        f"The records of work and lateness go back to {record.known_since}. Completions may be "
        f"older.{last_run}"
    )


def _sections(record: PersonRecord) -> Iterator[Section]:
    """Yields the parts of a person's record, in the order in which they are shown."""
    if record.standing:
        day = record.standing.last_day
        title = "Status today" if day == record.today else "Status on their last day"
        entries = [
            Entry(
                when=str(day),
                tag=LABELS[item.progress],
                tone=item.progress,
                what=str(item.content),
                details=(_with_capital(dates_of(item)),),
            )
            for item in record.standing.requirements
        ]
        yield Section(title=title, entries=entries, if_empty="What they had to take is not known.")
    yield Section(
        title="When they worked",
        entries=list(_work(record)),
        if_empty="No run has seen them at work.",
    )
    yield Section(
        title="What was required, and why",
        entries=[_requirement(each, record.today) for each in record.requirements],
        if_empty="No requirement is on record.",
    )
    yield Section(
        title="Completions",
        entries=[_completion(each) for each in record.completions],
        if_empty="No completion is on record.",
    )
    yield Section(
        title="Resets of progress",
        entries=[
            Entry(when=str(each.day), what=str(each.content), details=(f"Reason: {each.why}.",))
            for each in record.resets
        ],
        if_empty="No reset is on record.",
    )
    yield Section(
        title="When they were late",
        entries=list(_lateness(record)),
        if_empty=_never_late(record),
    )
    yield Section(
        title="Decisions", entries=list(_decisions(record)), if_empty="No decision is on record."
    )


def _work(record: PersonRecord) -> Iterator[Entry]:
    has_several_ids = len({each.id for each in record.work}) > 1
    for each in record.work:
        id = f"HR id {each.id}" if has_several_ids else ""
        yield Entry(
            when=_days(each.first_day, each.last_day, record.today),
            what=_PRESENCE[each.presence],
            details=("; ".join(filter(None, [each.position, *each.locations, id])),),
        )


def _requirement(requirement: PastRequirement, today: date) -> Entry:
    terms = requirement.terms
    sentences = [f"Reason: {requirement.why}." if requirement.why else ""]
    if terms.due_days:
        sentences.append(f"Due within {counted(terms.due_days, 'day')}.")
    if terms.due_by:
        sentences.append(f"Due by {terms.due_by}, for their start.")
    sentences += [_renewal(cycle) for cycle in terms.cycles]
    return Entry(
        when=_days(requirement.first_day, requirement.last_day, today),
        what=str(requirement.content),
        details=(" ".join(filter(None, sentences)),),
    )


def _renewal(cycle: Cycle) -> str:
    if cycle.on is None:
        return f"A completion lasts {counted(cycle.days or 0, 'day')}."
    month, day = cycle.on
    return f"To be renewed by {day} {calendar.month_name[month]} each year."


def _completion(completion: PastCompletion) -> Entry:
    stored = completion.stored
    if stored.live:
        source = f"Reported by the training platform, and received on {completion.received}."
    elif stored.file:
        source = f"Imported from {stored.file} on {completion.received}, by {stored.operator}."
    else:
        source = f"Imported from a file on {completion.received}."
    remark = (
        ""
        if stored.is_matched
        else "It could not be matched to anyone on a roster, so no report counts it."
    )
    if stored.withdrawn_by:
        remark = f"It does not count, because decision {stored.withdrawn_by} withdrew it."
    return Entry(
        when=str(completion.day),
        tag="Withdrawn" if stored.withdrawn_by else "",
        tone="bad",
        what=str(completion.content),
        details=(source, remark),
    )


def _lateness(record: PersonRecord) -> Iterator[Entry]:
    for each in record.lateness:
        days = counted((each.last_day - each.first_day).days + 1, "day")
        cause = "It expired" if each.progress is Progress.EXPIRED else "It was due"
        yield Entry(
            when=_days(each.first_day, each.last_day, record.today),
            tag=LABELS[each.progress],
            tone=each.progress,
            what=str(each.content),
            details=(f"For {days}. {cause} on {each.due}.",),
        )


def _never_late(record: PersonRecord) -> str:
    """Says that someone was never late, without suggesting more than the records can show."""
    if not record.work:
        return "That is not known, since no run has seen them at work."
    if any(each.presence is Presence.WITHOUT_ACCOUNT for each in record.work):
        return (
            "They were never late while they had an account. While they worked without one, they "
            "could not train."
        )
    if not all(each.terms.due_days or each.terms.due_by for each in record.requirements):
        return "No late day is on record. Some of their required training had no deadline."
    return "No late day is on record."


def _decisions(record: PersonRecord) -> Iterator[Entry]:
    for each in record.decisions:
        tag = "In force" if each.is_in_force(record.today) else "Ended"
        yield Entry(
            when=str(each.day),
            tag="Cancelled" if each.cancelled and not each.cancelled.replaced_by else tag,
            tone="pending" if each.is_in_force(record.today) else "none",
            what=summary_of(each),
            details=(
                f"Note: {each.note}" if each.note else "",
                f"Decision {each.number}. {history_of(each, record.today)}",
            ),
        )


def _days(first_day: date, last_day: date, today: date) -> str:
    """Returns a stretch of days in words. One that includes today has no end yet."""
    if last_day >= today:
        return f"Since {first_day}"
    return str(first_day) if first_day == last_day else f"{first_day} to {last_day}"


def _with_capital(text: str) -> str:
    return text[:1].upper() + text[1:]
