"""Recognising an older export that has come back, by the accepted changes that it undoes.

People go back to what they were on any night: they return from leave, or a mistake is corrected.
What marks an older export is that nearly all the changes since some day are undone at once.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from itertools import pairwise

from sync.model import ONE_JOB, FileComparison, FileUpdate, Standing, Stored, Who
from sync.model.problems.guards import OlderExport
from sync.planning.people import People
from sync.planning.turnover import Turnover, is_back_without_a_new_start

UNDONE_FOR_EACH_KEPT = 4
"""An older export undoes at least this many changes for each one that it leaves in place."""
FEWEST_PEOPLE = 3
FEWEST_NIGHTS = 2
"""Unless it reopens a leaver and drops a hire, an older export undoes this many nights' changes."""
SEASON_DAYS = 14
"""Hires who all go, or leavers who all return, after this many days are taken for a season's."""


class _Effect(Enum):
    """What it means for someone that their rows are as they were on an earlier night."""

    DROPS_A_HIRE = auto()
    REOPENS_A_LEAVER = auto()
    REVERTS_DETAILS = auto()
    RETURNS_A_ROW = auto()
    """A leaver's row is back, as it also is when an export that was cut short is whole again."""


_SIGNS = (_Effect.DROPS_A_HIRE, _Effect.REOPENS_A_LEAVER, _Effect.REVERTS_DETAILS)
"""The effects that the repair of a damaged export would not have."""


@dataclass(frozen=True, kw_only=True)
class _Undone:
    """An accepted change to the rows with one key, which tonight's file takes back."""

    effect: _Effect
    people: tuple[Who, ...]
    night: int
    """The position of the change among the file's past changes."""
    day: date


@dataclass(frozen=True, kw_only=True)
class _Likeness:
    """The earlier version of a file that tonight's is like, and the changes since that day."""

    file: str
    day: date
    undone: Sequence[_Undone]


def older_exports(
    people: People, stored: Stored, turnover: Turnover, today: date
) -> Iterator[OlderExport]:
    """Yields a problem that stops the plan for each roster whose files look like older ones.

    A roster's own file and the files joined to it are judged together.
    """
    effects = _Effects(people=people, stored=stored, turnover=turnover, today=today)
    for roster in dict.fromkeys(comparison.file.roster for comparison in stored.files):
        likenesses = []
        for comparison in stored.files:
            if comparison.file.roster == roster and (found := _likeness(comparison, effects)):
                likenesses.append(found)
        undone = [change for likeness in likenesses for change in likeness.undone]
        undoes_several = any(_undoes_several_nights(each.undone, today) for each in likenesses)
        if not (undoes_several or _reopens_and_drops(undone)):
            continue
        affected = _people(undone, list(_Effect))
        selected = {person.id for person in people.selected}
        if people.scope.only and not any(who.id in selected for who in affected):
            continue
        reopened = _people(undone, [_Effect.REOPENS_A_LEAVER, _Effect.RETURNS_A_ROW])
        dropped = _people(undone, [_Effect.DROPS_A_HIRE]) - reopened
        yield OlderExport(
            count=len(affected),
            limit=str(FEWEST_PEOPLE - 1),
            roster=roster,
            files=tuple(likeness.file for likeness in likenesses),
            day=min(likeness.day for likeness in likenesses),
            reopened=_in_order(reopened),
            dropped=_in_order(dropped),
            reverted=_in_order(affected - reopened - dropped),
        )


def file_updates(
    files: Iterable[FileComparison], older_rosters: Collection[str]
) -> tuple[FileUpdate, ...]:
    """Returns what the state should store about tonight's files, if the run is accepted.

    `older_rosters` has the names of the rosters whose files look like older ones. If a human
    accepts those, the return of the newer files must not look like a step back in its turn.
    """
    updates = []
    for comparison in files:
        file = comparison.file
        keys = comparison.before if comparison.is_comparable else file.checksums
        update = FileUpdate(
            place=file.place,
            columns=file.columns,
            follows=comparison.version,
            checksums={key: file.checksums.get(key) for key in keys},
            is_whole=not comparison.is_comparable,
            forgets_past=file.roster in older_rosters,
        )
        updates.append(update)
    return tuple(updates)


@dataclass(frozen=True, kw_only=True)
class _Effects:
    """Works out what a step back in a file would mean for the people whom it concerns."""

    people: People
    stored: Stored
    turnover: Turnover
    today: date

    def of(self, id: str, *, has_rows: bool, had_rows: bool) -> _Effect | None:
        """Returns what it means for an HR id that its rows in one file go back to an earlier form.

        `has_rows` says whether the file has any tonight, and `had_rows` whether it had last time.
        The result is `None` if the step back does no harm or was to be expected.
        """
        id = self._kept_id(id)
        person, before = self.people.by_id.get(id), self.stored.people.get(id)
        if id in self.people.ignored or id in self.turnover.ended_on_time:
            return None
        if not has_rows:
            return _Effect.DROPS_A_HIRE if before and not before.left else None
        if person is None or before is None:
            return None
        if not had_rows:
            is_back = person.standing is not Standing.INACTIVE and not before.working
            return _Effect.RETURNS_A_ROW if is_back else None
        if is_back_without_a_new_start(person, before, self.today):
            return _Effect.REOPENS_A_LEAVER
        then, now = before.listing or ONE_JOB, self.turnover.listings.get(id, ONE_JOB)
        is_repaired = now.rows > then.rows or set(person.baseline.filled) > set(before.filled)
        if is_repaired or then.on_leave or id in self.stored.held_ids:
            return None
        return _Effect.REVERTS_DETAILS

    def who(self, id: str) -> Who:
        """Returns the name and HR id of a person. The name is blank if nothing still has it."""
        person = self.people.by_id.get(self._kept_id(id))
        return person.who if person else Who(id=id, name="")

    def _kept_id(self, id: str) -> str:
        """Returns the HR id under which someone is known whose ids on two rosters were merged."""
        return id if id in self.people.by_id else self.people.former_ids.get(id, id)


def _likeness(comparison: FileComparison, effects: _Effects) -> _Likeness | None:
    """Returns the earlier version of a file to which tonight's undoes the most changes.

    Only versions count since which nearly every change is undone. The result is `None` if there is
    no such version.
    """
    file, tonight = comparison.file, comparison.file.checksums
    changed_before = {key for change in comparison.past for key in change.before}
    ids_by_key = file.ids_by_key(changed_before & comparison.before.keys())
    undone: dict[str, _Undone] = {}
    kept: set[str] = set()
    best = None
    for night, (version, change) in reversed(list(enumerate(pairwise(comparison.past)))):
        for key, checksum in change.before.items():
            undone.pop(key, None)
            kept.discard(key)
            is_as_it_was = tonight.get(key) == checksum
            if key not in comparison.before:
                if not is_as_it_was:
                    kept.add(key)
                continue
            by_id = _effects_by_id(key, ids_by_key[key], comparison, effects)
            # A leaver's row in a much older file may differ from any version that is remembered.
            if by_id and (is_as_it_was or _Effect.REOPENS_A_LEAVER in by_id.values()):
                undone[key] = _Undone(
                    effect=min(by_id.values(), key=lambda effect: effect.value),
                    people=tuple(effects.who(id) for id in by_id),
                    night=night,
                    day=change.day,
                )
        signs = sum(each.effect in _SIGNS for each in undone.values())
        is_nearly_all = signs >= UNDONE_FOR_EACH_KEPT * len(kept)
        if is_nearly_all and len(undone) > (len(best.undone) if best else 0):
            best = _Likeness(file=file.name, day=version.day, undone=list(undone.values()))
        if len(kept) > len(comparison.before):
            break
    return best


def _effects_by_id(
    key: str, ids: Iterable[str], comparison: FileComparison, effects: _Effects
) -> Mapping[str, _Effect]:
    """Returns, by HR id, the effects on these people of a step back in the rows with one key."""
    has_rows = key in comparison.file.checksums
    had_rows = comparison.before[key] is not None
    found = {id: effects.of(id, has_rows=has_rows, had_rows=had_rows) for id in ids}
    return {id: effect for id, effect in found.items() if effect}


def _reopens_and_drops(undone: Sequence[_Undone]) -> bool:
    """Whether a leaver is reopened and a hire is dropped, who are not one person under two ids."""
    reopened = _people(undone, [_Effect.REOPENS_A_LEAVER, _Effect.RETURNS_A_ROW])
    dropped = _people(undone, [_Effect.DROPS_A_HIRE])
    return bool(reopened and {who.name for who in dropped} - {who.name for who in reopened})


def _undoes_several_nights(undone: Sequence[_Undone], today: date) -> bool:
    """Whether these are several people's changes of several nights, and not a season's turn."""
    signs = [change for change in undone if change.effect in _SIGNS]
    if len(signs) < FEWEST_PEOPLE or len({change.night for change in signs}) < FEWEST_NIGHTS:
        return False
    effects = {change.effect for change in signs}
    if effects in ({_Effect.DROPS_A_HIRE}, {_Effect.REOPENS_A_LEAVER}):
        return (today - max(change.day for change in signs)).days < SEASON_DAYS
    return True


def _people(undone: Iterable[_Undone], effects: Collection[_Effect]) -> set[Who]:
    """Returns the people for whom an undone change has one of these effects."""
    return {who for change in undone if change.effect in effects for who in change.people}


def _in_order(people: Iterable[Who]) -> tuple[Who, ...]:
    return tuple(sorted(people, key=lambda who: who.id))
