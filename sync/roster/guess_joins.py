"""Which of several files are rosters, and which add columns to one."""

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

_A_KEY = re.compile(r".*(id|ident|number|no|num|code|key)")
_OF_A_ROW = re.compile("job|record|row|line|position|assignment|seq|id$")
_OF_PLACES = re.compile("org|location|site|branch|school|campus", re.IGNORECASE)


@dataclass
class GuessedRoster:
    path: str
    table: Table
    guess: Guess
    joins: list[dict[str, str]] = field(default_factory=list)


def guess_rosters(files: Sequence[tuple[str, Table]], today: date) -> list[GuessedRoster]:
    """A file with names and emails is a roster. So is the first, if none has them."""
    every = [GuessedRoster(path, table, guess_mapping(table, today)) for path, table in files]
    rosters = [each for each in every if not {*each.guess.missing} - {"id"}] or every[:1]
    left = [each for each in every if all(each is not roster for roster in rosters)]
    while left:
        options = (
            (link[0], -place, *link[1:], roster, other)
            for place, roster in enumerate(rosters)
            for other in left
            if (link := _link(roster.table, other.table))
        )
        best = max(options, key=lambda option: option[:4], default=None)
        if best is None:
            raise InputError(
                f"{left[0].path}: it has no names and emails of its own, and no column of ids that "
                "another of these files has too. Leave it out, or add it under `join` by hand."
            )
        _, _, key, matches, roster, other = best
        _join(roster, other, key, matches, today)
        left = [each for each in left if each is not other]
    for roster in rosters[1:]:
        _keep_ids_apart(roster, rosters[: rosters.index(roster)])
    return rosters


def _link(table: Table, other: Table) -> tuple[tuple[bool, bool, float, int], str, str] | None:
    """The likeliest pair of id columns. Small numbers are in every one, so names come first."""

    def keys(table: Table) -> dict[str, set[str]]:
        headers = (each for each in table.frame.columns if _A_KEY.fullmatch(plain(each)))
        return {each: {cell.lstrip("0") for cell in table.frame[each]} - {""} for each in headers}

    ours = keys(table)
    links = (
        (
            (plain(key) == plain(matches), not _OF_A_ROW.match(plain(key)), share, len(common)),
            key,
            matches,
        )
        for key, values in keys(other).items()
        for matches in ours
        if (common := values & ours[matches])
        and (share := len(common) / min(len(values), len(ours[matches]))) >= 0.8
    )
    return max(links, default=None)


def _join(roster: GuessedRoster, other: GuessedRoster, key: str, matches: str, today: date) -> None:
    taken = {plain(header) for header in roster.table.frame.columns} | {plain(key)}
    columns = {each: each for each in other.table.frame.columns if plain(each) not in taken}
    columns |= {
        f"{PurePath(other.path).name}: {each}": each
        for each in other.table.frame.columns
        if plain(each) in taken and looks_like(each, STATUS) and any(other.table.frame[each])
    }
    roster.table = joined(roster.table, other.table, key, matches, columns)
    location = roster.guess.columns.get("location")
    roster.guess = guess_mapping(roster.table, today)
    roster.joins.append(
        {"path": other.path, "key": key} | ({"matches": matches} if matches != key else {})
    )
    if _OF_PLACES.search(PurePath(other.path).name) and not location:
        location = [header for header in columns if plain(header) == "name"]
    if location:
        roster.guess.columns["location"] = location
        roster.guess.unread = [each for each in roster.guess.unread if each not in location]


def _keep_ids_apart(roster: GuessedRoster, earlier: Sequence[GuessedRoster]) -> None:
    """Two systems that each number their people will one day give two of them the same id."""
    own, others = (
        _surnames(roster),
        {id: name for each in earlier for id, name in _surnames(each).items()},
    )
    shared = own.keys() & others.keys()
    one_system = shared and all(own[id] == others[id] for id in shared)
    if own and not one_system and (shared or any(map(str.isdigit, own))):
        [header] = roster.guess.columns["id"]
        prefix = PurePath(roster.path).name[0].upper()
        if any(each.guess.columns.get("id", [""])[0].startswith(f"{prefix}{{") for each in earlier):
            prefix += f"{len(earlier)}-"
        roster.guess.columns["id"] = [f"{prefix}{{{header}}}"]
        roster.guess.notes["id"] = (
            "UNSURE. The prefix keeps these ids apart from the other roster's."
        )


def _surnames(roster: GuessedRoster) -> dict[str, str]:
    columns, frame = roster.guess.columns, roster.table.frame
    id, name = (
        columns.get("id", [""])[0],
        (columns.get("last_name") or columns.get("full_name", [""]))[0],
    )
    return dict(zip(frame[id], frame[name], strict=True)) if id in frame and name in frame else {}
