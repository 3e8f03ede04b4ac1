"""Guesses which of several files are rosters, and which files only add columns to a roster."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePath

from sync.errors import InputError
from sync.roster.guessing import hints
from sync.roster.guessing.column import Column, columns_of
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.mapping import guess_mapping
from sync.roster.join import joined
from sync.tables import Table
from sync.text import counted, quoted

_ROW_ID = hints.Topic("job record row line position assignment seq", beside=hints.BARE_ID.words)
"""The ids that number a file's own rows or jobs, and not people."""
_LOCATIONS_FILE = re.compile("org|location|site|branch|school|campus", re.IGNORECASE)


@dataclass
class GuessedRoster:
    """A file that `init` has read, with its guessed settings and any files joined to it."""

    path: str
    table: Table
    guess: Guess
    joins: list[dict[str, str]] = field(default_factory=list)
    """The config's `path`, `key` and perhaps `matches` for each file joined to this roster."""
    join_doubts: list[str] = field(default_factory=list)
    """Sentences about those joins, which become notes once the last file has been joined."""

    @property
    def unread(self) -> list[str]:
        """The headers of the columns that no setting uses."""
        return [header for header in self.table.frame.columns if header not in self.guess.read]


@dataclass(frozen=True, order=True)
class _Likelihood:
    """How likely it is that two columns hold the same ids. The fields are compared in order.

    The share of values counts late, because any two columns of small numbers have many in common.
    """

    is_the_hr_id: bool
    same_header: bool
    is_called_an_id: bool
    not_a_row_id: bool
    share_in_common: float
    count_in_common: int


@dataclass(frozen=True, order=True)
class _ColumnPair:
    """Two columns that seem to hold the same ids, so that two files can be joined on them.

    `key` is the header in the file that is to be joined, and `matches` is the header in the roster.
    """

    likelihood: _Likelihood
    key: str
    matches: str


def guess_rosters(files: Sequence[tuple[str, Table]], today: date) -> list[GuessedRoster]:
    """Returns the files that seem to be rosters, each with any other files joined to it.

    `files` has each file's path and table. A file with names and emails is a roster. If no file has
    both, the first file is the roster.
    """
    rosters: list[GuessedRoster] = []
    unjoined = []
    for path, table in files:
        file = GuessedRoster(path=path, table=table, guess=guess_mapping(table, today))
        is_whole = set(file.guess.missing) <= {"id"}
        if is_whole and not any(_completes(file, roster) for roster in rosters):
            rosters.append(file)
        else:
            unjoined.append(file)
    if unjoined and not rosters:
        rosters.append(unjoined.pop(0))
    while unjoined:
        roster, other, pair = _likeliest_join(rosters, unjoined)
        _join(roster, other, pair, today)
        unjoined = [file for file in unjoined if file is not other]
    for roster in rosters[1:]:
        _keep_ids_apart(roster, earlier=rosters[: rosters.index(roster)])
    for roster in rosters:
        for doubt in roster.join_doubts:
            roster.guess.unsure("join", doubt)
    return rosters


def _completes(file: GuessedRoster, roster: GuessedRoster) -> bool:
    """Whether a file has the roster's own people, and only it can say which of them have left."""
    if _says_who_left(roster) or not _says_who_left(file):
        return False
    emails = _emails(roster)
    return len(emails & _emails(file)) > 0.8 * len(emails)


def _says_who_left(file: GuessedRoster) -> bool:
    """Whether the file seems to have a status or an end date."""
    return bool(file.guess.include or {"status", "end_date"} & file.guess.columns.keys())


def _is_about_locations(file: GuessedRoster) -> bool:
    """Whether the file has a name such as "schools.csv"."""
    return bool(_LOCATIONS_FILE.search(PurePath(file.path).name))


def _emails(roster: GuessedRoster) -> set[str]:
    """Returns the addresses in the roster's first column of emails, in lower case."""
    return {cell.lower() for cell in roster.table.frame[_first_header(roster, "email")] if cell}


def _likeliest_join(
    rosters: Sequence[GuessedRoster], unjoined: Sequence[GuessedRoster]
) -> tuple[GuessedRoster, GuessedRoster, _ColumnPair]:
    """Returns a roster, the file to join to it next, and the columns by which to join the two.

    Of equally likely joins, one to an earlier roster wins. Raises `InputError` if there is none.
    """
    best = None
    best_rank = None
    for place, roster in enumerate(rosters):
        for other in unjoined:
            pair = _likeliest_columns(roster, other)
            if pair is None:
                continue
            rank = (pair.likelihood, -place, pair.key, pair.matches)
            if best_rank is None or rank > best_rank:
                best = (roster, other, pair)
                best_rank = rank
    if best is None:
        raise InputError(
            f"{unjoined[0].path}: it has no names and emails of its own, and no column of ids that "
            "another of these files has too. Leave it out, or add it under `join` by hand."
        )
    return best


def _likeliest_columns(roster: GuessedRoster, other: GuessedRoster) -> _ColumnPair | None:
    """Returns the likeliest columns by which to join a file to the roster, or `None` if none fit.

    The columns must have most of their values in common. The roster's column must tell people
    apart, which a country code doesn't, unless the file is a list of something such as locations.
    """
    own_keys = _possible_keys(roster.table)
    may_be_a_list = _is_about_locations(other) or not _says_who_left(other)
    pairs = []
    for key, other_ids in _possible_keys(other.table).items():
        for matches, own_ids in own_keys.items():
            is_the_hr_id = matches.header == _first_header(roster, "id")
            is_called_an_id = bool(key.hint(hints.ID) or key.has_emails)
            same_header = hints.bare_name(key.header) == hints.bare_name(matches.header)
            is_a_list = may_be_a_list and key.variety == 1 and (is_called_an_id or same_header)
            if not (is_the_hr_id or matches.variety == 1 or is_a_list):
                continue
            in_common = len(other_ids & own_ids)
            likelihood = _Likelihood(
                is_the_hr_id=is_the_hr_id and (key.is_named(hints.ID) or same_header),
                same_header=same_header and not key.is_named(hints.BARE_ID),
                is_called_an_id=is_called_an_id,
                not_a_row_id=not key.is_named(_ROW_ID) and not key.is_named(hints.BARE_ID),
                share_in_common=in_common / min(len(other_ids), len(own_ids)),
                count_in_common=in_common,
            )
            if likelihood.share_in_common >= 0.8:
                pairs.append(
                    _ColumnPair(likelihood=likelihood, key=key.header, matches=matches.header)
                )
    return max(pairs, default=None)


def _possible_keys(table: Table) -> dict[Column, set[str]]:
    """Returns the values, without leading zeros, of each column that has codes or emails."""
    return {
        column: {text.lstrip("0") for text in column.values}
        for column in columns_of(table)
        if (column.has_codes or column.has_emails) and not column.hint(hints.SOMEONE_ELSE)
    }


def _join(roster: GuessedRoster, other: GuessedRoster, pair: _ColumnPair, today: date) -> None:
    """Adds the other file's columns to the roster, and guesses again which column is which."""
    key, matches = pair.key, pair.matches
    columns = _columns_to_add(roster, other, key)
    roster.table = joined(roster.table, other.table, key=key, matches=matches, columns=columns)
    location = roster.guess.columns.get("location")
    roster.guess = guess_mapping(roster.table, today)
    settings = {"path": other.path, "key": key}
    if matches != key:
        settings["matches"] = matches
    roster.joins.append(settings)
    if _is_about_locations(other) and not location:
        location = [header for header in columns if hints.bare_name(header) == "name"]
    if location:
        roster.guess.columns["location"] = location
        roster.guess.read.update(location)

    if not pair.likelihood.is_the_hr_id:
        roster.join_doubts.append(
            f"{quoted(key)} in {other.path} has {pair.likelihood.share_in_common:.0%} of its "
            f"values in common with {quoted(matches)}."
        )
    if columns:
        _, row_numbers = roster.table.joined[next(iter(columns))]
        if unmatched := row_numbers.count(0):
            roster.join_doubts.append(
                f"{other.path} has no match for {counted(unmatched, 'row')}. Such rows are held "
                "if their status or dates were to come from it."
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


def _keep_ids_apart(roster: GuessedRoster, earlier: Sequence[GuessedRoster]) -> None:
    """Puts a prefix on the roster's ids, if they may clash with the ids of an earlier roster."""
    if not _ids_may_clash(roster, earlier):
        return
    [header] = roster.guess.columns["id"]
    prefix = PurePath(roster.path).name[0].upper()
    if any(_first_header(other, "id").startswith(prefix + "{") for other in earlier):
        prefix += f"{len(earlier)}-"
    roster.guess.columns["id"] = [f"{prefix}{{{header}}}"]
    roster.guess.unsure("id", "The prefix keeps these ids apart from the other roster's.")


def _ids_may_clash(roster: GuessedRoster, earlier: Sequence[GuessedRoster]) -> bool:
    """Whether an id of the roster does, or one day may, mean someone else in an earlier roster."""
    own = _surnames(roster)
    others: dict[str, str] = {}
    for other in earlier:
        others |= _surnames(other)
    if shared := own.keys() & others.keys():
        return any(own[id] != others[id] for id in shared)
    # Two systems that each number their people will one day give two people the same number.
    return any(id.isdigit() for id in own)


def _surnames(roster: GuessedRoster) -> dict[str, str]:
    """Returns each person's last name, or else their full name, by HR id.

    The result is empty if no column was found for the id, or none for the name.
    """
    frame = roster.table.frame
    id_header = _first_header(roster, "id")
    name_header = _first_header(roster, "last_name") or _first_header(roster, "full_name")
    if id_header not in frame or name_header not in frame:
        return {}
    return dict(zip(frame[id_header], frame[name_header], strict=True))


def _first_header(roster: GuessedRoster, field_name: str) -> str:
    """Returns the first header or template that is guessed for a field, or blank if none is."""
    headers = roster.guess.columns.get(field_name)
    return headers[0] if headers else ""
