"""Guesses which columns say when people start and leave.

A start date is filled and past. An end date is mostly blank, and never before the start.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from sync.roster.dates import MONTH_FIRST
from sync.roster.guessing import hints
from sync.roster.guessing.column import Column
from sync.roster.guessing.date_cells import (
    ORDER_IS_UNKNOWN,
    Days,
    guess_order,
    has_dates,
    proven_order,
    read_days,
    texts_without_a_date,
)
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, is_about_leave
from sync.text import counted, listed, quoted

_YOUNGEST_WORKER = 14


@dataclass(frozen=True, kw_only=True)
class DateFacts:
    """What the mapped dates say about each row."""

    has_ended: list[bool]
    starts_later: list[bool]
    ends_later: list[bool]
    is_rehired: list[bool]


class DateGuesser:
    """Maps the start, rehire and end dates of one roster.

    `statuses` has what each row's status means, or a blank where that is not known. `separator` is
    the character between the file's cells.
    """

    def __init__(
        self,
        guess: Guess,
        columns: Sequence[Column],
        statuses: Sequence[str],
        separator: str,
        today: date,
    ) -> None:
        self._guess = guess
        self._statuses = statuses
        self._today = today
        dated = [column for column in columns if has_dates(column)]
        self._order, self._why_that_order = guess_order(dated, separator)
        self._days = {
            column: read_days(column, self._order or MONTH_FIRST)
            for column in dated
            if not column.hint(hints.SOMETHING_ELSE) and not is_about_leave(column.header)
        }
        self._starts: Days = [None] * len(statuses)
        self._ends: Days = [None] * len(statuses)
        self._is_rehired = [False] * len(statuses)

    def map_dates(self) -> DateFacts:
        """Maps the dates, and returns what they say about each row."""
        self._map_start()
        self._map_rehire_by_header()
        self._map_end()
        if "rehire_date" not in self._guess.columns:
            self._map_rehire_by_cells()
        return DateFacts(
            has_ended=self._ended(self._ends),
            starts_later=self._later(self._starts),
            ends_later=self._later(self._ends),
            is_rehired=self._is_rehired,
        )

    def other_readings(self) -> Iterator[tuple[str, Column, list[bool]]]:
        """Yields each unread column that could be a start or an end date.

        With it come the field that it could be, and whether it would keep each row from work.
        """
        for column in self._unread():
            if column.hint(hints.END) or self._looks_like_ends(column):
                yield "end_date", column, self._ended(self._days[column])
            elif column.hint(hints.START) or column.hint(hints.REHIRE):
                rows = zip(self._later(self._days[column]), self._later(self._starts), strict=True)
                yield "start_date", column, [by_it and not already for by_it, already in rows]

    def unread_rehires(self) -> Iterator[Column]:
        """Yields each unread, mostly blank column that has a date after some leaver's end date."""
        passed = [end if end and end < self._today else None for end in self._ends]
        for column in self._unread():
            days = self._days[column]
            is_sparse = _share_blank(days) >= 0.5
            if is_sparse and not column.hint(hints.END) and _count_before(passed, days):
                yield column

    def settle_order(self) -> None:
        """Sets or asks for `dates`, if the mapped dates don't show whether the day comes first."""
        mapped = [column for column in self._days if column.header in self._guess.read]
        if proven_order(mapped) is not None:
            return
        self._guess.dates = self._order
        if self._order:
            self._guess.unsure("dates", self._why_that_order)
        else:
            self._guess.lacks("dates", f"{ORDER_IS_UNKNOWN} Write month-first or day-first.")

    def _map_start(self) -> None:
        """Maps the column that is named as the start or, failing that, whose cells look like it."""
        named = [column for column in self._unread() if column.is_named(hints.START)]
        if named:
            best = max(named, key=lambda each: (each.filled > 0.7, not each.hint(hints.REHIRE)))
        else:
            alike = [column for column in self._unread() if self._looks_like_starts(column)]
            if not alike:
                return
            best = max(alike, key=lambda column: column.hint(hints.START))
            evidence = f"{best} is filled with dates, and most of them are in the past."
            if others := [column for column in alike if column is not best]:
                evidence += f" The start date could also be {listed(others, last='or')}."
            self._guess.unsure("start_date", evidence)
        self._map_a_start("start_date", best)

    def _map_rehire_by_header(self) -> None:
        """Maps the first column that is named as a rehire date."""
        for column in self._unread():
            if column.is_named(hints.REHIRE):
                self._map_a_start("rehire_date", column)
                return

    def _map_rehire_by_cells(self) -> None:
        """Maps a column whose dates follow the end dates of people who are at work again."""
        ended = self._ended(self._ends)
        for column in self._unread():
            rows = zip(self._days[column], self._ends, ended, self._statuses, strict=True)
            returned = [
                status for day, end, left, status in rows if left and day and end and day > end
            ]
            if not returned or INACTIVE in returned:
                continue
            is_confirmed = set(returned) == {ACTIVE} and _share_blank(self._days[column]) >= 0.5
            if is_confirmed or column.is_named(hints.START) or column.hint(hints.REHIRE):
                self._map_a_start("rehire_date", column)
                self._guess.unsure(
                    "rehire_date",
                    f"{column} is after the end date in {counted(len(returned), 'row')}. It is "
                    "taken for the day of a return to work. If that is wrong, those leavers get "
                    "accounts.",
                )
                return

    def _map_a_start(self, name: str, column: Column) -> None:
        """Maps the column as the field `name`, and moves each row's start up to its date."""
        self._guess.map(name, column)
        self._note_unreadable(name, column)
        rows = zip(self._starts, self._days[column], strict=True)
        self._starts = [max(filter(None, days), default=None) for days in rows]
        if name == "rehire_date":
            self._is_rehired = [day is not None for day in self._days[column]]

    def _map_end(self) -> None:
        """Maps the columns that are named as the end or, failing that, one that looks like it."""
        chosen = self._ends_by_header()
        # The planned end of a contract doesn't show who has left early.
        if all(column.hint(hints.PLANNED) for column in chosen):
            chosen = self._end_by_cells() + chosen
        if not chosen:
            return
        self._guess.map("end_date", *chosen)
        for column in chosen:
            self._note_unreadable("end_date", column)
            rows = zip(self._ends, self._days[column], strict=True)
            self._ends = [earlier or day for earlier, day in rows]
        if sum(self._ended(self._ends)) > 0.8 * len(self._ends):
            self._guess.unsure(
                "end_date",
                "The end date has passed in nearly every row, so few people would get an account.",
            )

    def _ends_by_header(self) -> list[Column]:
        """Returns the columns to read among those that are named as an end date, best first.

        A further column, such as the end of a contract, is read only if it is mostly blank or is
        about a contract, and if no status contradicts it.
        """
        at_work = self._statuses.count(ACTIVE)
        named = [
            column
            for column in self._unread()
            if column.is_named(hints.END) and self._contradictions(column) <= max(2, at_work * 0.8)
        ]
        named.sort(
            key=lambda column: (
                column.hint(hints.PLANNED),
                self._contradictions(column),
                all(self._days[column]),
            )
        )
        further = [
            column
            for column in named[1:]
            if (column.hint(hints.PLANNED) or _share_blank(self._days[column]) >= 0.4)
            and not self._contradictions(column)
            and not texts_without_a_date(column)
        ]
        if further:
            fallback = listed(further, last="or")
            self._guess.unsure(
                "end_date", f"Where {named[0]} is blank, {fallback} is read instead."
            )
        return named[:1] + further

    def _end_by_cells(self) -> list[Column]:
        """Returns a list with the column whose cells look most like end dates, or an empty list."""
        alike = [
            column
            for column in self._unread()
            if self._looks_like_ends(column)
            and not column.is_named(hints.END)
            and not self._contradictions(column)
        ]
        if not alike:
            return []
        leavers = {column: sum(self._ended(self._days[column])) for column in alike}
        best = max(alike, key=lambda column: (column.hint(hints.END), leavers[column]))
        self._guess.unsure(
            "end_date",
            f"{best} has dates, is blank in {_share_blank(self._days[best]):.0%} of the rows, and "
            "usually comes after the start date. Its date has passed in "
            f"{counted(leavers[best], 'row')}.",
        )
        return [best]

    def _looks_like_starts(self, column: Column) -> bool:
        """Whether a column is filled with past dates that are neither births nor after an end."""
        days = [day for day in self._days[column] if day]
        if column.hint(hints.END) or column.is_named(hints.EFFECTIVE):
            return False
        if not days or _share_blank(self._days[column]) > 0.1:
            return False
        if max(days).year <= self._today.year - _YOUNGEST_WORKER:
            return False
        ends = [other for other in self._days if other.is_named(hints.END)]
        if any(_count_before(self._days[end], self._days[column]) for end in ends):
            return False
        return sum(day <= self._today for day in days) > len(days) / 2

    def _looks_like_ends(self, column: Column) -> bool:
        """Whether a column has dates that follow the start, and ends some rows but far from all."""
        days = self._days[column]
        if column.hint(hints.START) or column.hint(hints.REHIRE) or not any(days):
            return False
        if _count_before(days, self._starts) > sum(map(bool, days)) / 3:
            return False  # Only the few who were rehired have an end before their start.
        ended = sum(self._ended(days))
        if column.hint(hints.END):
            return 0 < ended <= 0.8 * len(days)
        return ended > 0 and _share_blank(days) >= 0.4

    def _contradictions(self, column: Column) -> int:
        """Returns how many rows with an active status the column would end, as an end date."""
        rows = zip(self._ended(self._days[column]), self._statuses, strict=True)
        return sum(has_ended and status == ACTIVE for has_ended, status in rows)

    def _ended(self, ends: Days) -> list[bool]:
        """Returns, for each row, whether its date in `ends` has passed with no later start."""
        return [
            end is not None and (start or end) <= end < self._today
            for start, end in zip(self._starts, ends, strict=True)
        ]

    def _later(self, days: Days) -> list[bool]:
        """Returns, for each row, whether its date in `days` is after today."""
        return [day is not None and day > self._today for day in days]

    def _unread(self) -> list[Column]:
        """Returns the columns of dates that are not mapped yet."""
        return self._guess.unread(self._days)

    def _note_unreadable(self, name: str, column: Column) -> None:
        """Notes any text in the column, which is mapped as the field `name`, that is no date."""
        if texts := texts_without_a_date(column):
            examples = listed(map(quoted, texts), most=3)
            self._guess.unsure(
                name, f"{column} has text that is not a date: {examples}. Such rows are held."
            )


def _share_blank(days: Days) -> float:
    """Returns the share of the rows, from 0 to 1, that have no date."""
    return days.count(None) / max(len(days), 1)


def _count_before(days: Days, others: Days) -> int:
    """Returns in how many rows the date in `days` is before the date in `others`."""
    return sum(1 for day, other in zip(days, others, strict=True) if day and other and day < other)
