"""Turns the table of one roster into its rows."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache, partial
from pathlib import PurePath

from sync.config import RosterConfig
from sync.errors import InputError
from sync.model import CUSTOM, Catalog, HoldReason, Profile, Roster, Row, Status
from sync.model.problems.holds.rows import EffectiveDateBlank, NoJoinedRow, RowMisaligned
from sync.roster import fields
from sync.roster.cells import Cells
from sync.roster.columns import filled_headers
from sync.roster.couples import hold_couples
from sync.roster.dates import MONTH_FIRST, date_order, read_date
from sync.roster.facts import FactReader
from sync.roster.job_history import superseded
from sync.roster.leavers import left_by_end_date, left_by_status
from sync.roster.placeholder_emails import read_emails
from sync.tables import Table
from sync.tables.body import Misaligned

log = logging.getLogger(__name__)

_DATE_FIELDS = ("start_date", "rehire_date", "end_date", "effective_date")
_EXTRAS = ("username", "manager", "short_name")


def section_of(name: str) -> str:
    """Returns a roster's key in the config: `rosters.NAME`, or `roster` if the name is blank."""
    return f"rosters.{name}" if name else "roster"


def labelled(name: str, header: str) -> str:
    """Returns "NAME: HEADER" for a roster that has a name, and otherwise the header alone.

    The name is needed because two rosters may have the same header.
    """
    return f"{name}: {header}" if name else header


@dataclass(kw_only=True)
class _Employment:
    """The status and the dates of each row of a table, in lists that go by the row's position."""

    statuses: list[Status | None]
    starts: list[date | None]
    rehires: list[date | None]
    ends: list[date | None]

    def latest_start(self, position: int) -> date | None:
        """Returns the later of a row's start date and its rehire date."""
        return _later(self.starts[position], self.rehires[position])

    def is_rehired(self, position: int) -> bool:
        """Whether a row has a rehire date, and that date is later than any start date."""
        start, rehire = self.starts[position], self.rehires[position]
        return rehire is not None and (start is None or rehire > start)


class RowReader:
    """Turns the table of one roster's file into a `Roster` of parsed rows, with their problems.

    `name` is the roster's name under `rosters` in the config, or blank if the config has only
    `roster`.
    """

    def __init__(
        self,
        table: Table,
        name: str,
        settings: RosterConfig,
        catalog: Catalog | None,
        now: datetime,
    ) -> None:
        self._table = table
        self._name = name
        self._settings = settings
        self._catalog = catalog
        self._now = now
        self._cells = Cells(table, settings, section_of(name))

    def roster(
        self, subjects: Sequence[str], for_digests: Sequence[str], *, rehearsal: bool = False
    ) -> Roster:
        """Parses every row of the table, and returns the roster.

        Each row keeps its values for the fields and columns named in `subjects`, so that conditions
        can be tested on them, and for those in `for_digests`, which say who is mailed about it. In
        a `rehearsal`, which is a trial run against the sandbox, dates that could be day first or
        month first are read month first instead of being refused.
        """
        # These steps record problems in `self._cells`, and some look at the problems found so far.
        profiles = self._profiles()
        order = self._settings.dates or self._date_order(rehearsal)
        employment = self._employment(order)
        outdated = self._apply_job_history(profiles, employment, order)
        fact_reader = FactReader(self._cells, profiles, self._catalog, self._name)
        all_rows = self._rows(profiles, employment, fact_reader, subjects, for_digests, order)
        unmatched = self._hold_unmatched()
        included = fact_reader.included()
        left_out_by_a_blank = fact_reader.left_out_by_a_blank()
        current = [row for position, row in enumerate(all_rows) if position not in outdated]
        self._clear_problems_of_leavers(all_rows, current)

        rows = []
        excluded = {}
        undecided = []
        for position, row in enumerate(all_rows):
            if position in outdated:
                continue
            if misaligned := self._table.misaligned.get(row.number):
                rows.append(self._misaligned_row(row, misaligned))
            elif included[position]:
                rows.append(self._with_problems(row, position))
            else:
                excluded[row.profile.external_id] = row.profile.address
                if position in left_out_by_a_blank:
                    undecided.append(row)
        return Roster(
            sources=(replace(self._table.source, date_order=order),),
            rows=tuple(rows),
            excluded=excluded,
            left_out=fact_reader.values_left_out(),
            unused_includes=tuple(fact_reader.unused_includes()),
            jobs=self._count_joined_rows(profiles, unmatched, current),
            undecided=tuple(undecided),
        )

    def _rows(
        self,
        profiles: list[Profile],
        employment: _Employment,
        fact_reader: FactReader,
        subjects: Sequence[str],
        for_digests: Sequence[str],
        order: str,
    ) -> list[Row]:
        """Returns a `Row` for every row of the table, as yet without the row's problems.

        `subjects` and `for_digests` name the fields and columns whose values each row keeps.
        `order` says whether dates have the day or the month first.
        """
        facts = fact_reader.facts(subjects)
        digest_facts = fact_reader.unchecked_facts(for_digests)
        filled = self._filled_headers(order, employment)
        file = PurePath(self._table.source.path).name if self._name else ""
        # Most rows have the same facts and filled headers as many others. Working out what is known
        # only once for them all saves over a third of the time to read a large roster.
        known = cache(fact_reader.known)
        return [
            Row(
                number=number,
                profile=profiles[position],
                status=employment.statuses[position],
                start=employment.latest_start(position),
                end=employment.ends[position],
                rehired=employment.is_rehired(position),
                facts=facts[position],
                known=known(facts[position], filled[position]),
                for_digests=digest_facts[position],
                filled=self._labelled(filled[position]),
                roster=self._name,
                file=file,
            )
            for position, number in enumerate(self._cells.numbers)
        ]

    def _labelled(self, headers: tuple[str, ...]) -> tuple[str, ...]:
        """Returns each header as "NAME: HEADER" if this roster has a name, and otherwise as it is.

        This is the form in which the state stores headers from one run to the next.
        """
        if not self._name:
            return headers
        return tuple(labelled(self._name, header) for header in headers)

    def _with_problems(self, row: Row, position: int) -> Row:
        """Returns the row with the problems that have been found at its position in the table."""
        identity_problems = self._cells.identity_problems.get(position, [])
        field_problems = self._cells.field_problems.get(position, [])
        if not identity_problems and not field_problems:
            return row
        return replace(
            row, identity_problems=tuple(identity_problems), field_problems=tuple(field_problems)
        )

    def _clear_problems_of_leavers(self, rows: list[Row], current: list[Row]) -> None:
        """Forgets the problems that would keep the account of a leaver by status open.

        `rows` has every row by its position, and `current` those that no later row supersedes.
        """
        problems = self._cells.identity_problems
        leavers = left_by_status(current) if problems else set()
        for position in list(problems):
            if rows[position].profile.external_id in leavers:
                del problems[position]

    def _count_joined_rows(
        self, profiles: list[Profile], unmatched: set[int], current: list[Row]
    ) -> Counter[str]:
        """Returns, by HR id, how many rows found a match in the files joined to the roster.

        `unmatched` has the positions of the rows that found none. The result is empty if no file is
        joined. It leaves out anyone whom the roster's own file shows to have left, by the `current`
        rows, which no later row supersedes. No joined row could keep such a person's account open.
        """
        counts: Counter[str] = Counter()
        if not self._table.joined:
            return counts
        leavers = set()
        if self._headers_of(["status"]).isdisjoint(self._table.joined):
            leavers |= left_by_status(current)
        if self._headers_of(_DATE_FIELDS).isdisjoint(self._table.joined):
            leavers |= left_by_end_date(current, self._now.date())
        for position, profile in enumerate(profiles):
            if profile.external_id not in leavers:
                counts[profile.external_id] += 0 if position in unmatched else 1
        return counts

    def _profiles(self) -> list[Profile]:
        """Returns the profile of each row. A field whose cell can't be read is blank."""
        settings = self._settings
        read = self._cells.read
        first_names, last_names = self._first_and_last_names()
        hold_couples(self._cells, first_names, last_names)
        emails = read_emails(self._cells, first_names, last_names)
        ids = read("id", str, blank="")
        nowhere: tuple[str, ...] = ()
        locations = read("location", fields.LocationReader(settings, self._catalog), blank=nowhere)
        roles = read("role", fields.role_reader(settings, self._catalog), blank="")
        job_titles = read("position", fields.translator(settings.values.position), blank="")
        programs = read("program_type", fields.translator(settings.values.program_type), blank="")
        extras = self._extras()
        return [
            Profile(
                first_name=first_names[position],
                last_name=last_names[position],
                email=emails[position],
                external_id=ids[position],
                locations=locations[position],
                role=roles[position],
                position=job_titles[position],
                program_type=programs[position],
                extras=extras[position],
            )
            for position in range(len(ids))
        ]

    def _first_and_last_names(self) -> tuple[list[str], list[str]]:
        """Returns every row's first name and every row's last name, from one column or from two."""
        read = self._cells.read
        if not self._settings.columns.full_name:
            return read("first_name", str, blank=""), read("last_name", str, blank="")
        names = read("full_name", fields.name_reader(self._settings.names), blank=("", ""))
        return [first for first, _ in names], [last for _, last in names]

    def _extras(self) -> list[tuple[tuple[str, str], ...]]:
        """Returns, for each row, the name and value of each field that only some platforms have.

        These are the username, the manager, the short name and custom fields. Blanks are left out.
        """
        extras: list[tuple[tuple[str, str], ...]] = [()] * len(self._cells.numbers)
        for name in sorted(self._settings.columns.mapped):
            if name in _EXTRAS or name.startswith(CUSTOM):
                for position, value in enumerate(self._cells.read(name, str, blank="")):
                    if value:
                        extra = (name, value)
                        extras[position] += (extra,)
        return extras

    def _employment(self, order: str) -> _Employment:
        """Reads each row's status and dates, where `order` says if the day or the month is first.

        Without a status column, every row is active.
        """
        date_problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
        starts = self._dates("start_date", order, date_problems)
        rehires = self._dates("rehire_date", order, date_problems)
        ends = self._dates("end_date", order, date_problems)
        statuses: list[Status | None] = [Status.ACTIVE] * len(starts)
        if self._settings.columns.status:
            statuses = self._cells.read("status", fields.status_reader(self._settings), blank=None)
        for position, problems in date_problems.items():
            # Whatever the dates are, they can't make an inactive row active.
            if statuses[position] is not Status.INACTIVE:
                self._cells.identity_problems[position].extend(problems)
        return _Employment(statuses=statuses, starts=starts, rehires=rehires, ends=ends)

    def _dates(
        self, field: str, order: str, problems: defaultdict[int, list[HoldReason]]
    ) -> list[date | None]:
        """Returns a date field's value in each row, or `None` where it is blank or unreadable.

        `order` says whether the day or the month comes first. The reason why a cell can't be read
        is added to `problems`, under its row's position.
        """
        reader = partial(read_date, order=order, field=field, zone=self._settings.timezone)
        return self._cells.read(field, reader, blank=None, problems=problems)

    def _apply_job_history(
        self, profiles: list[Profile], employment: _Employment, order: str
    ) -> set[int]:
        """Returns the positions of the rows that another dated row of the same job supersedes.

        It also changes `employment` for each row whose effective date is in the future. An inactive
        row counts as active until then, and any other row doesn't start before then.
        """
        if not self._settings.columns.effective_date:
            return set()
        today = self._now.date()
        problems = self._cells.identity_problems
        days = self._dates("effective_date", order, problems)
        job_ids = self._cells.read("job_id", str, blank="", problems=problems)
        jobs = [(each.external_id, job) for each, job in zip(profiles, job_ids, strict=True)]
        rows_per_job = Counter(jobs)
        for position, day in enumerate(days):
            if day is None:
                if rows_per_job[jobs[position]] > 1 and position not in problems:
                    problems[position].append(EffectiveDateBlank())
            elif day > today:
                if employment.statuses[position] is Status.INACTIVE:
                    employment.statuses[position] = Status.ACTIVE
                else:
                    employment.starts[position] = _later(employment.starts[position], day)
        # The date of a misaligned row may be another column's.
        trusted_days = [
            None if number in self._table.misaligned else day
            for number, day in zip(self._cells.numbers, days, strict=True)
        ]
        return superseded(jobs, trusted_days, self._cells.texts("effective_date"), today)

    def _hold_unmatched(self) -> set[int]:
        """Returns the positions of the rows for which some joined file has no matching row.

        If such a row's status or one of its dates was to come from that file, a problem is recorded
        for the row, so that its person's account is left as it is until someone corrects the files.
        """
        joined = self._table.joined
        lacking_by_position: defaultdict[int, set[str]] = defaultdict(set)
        for header, (_, joined_numbers) in joined.items():
            for position, joined_number in enumerate(joined_numbers):
                if not joined_number:
                    lacking_by_position[position].add(header)

        include_headers = set()
        for subject in self._settings.include:
            include_headers.update(self._cells.headers(subject))
        vital_headers = self._headers_of(("status", *_DATE_FIELDS))
        for position, lacking in lacking_by_position.items():
            if lacking & include_headers:
                # `include` is to decide about this row. If that leaves out someone who has an
                # account to lose, planning holds that person.
                self._cells.identity_problems.pop(position, None)
            elif lacking & vital_headers:
                file, _ = joined[min(lacking & vital_headers)]
                self._cells.identity_problems[position] = [NoJoinedRow(file=file)]
        return set(lacking_by_position)

    def _headers_of(self, field_names: Iterable[str]) -> set[str]:
        """Returns the headers that these fields are read from, for the fields that are mapped."""
        headers = set()
        for field in field_names:
            if self._settings.provides(field):
                headers.update(self._cells.headers(field))
        return headers

    def _date_order(self, rehearsal: bool) -> str:
        """Returns "month-first" or "day-first", whichever the roster's dates prove.

        The result is blank if the order makes no difference to any date. If the dates leave the
        order in doubt, this raises `InputError`. A `rehearsal`, which is a trial run against the
        sandbox, logs a warning instead and takes the month to come first.
        """
        key = f"{section_of(self._name)}.dates:"
        try:
            return date_order(self._date_cells(), self._table.source.path, key)
        except InputError as error:
            if not rehearsal:
                raise
            log.warning("%s This rehearsal takes the month to come first.", error)
            return MONTH_FIRST

    def _date_cells(self) -> Iterator[tuple[int, str]]:
        """Yields each distinct text in the date fields, after the number of a row that has it.

        Rows whose cells may have shifted under the wrong headers are passed over.
        """
        seen: set[str] = set()
        for field in _DATE_FIELDS:
            if not self._settings.provides(field):
                continue
            for number, text in zip(self._cells.numbers, self._cells.texts(field), strict=True):
                if text and text not in seen and number not in self._table.misaligned:
                    seen.add(text)
                    yield number, text

    def _filled_headers(self, order: str, employment: _Employment) -> list[tuple[str, ...]]:
        """Returns, for each row, the headers of the columns in which the row has a value."""
        filled = filled_headers(self._table.frame, self._headers_of(_DATE_FIELDS), order)
        end_headers = self._cells.headers("end_date")
        for position, end in enumerate(employment.ends):
            start = employment.latest_start(position)
            # An end date from before the latest start says nothing, and HR clears it some day.
            if start and end and end < start:
                filled[position] = tuple(
                    header for header in filled[position] if header not in end_headers
                )
        return filled

    def _misaligned_row(self, row: Row, misaligned: Misaligned) -> Row:
        """Returns a stand-in for a row whose cells may have shifted under the wrong headers.

        The stand-in has a problem that keeps its person's account from being changed. It keeps the
        HR id only if that is in the first column, and no other field. Every word of the row is kept
        as a clue to whose row it is.
        """
        id_headers = {header for source in self._settings.columns.id for header in source.headers}
        id_is_reliable = id_headers <= set(misaligned.first_column_is)
        clues = {row.profile.external_id, row.profile.email}
        for cell in misaligned.cells:
            clues.add(cell)
            clues.update(re.split(r"[\s<>:,;]+", cell))
        return Row(
            number=row.number,
            profile=Profile(external_id=row.profile.external_id if id_is_reliable else ""),
            status=None,
            identity_problems=(RowMisaligned(fault=misaligned.cause),),
            clues=frozenset(clue.lower() for clue in clues if clue),
            roster=row.roster,
            file=row.file,
        )


def _later(first: date | None, second: date | None) -> date | None:
    """Returns the later of two dates, or the only date if the other is `None`."""
    return max(first, second) if first and second else first or second
