"""Guesses which of several files are rosters, and which files only add columns to a roster."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePath

from sync.errors import InputError
from sync.roster.guess_columns import Guess, guess_mapping
from sync.roster.header_names import STATUS, looks_like, plain
from sync.roster.join import joined
from sync.tables import Table

_ID_HEADER = re.compile(r".*(id|ident|number|no|num|code|key)")
_ROW_ID_HEADER = re.compile("job|record|row|line|position|assignment|seq|id$")
"""Matches the header of ids that number a file's own rows or jobs, and not people."""
_LOCATIONS_FILE = re.compile("org|location|site|branch|school|campus", re.IGNORECASE)


@dataclass
class GuessedRoster:
    """A file that `init` has read, with its guessed settings and any files joined to it."""

    path: str
    table: Table
    guess: Guess
    joins: list[dict[str, str]] = field(default_factory=list)
    """The config's `path`, `key` and perhaps `matches` for each file joined to this roster."""


@dataclass(frozen=True, order=True)
class _Likelihood:
    """How likely it is that two columns hold the same ids. The fields are compared in order.

    The headers count first, because any two columns of small numbers have many values in common.
    """

    same_header: bool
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
    rosters = []
    unjoined = []
    for path, table in files:
        file = GuessedRoster(path=path, table=table, guess=guess_mapping(table, today))
        if set(file.guess.missing) <= {"id"}:
            rosters.append(file)
        else:
            unjoined.append(file)
    if unjoined and not rosters:
        rosters.append(unjoined.pop(0))
    while unjoined:
        roster, other, pair = _likeliest_join(rosters, unjoined)
        _join(roster, other, key=pair.key, matches=pair.matches, today=today)
        unjoined = [file for file in unjoined if file is not other]
    for roster in rosters[1:]:
        _keep_ids_apart(roster, earlier=rosters[: rosters.index(roster)])
    return rosters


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
            pair = _likeliest_columns(roster.table, other.table)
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


def _likeliest_columns(table: Table, other: Table) -> _ColumnPair | None:
    """Returns the likeliest columns by which to join two tables, or `None` if none fit."""
    own_columns = _id_columns(table)
    pairs = []
    for key, other_ids in _id_columns(other).items():
        for matches, own_ids in own_columns.items():
            in_common = len(other_ids & own_ids)
            if not in_common:
                continue
            likelihood = _Likelihood(
                same_header=plain(key) == plain(matches),
                not_a_row_id=not _ROW_ID_HEADER.match(plain(key)),
                share_in_common=in_common / min(len(other_ids), len(own_ids)),
                count_in_common=in_common,
            )
            if likelihood.share_in_common >= 0.8:
                pairs.append(_ColumnPair(likelihood=likelihood, key=key, matches=matches))
    return max(pairs, default=None)


def _id_columns(table: Table) -> dict[str, set[str]]:
    """Returns the ids, without leading zeros, under each header that sounds like an id."""
    columns = {}
    for header in table.frame.columns:
        if _ID_HEADER.fullmatch(plain(header)):
            ids = {cell.lstrip("0") for cell in table.frame[header]}
            columns[header] = ids - {""}
    return columns


def _join(roster: GuessedRoster, other: GuessedRoster, key: str, matches: str, today: date) -> None:
    """Adds the other file's columns to the roster, and guesses again which column is which field.

    Rows are paired where the other file's column `key` equals the roster's column `matches`.
    """
    columns = _columns_to_add(roster, other, key)
    roster.table = joined(roster.table, other.table, key=key, matches=matches, columns=columns)
    location = roster.guess.columns.get("location")
    roster.guess = guess_mapping(roster.table, today)
    settings = {"path": other.path, "key": key}
    if matches != key:
        settings["matches"] = matches
    roster.joins.append(settings)
    if _LOCATIONS_FILE.search(PurePath(other.path).name) and not location:
        location = [header for header in columns if plain(header) == "name"]
    if location:
        roster.guess.columns["location"] = location
        roster.guess.unread = [header for header in roster.guess.unread if header not in location]


def _columns_to_add(roster: GuessedRoster, other: GuessedRoster, key: str) -> dict[str, str]:
    """Returns the other file's headers to join, by the name that each is to have in the roster.

    `key` is the column that the files are joined on, and is left out. So is a header that the
    roster already has, unless it is a status column with values in it. Such a column is renamed, as
    in "jobs.csv: Status".
    """
    taken = {plain(header) for header in roster.table.frame.columns} | {plain(key)}
    new = {}
    renamed = {}
    for header in other.table.frame.columns:
        if plain(header) not in taken:
            new[header] = header
        elif looks_like(header, STATUS) and any(other.table.frame[header]):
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
    roster.guess.notes["id"] = "UNSURE. The prefix keeps these ids apart from the other roster's."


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
