"""A held row is never an absence: the accounts that such a row might be about stay open."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sync.model import Account, Person, Row, Standing, Status


class HeldRows:
    """Answers, for a leaver, whether some held row could be theirs."""

    def __init__(self, held: Iterable[Person]) -> None:
        self._by_clue: defaultdict[str, list[Row]] = defaultdict(list)
        self._by_address: defaultdict[str, list[tuple[Person, Row]]] = defaultdict(list)
        self._by_name: defaultdict[tuple[str, str], list[Row]] = defaultdict(list)
        self._anonymous: list[Row] = []
        for person in held:
            for row in person.rows:
                self._add(person, row)

    def _add(self, person: Person, row: Row) -> None:
        profile, named = row.profile, all(row.profile.name_key)
        if person.id and person.standing is Standing.INACTIVE and not person.problem:
            return
        for clue in row.clues:
            self._by_clue[clue].append(row)
        if profile.address:
            self._by_address[profile.address].append((person, row))
        if not person.id and named:
            self._by_name[profile.name_key].append(row)
        elif not (person.id or profile.address or row.clues or row.status is Status.INACTIVE):
            self._anonymous.append(row)

    def claim(self, leaver: Person, account: Account) -> Row | None:
        profile = account.profile
        rows = [
            *self._by_clue.get(leaver.id.lower(), ()),
            *self._by_clue.get(profile.address, ()),
        ]
        for person, row in self._by_address.get(profile.address, ()):
            # A readable row with another first name is a new holder of a recycled address.
            same_first_name = row.profile.name_key[0] == profile.name_key[0]
            if leaver.rows:
                theirs = row.status is not Status.INACTIVE and row.profile.named_like(profile)
            else:
                theirs = bool(person.problem) or same_first_name
            if theirs:
                rows.append(row)
        if not leaver.rows:
            rows += [*self._by_name.get(profile.name_key, ()), *self._anonymous[:1]]
        return min(rows, key=lambda row: row.number, default=None)
