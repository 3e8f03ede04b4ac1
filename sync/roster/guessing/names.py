"""Guesses which columns have people's names. Names look like names, and often show in the email."""

from collections.abc import Callable, Sequence

from sync.names import is_a_known_first_name
from sync.roster.full_names import shows_in, split_at_capitals
from sync.roster.guessing import hints
from sync.roster.guessing.column import SAMPLE, Column
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.hints import Topic, words_of
from sync.text import fold


class NameGuesser:
    """Maps the first and last name of one roster, or else its full name."""

    def __init__(self, guess: Guess, columns: Sequence[Column]) -> None:
        self._guess = guess
        self._emails = [column for column in columns if column.has_emails]
        self._columns = [
            column
            for column in columns
            if column.filled and not column.has_emails and not column.is_named(hints.LOGIN)
        ]
        # A column with a few values, such as a department, holds no people's names.
        most_values = max((len(column.values) for column in self._emails), default=0)
        self._like_names = [
            column
            for column in self._columns
            if column.has_names and len(column.values) >= min(most_values, 40) / 2
        ]

    def map_names(self) -> list[Column]:
        """Chooses the columns that hold people's names, and returns those columns."""
        first = self._by_header(hints.FIRST_NAME)
        last = self._by_header(hints.LAST_NAME)
        if first and not last:
            last = self._other_half(first)
        elif last and not first:
            first = self._other_half(last)
        if not (first and last) and (full := self._whole()):
            self._map_full_name(full)
            return [full]
        if not (first or last):
            first, last = self._halves_by_cells()
        return [
            *self._map_half("first_name", first, hints.FIRST_NAME),
            *self._map_half("last_name", last, hints.LAST_NAME),
        ]

    def _by_header(self, topic: Topic) -> Column | None:
        """Returns the column whose header best suggests `topic`, a first or a last name.

        A legal name wins, because it goes on certificates. Of several others, such as two Spanish
        surnames, it is the one that shows most in the email.
        """
        named = [column for column in self._columns if column.is_named(topic)]
        mentioned = [
            column
            for column in self._like_names
            if column.hint(topic)
            and not column.is_named(hints.NAME)
            and ("name" in words_of(column.header) or self._in_emails(column) >= 0.5)
        ]
        return max(
            named or mentioned,
            key=lambda column: (column.filled > 0.9, _says_legal(column), self._in_emails(column)),
            default=None,
        )

    def _other_half(self, half: Column) -> Column | None:
        """Returns the column that makes a whole name together with the column `half`.

        If no header or email shows which it is, it is a column of single words beside `half`.
        """
        others = [column for column in self._like_names if not _overlap(column, half)]
        likely = [
            column
            for column in others
            if column.is_named(hints.NAME) or self._likeness(column) >= 0.5
        ]
        place = self._columns.index(half)
        beside = [
            column
            for column in others
            if abs(self._columns.index(column) - place) == 1
            and not (_has_whole_names(column) or _has_whole_names(half))
        ]
        return max(
            likely or beside,
            key=lambda column: (column.hint(hints.NAME), self._likeness(column)),
            default=None,
        )

    def _halves_by_cells(self) -> tuple[Column | None, Column | None]:
        """Returns the columns of first and of last names, going by their cells alone."""
        one = max(self._like_names, key=self._likeness, default=None)
        other = self._other_half(one) if one and self._likeness(one) >= 0.5 else None
        if not (one and other):
            return None, None
        if self._like_first_names(other) > self._like_first_names(one):
            return other, one
        return one, other

    def _whole(self) -> Column | None:
        """Returns the column that most likely has each person's whole name."""
        shown = [column for column in self._like_names if self._in_emails(column) >= 0.5]
        wholes = [
            column
            for column in self._columns
            if _has_whole_names(column) and (column.is_named(hints.NAME) or column in shown)
        ]
        return max(
            wholes,
            key=lambda column: (
                column.hint(hints.NAME),
                column in shown,
                _has_commas(column),
                _says_legal(column),
            ),
            default=None,
        )

    def _map_half(self, name: str, best: Column | None, topic: Topic) -> list[Column]:
        """Maps `best` as the field `name`, a first or last name, and returns the columns it used.

        If `best` is often blank, as a married name is, another column about `topic` stands in.
        """
        in_words = name.replace("_", " ")
        if best is None:
            self._guess.lacks(
                name,
                f"No column seems to have the {in_words}. Write the header of the one that does.",
            )
            return []
        others = [
            column
            for column in self._guess.unread(self._columns)
            if column is not best and column.hint(topic) and column.has_names
        ]
        stand_ins = [column for column in others if best.filled < 0.8 and column.filled == 1][:1]
        self._guess.map(name, best, *stand_ins)
        self._note_evidence(name, best)
        for column in others:
            if column in stand_ins:
                self._guess.unsure(name, f"Where {best} is blank, {column} is read instead.")
            elif column.is_named(topic) and best.differs_from(column):
                self._guess.unsure(
                    name, f"{column} is not read. It could be the {in_words}, or a part of it."
                )
        return [best, *stand_ins]

    def _map_full_name(self, full: Column) -> None:
        """Maps the column as the full name, and guesses which part of each name comes first."""
        self._guess.map("full_name", full)
        self._note_evidence("full_name", full)
        if _has_commas(full):
            if full.share(lambda name: " " in name.rpartition(",")[2].strip()):
                self._guess.unsure(
                    "full_name", "Any middle name or initial stays part of the first name."
                )
        elif full.share(split_at_capitals) < 1:
            order = "last-first" if self._has_last_name_first(full) else "first-last"
            self._guess.names = f"{order}-by-email"
            self._guess.unsure(
                "names",
                f"{full} seems to have the {order.partition('-')[0]} name first, and the email is "
                "used to tell where that name ends. It is safer to export the first and the last "
                "name in a column each.",
            )

    def _note_evidence(self, name: str, column: Column) -> None:
        """Notes why the column is mapped as the field `name`, unless its header says so."""
        if any(map(column.is_named, (hints.NAME, hints.FIRST_NAME, hints.LAST_NAME))):
            return
        share = self._in_emails(column)
        shown = f", and {share:.0%} of them appear in the email" if share >= 0.5 else ""
        self._guess.unsure(name, f"The cells of {column} look like names{shown}.")

    def _has_last_name_first(self, full: Column) -> bool:
        """Whether whole names without commas seem to begin with the last name."""
        if full.share(split_at_capitals) > 0.5:
            return True
        words = [name.split() or [""] for name in full.cells[:SAMPLE]]
        beginnings = Column(header="", cells=[each[0] for each in words])
        ends = Column(header="", cells=[each[-1] for each in words])
        return self._like_first_names(ends) > self._like_first_names(beginnings) + 0.5

    def _likeness(self, column: Column) -> float:
        """Returns a score from 0 to 1 for how likely the column is to be part of people's names."""
        return max(
            self._in_emails(column),
            0.8 * self._in_emails(column, test=_begins),
            column.share(is_a_known_first_name),
        )

    def _like_first_names(self, column: Column) -> float:
        """Returns a score that is higher for a column of first names than for one of last names.

        The score rises with the known first names in the column, and with the addresses that begin
        with its cell's initial. An address that is just the cell, such as lee@, doesn't count,
        because it could be either name.
        """
        begins = self._in_emails(column, test=_begins) - self._in_emails(column, test=_is_all_of)
        return 2 * column.share(is_a_known_first_name) + begins

    def _in_emails(self, column: Column, test: Callable[[str, str], bool] = shows_in) -> float:
        """Returns the share of addresses, from 0 to 1, that show the cell beside them in `column`.

        `test` says whether a name shows in an address. An address that repeats counts once, so a
        supervisor's name scores little, although it shows in the supervisor's address.
        """
        shown = 0
        most_addresses = 1
        for emails in self._emails:
            rows = zip(emails.cells[:SAMPLE], column.cells, strict=False)
            names = {address: name for address, name in rows if address}
            matches = [address for address, name in names.items() if name and test(name, address)]
            shown = max(shown, len(matches))
            most_addresses = max(most_addresses, len(names))
        return shown / most_addresses


def _begins(name: str, address: str) -> bool:
    """Whether an email address begins with the name's first letter."""
    return fold(name)[:1] == fold(address)[:1]


def _is_all_of(name: str, address: str) -> bool:
    """Whether the part of an email address before its @ is exactly this name."""
    return fold(name) == fold(address.partition("@")[0])


def _has_whole_names(column: Column) -> bool:
    """Whether most of the column's texts have several words."""
    return column.share(lambda name: " " not in name and "," not in name) < 0.3


def _has_commas(column: Column) -> bool:
    """Whether most of the column's names have a comma, as "Lee, Ann" does."""
    return column.share(lambda name: "," in name) >= 0.5


def _says_legal(column: Column) -> bool:
    """Whether the column's header has the word "legal"."""
    return "legal" in fold(column.header)


def _overlap(one: Column, other: Column) -> bool:
    """Whether in many rows one column repeats the other, as "Ann Lee" repeats "Ann"."""
    rows = list(zip(one.cells[:SAMPLE], other.cells, strict=False))
    repeats = [1 for left, right in rows if set(words_of(left)) & set(words_of(right))]
    return len(repeats) > len(rows) / 3
