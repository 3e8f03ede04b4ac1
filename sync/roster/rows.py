"""From one roster's table to its rows."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache, partial
from itertools import repeat
from pathlib import PurePath

from sync.config import RosterConfig
from sync.errors import InputError
from sync.model import CUSTOM, Catalog, HoldReason, Profile, Roster, Row, Status
from sync.model.problems.holds.rows import EffectiveDateBlank, NoJoinedRow, RowMisaligned
from sync.roster import fields
from sync.roster.cells import Cells
from sync.roster.columns import filled_headers
from sync.roster.dates import date_order, read_date
from sync.roster.facts import FactReader
from sync.roster.job_history import superseded
from sync.tables import Table
from sync.tables.body import Misaligned

log = logging.getLogger(__name__)

_DATES = ("start_date", "rehire_date", "end_date")
_ALL_DATES = (*_DATES, "effective_date")
_EXTRAS = ("username", "manager", "short_name")


def section_of(name: str) -> str:
    """Where the config has the roster of that name."""
    return f"rosters.{name}" if name else "roster"


def labelled(name: str, header: str) -> str:
    """A header as the baseline has it. Two rosters may have the same."""
    return f"{name}: {header}" if name else header


class RowReader:
    def __init__(
        self,
        table: Table,
        name: str,
        settings: RosterConfig,
        catalog: Catalog | None,
        now: datetime,
    ) -> None:
        self._table, self._name, self._settings, self._catalog = table, name, settings, catalog
        self._cells, self._now = Cells(table, settings, section_of(name)), now

    def roster(self, subjects: Sequence[str], *, rehearsal: bool = False) -> Roster:
        table, cells, name = self._table, self._cells, self._name
        profiles = self._profiles()
        order = self._settings.dates or self._date_order(rehearsal)
        statuses, starts, rehires, ends = self._statuses_and_dates(order)
        outdated = self._apply_job_history(profiles, statuses, starts, order)
        reader = FactReader(cells, profiles, self._catalog, name)
        latest_starts = list(map(_later, starts, rehires))
        facts, filled = reader.facts(subjects), self._filled(order, latest_starts, ends)
        known = map(cache(reader.known), facts, filled)
        if name:
            filled = list(map(cache(lambda each: tuple(labelled(name, it) for it in each)), filled))
        unmatched = self._hold_unmatched()
        included, file = reader.included(), name and PurePath(table.source.path).name
        blank = reader.left_out_by_a_blank()

        rows, excluded, undecided = [], {}, []
        dates = latest_starts, ends, map(_is_a_rehire, starts, rehires)
        columns = cells.numbers, profiles, statuses, *dates, facts, known, filled
        sound = repeat(()), repeat(()), repeat(frozenset[str]())
        for position, row in enumerate(map(Row, *columns, *sound, repeat(name), repeat(file))):
            if position in outdated:
                continue
            if misaligned := table.misaligned.get(row.number):
                rows.append(self._misaligned_row(row, misaligned))
            elif not included[position]:
                excluded[row.profile.external_id] = row.profile.address
                undecided += [row] * (position in blank)
            elif position in cells.identity_problems or position in cells.field_problems:
                vital, other = cells.identity_problems[position], cells.field_problems[position]
                rows.append(
                    replace(row, identity_problems=tuple(vital), field_problems=tuple(other))
                )
            else:
                rows.append(row)
        jobs: Counter[str] = Counter()
        for position, profile in enumerate(profiles) if table.joined else ():
            jobs[profile.external_id] += position not in unmatched
        source, unused = replace(table.source, date_order=order), tuple(reader.unused_includes())
        return Roster(
            (source,), tuple(rows), excluded, (), unused, jobs, undecided=tuple(undecided)
        )

    def _profiles(self) -> list[Profile]:
        settings, values, read = self._settings, self._settings.values, self._cells.read
        if settings.columns.full_name:
            names = read("full_name", fields.name_reader(settings.names), ("", ""))
            first_names, last_names = [name[0] for name in names], [name[1] for name in names]
        else:
            first_names, last_names = read("first_name", str, ""), read("last_name", str, "")
        nowhere: tuple[str, ...] = ()
        return list(
            map(
                Profile,
                first_names,
                last_names,
                read("email", fields.read_email, ""),
                read("id", str, ""),
                read("location", fields.LocationReader(settings, self._catalog), nowhere),
                read("role", fields.role_reader(settings, self._catalog), ""),
                read("position", fields.translator(values.position), ""),
                read("program_type", fields.translator(values.program_type), ""),
                self._extras(),
            )
        )

    def _extras(self) -> Iterable[tuple[tuple[str, str], ...]]:
        mapped = self._settings.columns.mapped
        names = sorted(name for name in mapped if name in _EXTRAS or name.startswith(CUSTOM))
        if not names:
            return repeat(())
        rows = zip(*(self._cells.read(name, str, "") for name in names), strict=True)
        return [tuple(pair for pair in zip(names, row, strict=True) if pair[1]) for row in rows]

    def _statuses_and_dates(
        self, order: str
    ) -> tuple[list[Status | None], list[date | None], list[date | None], list[date | None]]:
        problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
        starts, rehires, ends = (self._dates(field, order, problems) for field in _DATES)
        statuses: list[Status | None] = [Status.ACTIVE] * len(starts)
        if self._settings.columns.status:
            statuses = self._cells.read("status", fields.status_reader(self._settings), None)
        for position, found in problems.items():
            # Whatever the dates are, they can't make an inactive row active.
            if statuses[position] is not Status.INACTIVE:
                self._cells.identity_problems[position] += found
        return statuses, starts, rehires, ends

    def _dates(
        self, field: str, order: str, problems: defaultdict[int, list[HoldReason]]
    ) -> list[date | None]:
        zone = self._settings.timezone
        return self._cells.read(
            field, partial(read_date, order=order, field=field, zone=zone), None, problems
        )

    def _apply_job_history(
        self,
        profiles: list[Profile],
        statuses: list[Status | None],
        starts: list[date | None],
        order: str,
    ) -> set[int]:
        """Returns the rows that don't count. One that is not yet in effect starts when it is."""
        if not self._settings.columns.effective_date:
            return set()
        problems, today = self._cells.identity_problems, self._now.date()
        days = self._dates("effective_date", order, problems)
        job_ids = self._cells.read("job_id", str, "", problems)
        jobs = [(each.external_id, job) for each, job in zip(profiles, job_ids, strict=True)]
        rows = Counter(jobs)
        for position, day in enumerate(days):
            if day and day > today and statuses[position] is Status.INACTIVE:
                statuses[position] = Status.ACTIVE  # Until then they work here.
            elif day and day > today:
                starts[position] = _later(starts[position], day)
            elif not day and rows[jobs[position]] > 1 and position not in problems:
                problems[position].append(EffectiveDateBlank())
        # The date of a misaligned row may be another column's.
        trusted = (number not in self._table.misaligned for number in self._cells.numbers)
        days = [day if ok else None for day, ok in zip(days, trusted, strict=True)]
        return superseded(jobs, days, self._cells.texts("effective_date"), today)

    def _hold_unmatched(self) -> set[int]:
        """Returns the rows that a joined file lacks. Without its status or dates, they are held."""
        cells, joined = self._cells, self._table.joined
        missing = {
            at for _, numbers in joined.values() for at, row in enumerate(numbers) if not row
        }
        asked = {header for subject in self._settings.include for header in cells.headers(subject)}
        fields = filter(self._settings.provides, ("status", *_ALL_DATES))
        vital = {header for field in fields for header in cells.headers(field)}
        for position in missing:
            lacking = {header for header, (_, numbers) in joined.items() if not numbers[position]}
            if lacking & asked:  # Left out. Planning holds them if they have an account to lose.
                cells.identity_problems.pop(position, None)
            elif header := min(lacking & vital, default=""):
                file, _ = joined[header]
                cells.identity_problems[position] = [NoJoinedRow(file=file)]
        return missing

    def _date_order(self, rehearsal: bool) -> str:
        key = f"{section_of(self._name)}.dates:"
        try:
            return date_order(self._date_cells(), self._table.source.path, key)
        except InputError as error:
            if not rehearsal:
                raise
            log.warning("%s This rehearsal takes the month to come first.", error)
            return "month-first"

    def _date_cells(self) -> Iterator[tuple[int, str]]:
        seen: set[str] = set()
        for field in filter(self._settings.provides, _ALL_DATES):
            for number, text in zip(self._cells.numbers, self._cells.texts(field), strict=True):
                if text and text not in seen and number not in self._table.misaligned:
                    seen.add(text)
                    yield number, text

    def _filled(
        self, order: str, starts: list[date | None], ends: list[date | None]
    ) -> list[tuple[str, ...]]:
        fields = filter(self._settings.provides, _ALL_DATES)
        dates = {header for field in fields for header in self._cells.headers(field)}
        filled = filled_headers(self._table.frame, dates, order)
        # An end date from before the latest start says nothing, and HR clears it some day.
        of_end = self._cells.headers("end_date") if any(ends) else ()
        for position, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if start and end and end < start:
                filled[position] = tuple(each for each in filled[position] if each not in of_end)
        return filled

    def _misaligned_row(self, row: Row, misaligned: Misaligned) -> Row:
        """Any cell may be another column's, so none is shown, and all are clues."""
        id_headers = {header for source in self._settings.columns.id for header in source.headers}
        id = row.profile.external_id if id_headers <= set(misaligned.first_column_is) else ""
        words = (
            word for cell in misaligned.cells for word in (cell, *re.split(r"[\s<>:,;]+", cell))
        )
        clues = {*words, row.profile.external_id, row.profile.email}
        return Row(
            row.number,
            Profile(external_id=id),
            status=None,
            identity_problems=(RowMisaligned(fault=misaligned.cause),),
            clues=frozenset(clue.lower() for clue in clues if clue),
            roster=row.roster,
            file=row.file,
        )


def _later(first: date | None, second: date | None) -> date | None:
    return max(first, second) if first and second else first or second


def _is_a_rehire(start: date | None, rehire: date | None) -> bool:
    return bool(rehire and (not start or rehire > start))
