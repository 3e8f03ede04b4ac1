"""Guesses the columns on which a further file is joined to a roster, and joins it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePath

from sync.roster.guessing import hints
from sync.roster.guessing.column import Column, columns_of
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.mapping import guess_mapping
from sync.roster.join import joined
from sync.tables import Table
from sync.text import counted

_ROW_ID = hints.Topic("job record row line position assignment seq", beside=hints.BARE_ID.words)
"""The ids that number a file's own rows or jobs, and not people."""
_LOCATIONS_FILE = re.compile("org|location|site|branch|school|campus", re.IGNORECASE)


@dataclass(eq=False)
class GuessedRoster:
    """A file that `init` has read, with its guessed settings and any files joined to it."""

    path: str
    table: Table
    guess: Guess
    joins: list[dict[str, str]] = field(default_factory=list)
    """The config's `path`, `key` and perhaps `matches` for each file joined to this roster."""

    @property
    def unread(self) -> list[str]:
        """The headers of the columns that no setting uses."""
        return [header for header in self.table.frame.columns if header not in self.guess.read]

    def cells(self, name: str) -> list[str]:
        """Returns the cells, in lower case, of the column that was guessed for the field `name`.

        The list is empty if the field is not read from exactly one column.
        """
        return [cell.lower() for cell in self.table.frame.get(self.guess.header(name), [])]


@dataclass(frozen=True, kw_only=True)
class Join:
    """A way to join the file `other` to a roster: its column `key` has the ids in `matches`."""

    roster: GuessedRoster
    other: GuessedRoster
    key: Column
    matches: Column
    share: float
    """How many values the two columns have in common, as a share of the one with fewer."""

    @property
    def has_the_same_header(self) -> bool:
        """Whether the two columns have the same header, apart from case and punctuation."""
        return hints.bare_name(self.key.header) == hints.bare_name(self.matches.header)

    @property
    def is_on_the_hr_id(self) -> bool:
        """Whether the roster's column is its HR id, and the other file's header agrees."""
        agrees = self.key.is_named(hints.ID) or self.has_the_same_header
        return agrees and self.matches.header == self.roster.guess.header("id")

    @property
    def is_called_an_id(self) -> bool:
        """Whether the other file's column has emails, or a header that mentions an id."""
        return bool(self.key.hint(hints.ID)) or self.key.has_emails

    @property
    def tells_people_apart(self) -> bool:
        """Whether the roster's column is different for each person, which a country is not."""
        return self.matches.header == self.roster.guess.header("id") or self.matches.variety == 1

    @property
    def is_a_lookup(self) -> bool:
        """Whether the other file lists something such as locations, each once under its code."""
        may_be_a_list = _is_about_locations(self.other) or not self.other.guess.says_who_left
        has_a_code = self.key.variety == 1 and (self.is_called_an_id or self.has_the_same_header)
        return may_be_a_list and has_a_code

    @property
    def rank(self) -> tuple[float, ...]:
        """A sort key by which the likeliest join is the greatest.

        The headers count for more than the share of common values, because any two columns of
        small numbers have many values in common.
        """
        is_bare = self.key.is_named(hints.BARE_ID)
        return (
            self.is_on_the_hr_id,
            self.has_the_same_header and not is_bare,
            self.is_called_an_id,
            not (is_bare or self.key.is_named(_ROW_ID)),
            self.share,
            min(len(self.key.values), len(self.matches.values)),
        )


def possible_joins(roster: GuessedRoster, other: GuessedRoster) -> Iterator[Join]:
    """Yields each way to join the other file to the roster, by columns with most ids in common."""
    own_keys = _possible_keys(roster.table)
    for key, other_ids in _possible_keys(other.table).items():
        for matches, own_ids in own_keys.items():
            share = len(other_ids & own_ids) / min(len(other_ids), len(own_ids))
            join = Join(roster=roster, other=other, key=key, matches=matches, share=share)
            if share >= 0.8 and (join.tells_people_apart or join.is_a_lookup):
                yield join


def _possible_keys(table: Table) -> dict[Column, set[str]]:
    """Returns the values, without leading zeros, of each column that has codes or emails."""
    return {
        column: {text.lstrip("0") for text in column.values}
        for column in columns_of(table)
        if (column.has_codes or column.has_emails) and not column.hint(hints.SOMEONE_ELSE)
    }


def _is_about_locations(file: GuessedRoster) -> bool:
    """Whether the file has a name such as "schools.csv"."""
    return bool(_LOCATIONS_FILE.search(PurePath(file.path).name))


def add_join(join: Join, today: date) -> None:
    """Adds the other file's columns to the roster, and guesses again which column is which."""
    roster, other = join.roster, join.other
    key, matches = join.key.header, join.matches.header
    settings = {"path": other.path, "key": key}
    if matches != key:
        settings["matches"] = matches
    roster.joins.append(settings)
    columns = _columns_to_add(roster, other, key)
    roster.table = joined(roster.table, other.table, key=key, matches=matches, columns=columns)

    earlier = roster.guess
    guess = roster.guess = guess_mapping(roster.table, today)
    guess.notes += [note for note in earlier.notes if note.key == "join"]
    location = earlier.columns.get("location")
    if _is_about_locations(other) and not location:
        location = [header for header in columns if hints.bare_name(header) == "name"]
    if location:
        guess.columns["location"] = location
        guess.read.update(location)

    if not join.is_on_the_hr_id:
        guess.unsure(
            "join",
            f"{join.key} in {other.path} has {join.share:.0%} of its values in common with "
            f"{join.matches}, so the files are joined on those columns.",
        )
    if columns:
        _, row_numbers = roster.table.joined[next(iter(columns))]
        if unmatched := row_numbers.count(0):
            guess.unsure(
                "join",
                f"{other.path} has no match for {counted(unmatched, 'row')} of the roster. Such "
                "rows are held if their status or dates are read from that file.",
            )


def _columns_to_add(roster: GuessedRoster, other: GuessedRoster, key: str) -> dict[str, str]:
    """Returns the other file's headers to join, by the name that each is to have in the roster.

    `key` is the column that the files are joined on, and is left out. So is a header that the
    roster already has, unless it is a status column with values in it. Such a column is renamed, as
    in "jobs.csv: Status".
    """
    taken = {hints.bare_name(header) for header in [*roster.table.frame.columns, key]}
    new = {}
    renamed = {}
    for header in other.table.frame.columns:
        if hints.bare_name(header) not in taken:
            new[header] = header
        elif hints.STATUS.hint(header) and any(other.table.frame[header]):
            renamed[f"{PurePath(other.path).name}: {header}"] = header
    return new | renamed
