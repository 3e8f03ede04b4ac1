"""Turns the table of one roster into its rows."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import PurePath

from sync.config import RosterConfig
from sync.errors import InputError
from sync.model import Catalog, Profile, Roster, Row
from sync.model.problems.holds.rows import NoJoinedRow, RowMisaligned
from sync.roster.cells import Cells
from sync.roster.columns import filled_headers
from sync.roster.dates import MONTH_FIRST, date_order
from sync.roster.employment import Employment, apply_job_history, read_employment
from sync.roster.facts import FactReader
from sync.roster.leavers import left_by_end_date, left_by_status
from sync.roster.profiles import read_profiles
from sync.tables import Table
from sync.tables.body import Misaligned

log = logging.getLogger(__name__)

_DATE_FIELDS = ("start_date", "rehire_date", "end_date", "effective_date")


def section_of(name: str) -> str:
    """Returns a roster's key in the config: `rosters.NAME`, or `roster` if the name is blank."""
    return f"rosters.{name}" if name else "roster"


def labelled(name: str, header: str) -> str:
    """Returns "NAME: HEADER" for a roster that has a name, and otherwise the header alone.

    The name is needed because two rosters may have the same header.
    """
    return f"{name}: {header}" if name else header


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
        profiles = read_profiles(self._cells, self._catalog)
        order = self._settings.dates or self._date_order(rehearsal)
        employment = read_employment(self._cells, order)
        outdated = apply_job_history(self._cells, profiles, employment, order, self._now.date())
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
        employment: Employment,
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
        with_roster_name = cache(self._labelled)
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
                filled=with_roster_name(filled[position]),
                roster=self._name,
                file=file,
            )
            for position, number in enumerate(self._cells.numbers)
        ]

    def _labelled(self, headers: tuple[str, ...]) -> tuple[str, ...]:
        """Returns each header as "NAME: HEADER" if this roster has a name, and otherwise as it is.

        This is the form in which the state stores headers from one run to the next.
        """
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
        """Forgets the problems that would keep the account of someone listed as inactive open.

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

    def _filled_headers(self, order: str, employment: Employment) -> list[tuple[str, ...]]:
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
