"""The result of `check`, which is how the files were understood, for the terminal and as JSON."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sync.model import Catalog, CheckResult, Coverage, Person, Roster, Source, Standing, Status
from sync.reports.terminal import Lines, hold_lines, line, more_line
from sync.text import counted, listed, quoted
from sync.wording import Flags
from sync.wording.routes import reason_unreached
from sync.wording.row_places import files_and_rows

SAMPLE = 3
"""How many people are shown field by field, so that the user can see how the columns were read."""

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "pipes"}


def check_lines(result: CheckResult, most: int | None, flags: Flags) -> Lines:
    """Yields the terminal output of the `check` command, which shows how the roster was read.

    It has the files, the totals, a few people as samples, and the people who are held, which means
    left unchanged until someone resolves a problem. `most` limits how many entries of each list are
    shown, and `None` shows them all. `flags` are command-line options, such as `--config`, to add
    to any command that is suggested.
    """
    roster = result.roster
    for source in roster.sources:
        yield from _source_lines(source, most)
    yield line(("Rows     ", "bold"), _rows_summary(roster))
    yield line(("People   ", "bold"), _people_summary(result.people))
    if catalog := result.catalog:
        locations = counted(len(catalog.locations), "location")
        content = f"{len(catalog.content):,} courses and learning paths"
        yield line(("Catalog  ", "bold"), f"{locations}, {content}")
    for coverage in result.digests:
        yield from _digest_lines(coverage, most)
    not_held = [person for person in result.people if not person.problems]
    for person in not_held[:SAMPLE]:
        yield from _sample_lines(person, result.catalog)
    yield from hold_lines(result.holds, roster.source.path, most, flags)


def _source_lines(source: Source, most: int | None) -> Lines:
    """Yields the name of one roster file, and how the file was read.

    `most` limits how many other files that matched the same glob are named.
    """
    yield line(("Roster   ", "bold"), source.path)
    yield line(f"         {_file_format(source)}")
    if source.skipped_rows:
        skipped = listed(source.skipped_rows)
        yield line(f"         skipped as titles, totals or footers: row {skipped}")
    if source.other_matches:
        yield line(f"         also matched: {listed(source.other_matches, most=most or 999)}")
    for note in source.notes:
        yield line(("         ! ", "yellow"), note)


def _digest_lines(coverage: Coverage, most: int | None) -> Lines:
    """Yields how many people a digest has no usable recipient for, and who they are, by reason.

    `most` limits how many reasons are given, and how many people are named for each.
    """
    missed = len(coverage.missed)
    lacking = f"{counted(missed, 'person has', 'people have')} no usable recipient"
    yield line(
        ("Digest   ", "bold"),
        f"{coverage.digest}: {counted(coverage.recipients, 'recipient')} for "
        f"{counted(coverage.people, 'person', 'people')}; ",
        (lacking, "yellow" if missed else ""),
    )
    by_reason = defaultdict(list)
    for who, unreached in coverage.missed:
        by_reason[reason_unreached(unreached)].append(who)
    reasons = sorted(by_reason, key=lambda reason: -len(by_reason[reason]))
    for reason in reasons[:most]:
        names = listed(by_reason[reason], most=most or missed)
        yield line(("         ! ", "yellow"), f"{names}: {reason}")
    yield from more_line(reasons, most, "reasons")


def _rows_summary(roster: Roster) -> str:
    """Returns how many rows there are, in all and with each status."""
    counts = Counter(row.status or "unknown" for row in roster.rows)
    by_status = [f"{counts[name]:,} {name}" for name in (*Status, "unknown") if counts[name]]
    text = f"{len(roster.rows):,}, by status: {', '.join(by_status)}"
    if roster.excluded:
        text += f"; {counted(len(roster.excluded), 'id')} left out by include"
    return text


def _people_summary(people: Sequence[Person]) -> str:
    """Returns how many people there are, and how many are active, inactive and so on today.

    People whose rows have problems are counted apart, as "held".
    """
    counts = Counter(_standing(person) for person in people)
    parts = []
    for standing in (*Standing, "held"):
        if counts[standing]:
            label = "on leave or not starting yet" if standing == Standing.DORMANT else standing
            parts.append(f"{counts[standing]:,} {label}")
    return f"{len(people):,}, as of today: {', '.join(parts)}"


def _sample_lines(person: Person, catalog: Catalog | None) -> Lines:
    """Yields the rows that a person comes from, and each of their fields that has a value."""
    rows = files_and_rows(person.places) or f"row {listed(person.row_numbers)}"
    yield line()
    yield line((f"  {rows}", "bold"), f": {person.why}")
    for name, value in _fields(person, catalog).items():
        if value:
            text = "; ".join(value) if isinstance(value, list) else value
            yield line(f"      {name:<13}{text}")


def check_document(result: CheckResult) -> dict[str, Any]:
    """Returns the document that `check --json` prints."""
    people = [
        {
            **_fields(person, result.catalog),
            "rows": person.row_numbers,
            "statuses": [row.status for row in person.rows],
            "standing": _standing(person),
            "why": person.why,
        }
        for person in result.people
    ]
    return {
        "format": "roster-sync check",
        "version": 1,
        "source": asdict(result.roster.source),
        "sources": [asdict(source) for source in result.roster.sources],
        "people": people,
        "holds": [hold.as_document() for hold in result.holds],
        "problems": result.problems,
        "digests": [
            {
                "name": coverage.digest,
                "people": coverage.people,
                "recipients": coverage.recipients,
                "no_recipient": [
                    {"id": who.id, "name": who.name, "reason": reason_unreached(unreached)}
                    for who, unreached in coverage.missed
                ],
            }
            for coverage in result.digests
        ],
    }


def _standing(person: Person) -> str:
    return "held" if person.problems else person.standing


def _fields(person: Person, catalog: Catalog | None) -> dict[str, str | list[str] | None]:
    """Returns a person's values by field name, as they were read from the roster."""
    profile = person.profile
    names = catalog.locations if catalog else {}
    start = max((row.start for row in person.rows if row.start), default=None)
    end = max((row.end for row in person.rows if row.end), default=None)
    return {
        "id": person.id,
        "first_name": profile.first_name,
        "last_name": profile.last_name,
        "email": profile.email,
        "locations": sorted(names.get(id, id) for id in profile.locations),
        "role": profile.role,
        "position": profile.position,
        "program_type": profile.program_type,
        **dict(profile.extras),
        "start_date": start.isoformat() if start else None,
        "end_date": end.isoformat() if end else None,
        "content": [item.content.sku or item.content.name for item in person.assigned],
    }


def _file_format(source: Source) -> str:
    """Describes a file's format, its header row and the order of its dates."""
    if source.sheet:
        container = f"a workbook, sheet {quoted(source.sheet)}"
    else:
        separator = _SEPARATORS.get(source.separator) or quoted(source.separator)
        container = f"{source.encoding.replace('cp12', 'windows-12')} text with {separator}"
    dates = f", dates {source.date_order}" if source.date_order else ""
    return f"{container}, headers on row {source.header_row}{dates}"
