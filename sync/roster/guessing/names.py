"""Guesses which columns have people's names. Names look like names, and often show in the email."""

import re
from collections.abc import Callable, Sequence

from sync.names import is_a_known_first_name
from sync.roster.fields import split_at_capitals
from sync.roster.guessing import hints
from sync.roster.guessing.column import SAMPLE, Column
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.hints import Topic, words_of
from sync.text import fold, quoted


def guess_names(guess: Guess, columns: Sequence[Column]) -> list[Column]:
    """Maps the first and last name, or else the full name, and returns the columns that it used."""
    names = _NameColumns(columns)
    first = names.by_header(hints.FIRST_NAME)
    last = names.by_header(hints.LAST_NAME)
    if first and not last:
        last = names.other_half(first)
    elif last and not first:
        first = names.other_half(last)
    if not (first and last):
        if full := names.whole():
            _map_full_name(guess, full, names)
            return [full]
        if not (first or last):
            first, last = names.halves_by_cells()

    used = []
    if first:
        used += _map_half(guess, "first_name", first, hints.FIRST_NAME, names)
    if last and (second := names.second_surname(last)):
        guess.map_joined("last_name", last, second)
        guess.unsure("last_name", f"{last} and {second} are put together.")
        used += [last, second]
    elif last:
        used += _map_half(guess, "last_name", last, hints.LAST_NAME, names)
    return used


def shows_in(name: str, address: str) -> bool:
    """Whether an email address, before its @, has a word of the name."""
    mailbox = address.partition("@")[0]
    run_together = _as_in_an_address(mailbox)
    for word in map(_as_in_an_address, words_of(name)):
        if word in words_of(mailbox) or (len(word) > 2 and word in run_together):
            return True
    return False


def _as_in_an_address(text: str) -> str:
    """Returns the text in a form in which Müller, Mueller and muller are all the same."""
    return re.sub("(?<=[aou])e", "", fold(text))


def _begins(name: str, address: str) -> bool:
    """Whether an email address begins with the name's first letter."""
    return fold(name)[:1] == fold(address)[:1]


class _NameColumns:
    """The columns of an export that may have names, and the evidence for each."""

    def __init__(self, columns: Sequence[Column]) -> None:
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

    def by_header(self, topic: Topic) -> Column | None:
        """Returns the column whose header best suggests `topic`, a first or a last name."""
        named = [column for column in self._columns if column.is_named(topic)]
        if named:
            return max(named, key=lambda column: (column.filled > 0.9, _says_legal(column)))
        mentioned = [
            column
            for column in self._like_names
            if column.hint(topic)
            and not column.is_named(hints.NAME)
            and self._in_emails(column) >= 0.5
        ]
        return max(mentioned, key=self._in_emails, default=None)

    def other_half(self, half: Column) -> Column | None:
        """Returns the column that makes a whole name together with the column `half`."""
        others = [
            column
            for column in self._like_names
            if not _overlap(column, half)
            and (column.is_named(hints.NAME) or self._likeness(column) >= 0.5)
        ]
        return max(
            others,
            key=lambda column: (column.hint(hints.NAME), self._likeness(column)),
            default=None,
        )

    def second_surname(self, last: Column) -> Column | None:
        """Returns the column of second surnames, if `last` has the first of two Spanish ones."""
        for column in self.others_like(last, hints.SPANISH_SURNAME):
            if last.hint(hints.SPANISH_SURNAME) and not _overlap(column, last):
                return column
        return None

    def others_like(self, chosen: Column, topic: Topic) -> list[Column]:
        """Returns the other columns of words whose headers suggest the same `topic` as `chosen`."""
        return [
            column
            for column in self._columns
            if column is not chosen and column.hint(topic) and column.share(_is_a_word) > 0.5
        ]

    def whole(self) -> Column | None:
        """Returns the column that most likely has each person's whole name."""
        wholes = [
            column
            for column in self._columns
            if column.share(lambda name: " " not in name and "," not in name) < 0.3
            and (
                column.is_named(hints.NAME)
                or (column in self._like_names and self._in_emails(column) >= 0.5)
            )
        ]
        return max(
            wholes,
            key=lambda column: (
                column.hint(hints.NAME),
                self._in_emails(column) >= 0.5,
                _has_commas(column),
                _says_legal(column),
            ),
            default=None,
        )

    def halves_by_cells(self) -> tuple[Column | None, Column | None]:
        """Returns the columns of first and of last names, going by their cells alone."""
        one = max(self._like_names, key=self._likeness, default=None)
        if one is None or self._likeness(one) < 0.5:
            return None, None
        other = self.other_half(one)
        if other is None:
            return None, None
        if self._like_first_names(other) > self._like_first_names(one):
            return other, one
        return one, other

    def has_last_name_first(self, full: Column) -> bool:
        """Whether whole names without commas seem to begin with the last name."""
        if full.share(split_at_capitals) > 0.5:
            return True
        words = [name.split() or [""] for name in full.cells[:SAMPLE]]
        beginnings = Column(header="", cells=[each[0] for each in words])
        ends = Column(header="", cells=[each[-1] for each in words])
        return self._like_first_names(ends) > self._like_first_names(beginnings) + 0.5

    def evidence(self, column: Column) -> str:
        """Returns a sentence that says why the column was taken for names."""
        share = self._in_emails(column)
        if share < 0.5:
            return f"The cells of {column} look like names."
        return f"The cells of {column} look like names, and {share:.0%} show in the email."

    def _likeness(self, column: Column) -> float:
        """Returns how much speaks for the column being a part of people's names, from 0 to 1."""
        return max(
            self._in_emails(column),
            0.8 * self._in_emails(column, test=_begins),
            column.share(is_a_known_first_name),
        )

    def _like_first_names(self, column: Column) -> float:
        """Returns a score that is higher for a column of first names than for one of last names."""
        return 2 * column.share(is_a_known_first_name) + self._in_emails(column, test=_begins)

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


def _map_half(
    guess: Guess, name: str, best: Column, topic: Topic, names: _NameColumns
) -> list[Column]:
    """Maps `best` as the field `name`, a first or last name, and returns the columns that it used.

    If `best` is often blank, as a married name is, another column about `topic` stands in for it.
    """
    others = guess.unread(names.others_like(best, topic))
    stand_ins = [column for column in others if best.filled < 0.8 and column.filled == 1][:1]
    guess.map(name, best, *stand_ins)
    if not best.is_named(topic) and not best.is_named(hints.NAME):
        guess.unsure(name, names.evidence(best))
    for column in others:
        if column in stand_ins:
            guess.unsure(name, f"Where {best} is blank, {column} counts.")
        elif column.is_named(topic) and best.differs_from(column):
            guess.unsure(name, f"It could also be {column}.")
    return [best, *stand_ins]


def _map_full_name(guess: Guess, full: Column, names: _NameColumns) -> None:
    """Maps the column `full` as the full name, and guesses which part of each name comes first."""
    guess.map("full_name", full)
    if not full.is_named(hints.NAME):
        guess.unsure("full_name", names.evidence(full))
    if _has_commas(full):
        if full.share(lambda name: " " in name.rpartition(",")[2].strip()):
            guess.unsure("full_name", "Any middle name or initial stays part of the first name.")
        return
    if not names.has_last_name_first(full):
        guess.names = "first-last"
        evidence = "The last word is taken as the last name"
        longest = max(full.values, key=lambda name: len(name.split()), default="")
        if len(longest.split()) > 2:
            evidence += f", even in {quoted(longest)}. Two columns of names would be safer"
        guess.unsure("names", f"{evidence}.")
    elif full.share(split_at_capitals) < 1:
        guess.unsure(
            "full_name",
            f"{full} seems to have the last name first, with nothing to show where it ends. Such "
            "rows are held. Export the two names in a column each.",
        )


def _is_a_word(text: str) -> bool:
    """Whether the text begins with a letter and has no digit."""
    return text[0].isalpha() and not any(map(str.isdigit, text))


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
