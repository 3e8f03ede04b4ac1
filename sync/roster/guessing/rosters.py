"""Guesses which of several files are rosters, and which files only add columns to a roster."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePath

from sync.errors import InputError
from sync.roster.guessing.joins import GuessedRoster, add_join, possible_joins
from sync.roster.guessing.mapping import guess_mapping
from sync.tables import Table
from sync.text import quoted


def guess_rosters(files: Sequence[tuple[str, Table]], today: date) -> list[GuessedRoster]:
    """Returns the files that seem to be rosters, each with any other files joined to it.

    `files` has each file's path and table. A file with names and emails is a roster. If no file has
    both, the first file is the roster. Raises `InputError` for a file that can't be joined.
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
        joins = [
            join for each in rosters for other in unjoined for join in possible_joins(each, other)
        ]
        if not joins:
            raise InputError(
                f"{unjoined[0].path}: it has no names and emails of its own, and no column of ids "
                "that another of these files has too. Leave it out, or add it under `join` by hand."
            )
        best = max(joins, key=lambda join: join.rank)
        add_join(best, today)
        unjoined.remove(best.other)

    for place, roster in enumerate(rosters[1:], 1):
        _keep_ids_apart(roster, earlier=rosters[:place])
    return rosters


def _completes(file: GuessedRoster, roster: GuessedRoster) -> bool:
    """Whether a file has the roster's own people, and only it can say which of them have left."""
    if roster.guess.says_who_left or not file.guess.says_who_left:
        return False
    emails = set(roster.cells("email")) - {""}
    return len(emails.intersection(file.cells("email"))) > 0.8 * len(emails)


def _keep_ids_apart(roster: GuessedRoster, earlier: Sequence[GuessedRoster]) -> None:
    """Puts a prefix on the roster's ids, if they may clash with the ids of an earlier roster."""
    if not _ids_may_clash(roster, earlier):
        return
    prefix = PurePath(roster.path).name[0].upper()
    if any(other.guess.header("id").startswith(prefix + "{") for other in earlier):
        prefix += f"{len(earlier)}-"
    roster.guess.columns["id"] = [f"{prefix}{{{roster.guess.header('id')}}}"]
    roster.guess.unsure(
        "id", f"Another roster may use the same ids, so {quoted(prefix)} is put in front of these."
    )


def _ids_may_clash(roster: GuessedRoster, earlier: Sequence[GuessedRoster]) -> bool:
    """Whether an id of the roster does, or one day may, mean someone else in an earlier roster."""
    own = _surnames(roster)
    others = {id: name for other in earlier for id, name in _surnames(other).items()}
    if shared := own.keys() & others.keys():
        return any(own[id] != others[id] for id in shared)
    # Two systems that each number their people will one day give two people the same number.
    return any(id.isdigit() for id in own)


def _surnames(roster: GuessedRoster) -> dict[str, str]:
    """Returns each person's last or full name by HR id. It is empty if either has no column."""
    names = roster.cells("last_name") or roster.cells("full_name")
    return dict(zip(roster.cells("id"), names, strict=False))
