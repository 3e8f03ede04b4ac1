"""What `check` prints: how the files were understood."""

from collections import Counter
from dataclasses import asdict
from typing import Any

from sync.model import CheckResult, Person, Source, Standing, Status
from sync.reports.terminal import Lines, hold_lines, line
from sync.text import counted, listed, quoted
from sync.wording import Flags
from sync.wording.names import files_and_rows

SAMPLE = 3

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "pipes"}


def check_lines(result: CheckResult, most: int | None, flags: Flags) -> Lines:
    roster, catalog = result.roster, result.catalog
    for source in roster.sources:
        yield line(("Roster   ", "bold"), source.path)
        yield line(f"         {_form(source)}")
        if skipped := source.skipped_rows:
            yield line(f"         skipped as titles, totals or footers: row {listed(skipped)}")
        if source.other_matches:
            yield line(f"         also matched: {listed(source.other_matches, most=most or 999)}")
        yield from (line(("         ! ", "yellow"), note) for note in source.notes)
    statuses = Counter(row.status or "unknown" for row in roster.rows)
    by_status = ", ".join(
        f"{statuses[name]:,} {name}" for name in (*Status, "unknown") if statuses[name]
    )
    left_out = (
        f"; {counted(len(roster.excluded), 'id')} left out by include" if roster.excluded else ""
    )
    yield line(("Rows     ", "bold"), f"{len(roster.rows):,}, by status: {by_status}{left_out}")
    standings = Counter(map(_standing, result.people))
    words = {"dormant": "on leave or not starting yet"}
    today = (
        f"{standings[name]:,} {words.get(name, name)}"
        for name in (*Standing, "held")
        if standings[name]
    )
    yield line(("People   ", "bold"), f"{len(result.people):,}, as of today: {', '.join(today)}")
    if catalog:
        sizes = counted(len(catalog.locations), "location"), len(catalog.content)
        yield line(("Catalog  ", "bold"), f"{sizes[0]}, {sizes[1]:,} courses and learning paths")
    for person in [each for each in result.people if not each.problems][:SAMPLE]:
        yield line()
        yield line(
            ("  " + (files_and_rows(person.places) or f"row {listed(person.row_numbers)}"), "bold"),
            f": {person.why}",
        )
        for name, value in _fields(person, result).items():
            if value:
                text = "; ".join(value) if isinstance(value, list) else value
                yield line(f"      {name:<13}{text}")
    yield from hold_lines(result.holds, roster.source.path, most, flags)


def check_document(result: CheckResult) -> dict[str, Any]:
    people = [
        {
            **_fields(person, result),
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
    }


def _standing(person: Person) -> str:
    return "held" if person.problems else person.standing


def _fields(person: Person, result: CheckResult) -> dict[str, str | list[str] | None]:
    profile, names = person.profile, result.catalog.locations if result.catalog else {}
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


def _form(source: Source) -> str:
    if source.sheet:
        container = f"a workbook, sheet {quoted(source.sheet)}"
    else:
        separator = _SEPARATORS.get(source.separator) or quoted(source.separator)
        container = f"{source.encoding.replace('cp12', 'windows-12')} text with {separator}"
    dates = f", dates {source.date_order}" if source.date_order else ""
    return f"{container}, headers on row {source.header_row}{dates}"
