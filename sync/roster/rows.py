"""From the roster's table to its rows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import cache, lru_cache, partial
from itertools import repeat
from pathlib import Path
from typing import TypeVar

import pandas as pd

from sync.config import Config, RosterConfig
from sync.errors import InputError, Problems
from sync.model import (
    COMMON_FIELDS,
    CUSTOM,
    Catalog,
    Cause,
    Facts,
    Problem,
    Profile,
    Roster,
    Row,
    Status,
)
from sync.roster import fields
from sync.roster.columns import field_texts, filled_headers
from sync.roster.dates import date_order, read_date
from sync.roster.fields import CellError
from sync.tables import Table, is_lost, newest_match, read_table
from sync.tables.body import Misaligned
from sync.tables.cells import RECURRING_TEXTS
from sync.text import any_of, counted, quoted

T = TypeVar("T")

_DATES = ("start_date", "rehire_date", "end_date")
# Without these, nobody can say who a row is or whether they work here.
_VITAL = ("id", "status")
_EXTRAS = ("username", "manager", "short_name")


def read_roster(
    config: Config,
    catalog: Catalog | None,
    now: datetime,
    path: Path | None = None,
    subjects: Collection[str] = (),
) -> Roster:
    """Reads `path`, or else the config's roster. Each row keeps its facts about `subjects`."""
    settings = config.roster
    file = newest_match(path or settings.path)
    subjects = list(dict.fromkeys([*config.subjects, *subjects]))
    table = read_table(
        file,
        _headers(settings, subjects),
        encoding=settings.encoding,
        sheet=settings.sheet,
        setting="roster.",
    )
    problems = Problems()
    with problems.gathered():
        _refuse_if_stale(file, settings, now)
    with problems.gathered():
        roster = _RowReader(table, settings, catalog).roster(subjects)
        if not any(row.profile.external_id for row in roster.rows):
            cause = "roster.include leaves out every row" if roster.excluded else "no row has an id"
            raise InputError(f"{file}: the roster has no people: {cause}. Check the export.")
    problems.raise_any()
    return roster


def _headers(settings: RosterConfig, subjects: Iterable[str]) -> list[str]:
    mapped = (
        header
        for column in settings.columns.mapped.values()
        for template in column
        for header in template.headers
    )
    asked = (name for name in (*settings.include, *subjects) if not settings.provides(name))
    return list(dict.fromkeys([*mapped, *asked]))


def _refuse_if_stale(file: Path, settings: RosterConfig, now: datetime) -> None:
    age = now.timestamp() - file.stat().st_mtime
    if settings.max_age and age > settings.max_age.total_seconds():
        hours = round(age / 3600)
        old = counted(hours, "hour") if hours < 72 else counted(hours // 24, "day")
        raise InputError(
            f"{file}: the roster is stale: it is {old} old, past roster.max_age. "
            "Find out why the export has stopped arriving."
        )


class _RowReader:
    """Reads a column at a time, and a text that recurs in it once."""

    def __init__(self, table: Table, settings: RosterConfig, catalog: Catalog | None) -> None:
        self._table = table
        self._settings = settings
        self._catalog = catalog
        self._numbers: list[int] = table.frame.index.tolist()
        self._identity_problems: defaultdict[int, list[Problem]] = defaultdict(list)
        self._date_problems: defaultdict[int, list[Problem]] = defaultdict(list)
        self._field_problems: defaultdict[int, list[Problem]] = defaultdict(list)
        self._texts = cache(self._field_texts)

    def roster(self, subjects: Collection[str]) -> Roster:
        settings = self._settings
        profiles = self._profiles()
        order = settings.dates or date_order(
            self._date_cells(), self._table.source.path, "roster.dates:"
        )
        starts, rehires, ends = (
            self._read(name, partial(read_date, order=order, field=name), None) for name in _DATES
        )
        statuses: list[Status | None] = [Status.ACTIVE] * len(profiles)
        if settings.columns.status:
            statuses = self._read("status", fields.status_reader(settings), None)
        for number, status in (
            zip(self._numbers, statuses, strict=True) if self._date_problems else ()
        ):
            # Whatever the dates are, they can't make an inactive row active.
            if number in self._date_problems and status is not Status.INACTIVE:
                self._identity_problems[number] += self._date_problems[number]
        filled = self._filled(order)
        facts = self._facts(subjects, profiles)
        known = map(cache(self._known), facts, filled)
        included = self._included(profiles)

        rows, excluded = [], {}
        dates = map(_later, starts, rehires), ends, map(_is_a_rehire, starts, rehires)
        columns = (self._numbers, profiles, statuses, *dates, facts, known, filled)
        for cells, wanted in zip(zip(*columns, strict=False), included, strict=True):
            row = Row(*cells)
            if misaligned := self._table.misaligned.get(row.number):
                rows.append(self._misaligned_row(row, misaligned))
            elif not wanted:
                excluded[row.profile.external_id] = row.profile.address
            elif row.number in self._identity_problems or row.number in self._field_problems:
                identity_problems, field_problems = (
                    self._identity_problems[row.number],
                    self._field_problems[row.number],
                )
                rows.append(
                    replace(
                        row,
                        identity_problems=tuple(identity_problems),
                        field_problems=tuple(field_problems),
                    )
                )
            else:
                rows.append(row)
        return Roster(
            self._table.source,
            tuple(rows),
            excluded,
            order,
            tuple(self._table.frame.columns),
            self._unused(profiles),
        )

    def _profiles(self) -> list[Profile]:
        settings, values = self._settings, self._settings.values
        if settings.columns.full_name:
            names = self._read("full_name", fields.name_reader(settings.names), ("", ""))
            first_names, last_names = [name[0] for name in names], [name[1] for name in names]
        else:
            first_names = self._read("first_name", str, "")
            last_names = self._read("last_name", str, "")
        nowhere: tuple[str, ...] = ()
        return list(
            map(
                Profile,
                first_names,
                last_names,
                self._read("email", fields.read_email, ""),
                self._read("id", str, ""),
                self._read("location", fields.LocationReader(settings, self._catalog), nowhere),
                self._read("role", fields.role_reader(settings, self._catalog), ""),
                self._read("position", fields.translator(values.position), ""),
                self._read("program_type", fields.translator(values.program_type), ""),
                self._extras(),
            )
        )

    def _extras(self) -> Iterable[tuple[tuple[str, str], ...]]:
        mapped = self._settings.columns.mapped
        names = sorted(name for name in mapped if name in _EXTRAS or name.startswith(CUSTOM))
        if not names:
            return repeat(())
        rows = zip(*(self._read(name, str, "") for name in names), strict=True)
        return [tuple(pair for pair in zip(names, row, strict=True) if pair[1]) for row in rows]

    def _field_texts(self, field: str) -> pd.Series[str]:
        sources = self._settings.columns.mapped.get(field, ())
        texts = field_texts(self._table.frame, field, sources)
        default = dict(self._settings.defaults).get(field)
        return texts.mask(texts == "", default) if default else texts

    def _subject_texts(self, subject: str) -> list[str]:
        """The cells of a field or, if the config gives no such field, of a header."""
        is_field = self._settings.provides(subject)
        return (self._texts(subject) if is_field else self._table.frame[subject]).tolist()

    def _read(self, field: str, reader: Callable[[str], T], blank: T) -> list[T]:
        failed: dict[str, Problem] = {}

        @lru_cache(RECURRING_TEXTS)
        def read(text: str) -> T:
            try:
                _require_value(field, text)
                line = text if field == "location" else text.replace("\n", " ")
                return reader(line) if text else blank
            except CellError as error:
                failed[text] = error.problem
                return blank

        texts: list[str] = self._texts(field).tolist()
        values = list(map(read, texts))
        kinds = dict.fromkeys(_DATES, self._date_problems) | dict.fromkeys(
            _VITAL, self._identity_problems
        )
        for number, text in zip(self._numbers, texts, strict=True) if failed else ():
            if text in failed:
                kinds.get(field, self._field_problems)[number].append(failed[text])
        return values

    def _date_cells(self) -> Iterator[tuple[int, str]]:
        seen: set[str] = set()
        for field in _DATES:
            for number, text in zip(self._numbers, self._texts(field).tolist(), strict=True):
                if text and text not in seen and number not in self._table.misaligned:
                    seen.add(text)
                    yield number, text

    def _values(self, subject: str, profiles: list[Profile]) -> list[tuple[str, ...]]:
        """What each row says of a subject, in the platform's words where it has any."""
        if self._settings.provides(subject):
            if subject == "location":
                names = self._catalog.locations if self._catalog else {}
                named = cache(lambda ids: tuple(names.get(id, id) for id in ids) or ("",))
                return [named(profile.locations) for profile in profiles]
            if subject in COMMON_FIELDS:
                return [(getattr(profile, subject),) for profile in profiles]
        return [(text,) for text in self._subject_texts(subject)]

    def _facts(self, subjects: Collection[str], profiles: list[Profile]) -> list[Facts]:
        if not subjects:
            return [()] * len(profiles)
        for subject in subjects:
            if not self._settings.provides(subject):
                for number, problem in self._lost(subject):
                    self._field_problems[number].append(problem)
        # Most rows have the same facts as many others, and share them.
        shared = cache(lambda *values: tuple(zip(subjects, values, strict=True)))
        return list(map(shared, *(self._values(subject, profiles) for subject in subjects)))

    def _filled(self, order: str) -> list[tuple[str, ...]]:
        mapped = self._settings.columns.mapped
        sources = (source for field in _DATES for source in mapped.get(field, ()))
        dates = {header for source in sources for header in source.headers}
        return filled_headers(self._table.frame, dates, order)

    def _known(self, facts: Facts, filled: tuple[str, ...]) -> Facts:
        """A default, or a template with a blank part, is not what HR says of the person."""

        def is_known(subject: str, values: tuple[str, ...]) -> bool:
            sources = [each.headers for each in self._settings.columns.mapped.get(subject, ())]
            whole = not sources or any(set(headers) <= set(filled) for headers in sources)
            return whole and all(values) and not any(map(is_lost, values))

        return tuple(fact for fact in facts if is_known(*fact))

    def _unused(self, profiles: list[Profile]) -> tuple[tuple[str, str], ...]:
        unused = []
        for subject, patterns in self._settings.include.items():
            found = set(self._subject_texts(subject)).union(*set(self._values(subject, profiles)))
            # Allowing for blanks is no claim that there are any.
            unused += [(subject, p) for p in patterns if p and not any(map(any_of((p,)), found))]
        return tuple(unused)

    def _included(self, profiles: list[Profile]) -> list[bool]:
        """A row is left out only by a cell that can be trusted."""
        included = [True] * len(profiles)
        for subject, patterns in self._settings.include.items():
            wanted, lost = cache(any_of(patterns)), dict(self._lost(subject))
            texts, values = self._subject_texts(subject), self._values(subject, profiles)
            for index, (number, text) in enumerate(zip(self._numbers, texts, strict=True)):
                if number in lost:
                    self._identity_problems[number].append(lost[number])
                elif text or number not in self._identity_problems:
                    included[index] &= wanted(text) or any(map(wanted, filter(None, values[index])))
        return included

    def _lost(self, subject: str) -> Iterator[tuple[int, Problem]]:
        for number, text in zip(self._numbers, self._subject_texts(subject), strict=True):
            if is_lost(text):
                yield number, _lost_value(subject, text).problem

    def _misaligned_row(self, row: Row, misaligned: Misaligned) -> Row:
        """Any cell may be another column's, so none is shown, and all are clues."""
        id_headers = {header for source in self._settings.columns.id for header in source.headers}
        id = row.profile.external_id if id_headers <= set(misaligned.first_column_is) else ""
        words = (
            word for cell in misaligned.cells for word in (cell, *re.split(r"[\s<>:,;]+", cell))
        )
        clues = {*words, row.profile.external_id, row.profile.email}
        problem = Problem(
            Cause.UNREADABLE_ROW,
            f"the row cannot be read: {misaligned.cause}.",
            "Put quotes around any cell that has a separator in it, and double a quote inside one.",
        )
        return Row(
            row.number,
            Profile(external_id=id),
            status=None,
            identity_problems=(problem,),
            clues=frozenset(clue.lower() for clue in clues if clue),
        )


def _later(first: date | None, second: date | None) -> date | None:
    return max(first, second) if first and second else first or second


def _is_a_rehire(start: date | None, rehire: date | None) -> bool:
    return bool(rehire and (not start or rehire > start))


def _require_value(field: str, text: str) -> None:
    if is_lost(text) or ("?" in text and field.endswith("_name")):
        raise _lost_value(field, text)
    if not text and field in _VITAL:
        cause = Cause.UNKNOWN_STATUS if field == "status" else Cause.MISSING_VALUE
        raise CellError(cause, f"{field} is blank.", "Have HR fill it in.")


def _lost_value(field: str, text: str) -> CellError:
    return CellError(
        Cause.UNREADABLE_ROW,
        f"{field} is {quoted(text)}: a spreadsheet or a conversion has destroyed its value.",
        "Export the file again with that column as text, and don't save it from a spreadsheet.",
    )
