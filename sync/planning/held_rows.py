"""Keeping an account open while a held row may be its owner's."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from sync.model import Person, Profile, Row, Standing, Status
from sync.same_person import may_stand_for


class HeldRows:
    """Answers, for someone who seems to have left, whether some held row could be theirs."""

    def __init__(self, held: Iterable[Person], linked: Collection[str]) -> None:
        """`linked` has the ids that have an account: their rows can't be another person's."""
        self._index: defaultdict[object, list[tuple[Person, Row]]] = defaultdict(list)
        self._anonymous: list[Row] = []
        for person in held:
            if person.problem or person.standing is not Standing.INACTIVE:
                for row in person.rows:
                    self._add(person, row, person.id in linked)

    def _add(self, person: Person, row: Row, linked: bool) -> None:
        profile = row.profile
        keys: set[object] = {("clue", clue) for clue in row.clues}
        if profile.address:
            keys.add(("address", profile.address))
        if person.id and not linked:
            keys.add(("id", person.id.lstrip("0")))
        # With an id and another address, a namesake is somebody else.
        if all(profile.name_key) and not linked and not (person.id and profile.address):
            keys.add(("name", profile.name_key))
        for key in keys:
            self._index[key].append((person, row))
        if not (keys or person.id or row.status is Status.INACTIVE):
            self._anonymous.append(row)

    def claim(self, leaver: Person, account: Profile) -> Row | None:
        """The first row that could be about the leaver, who has this account."""
        keys = [("clue", leaver.id.lower()), ("clue", account.address), ("name", account.name_key)]
        rows = [row for key in keys for _, row in self._index.get(key, ())]
        for person, row in self._index.get(("address", account.address), ()):
            # A readable row in another name is that of a new holder of a recycled address.
            if leaver.rows:
                theirs = row.profile.named_like(account)
            else:
                theirs = bool(person.problem) or _may_be_one(row.profile, account)
            if theirs:
                rows.append(row)
        if leaver.rows:
            # Their own row says that they left. Only a later engagement can outweigh that.
            rows = [row for row in rows if row.status is not Status.INACTIVE]
        else:
            rows += [row for _, row in self._index.get(("id", leaver.id.lstrip("0")), ())]
            rows += self._anonymous[:1]
        return min(rows, key=lambda row: row.number, default=None)

    def rivals_for(self, account: Profile, by_name: bool) -> bool:
        """Whether a held row has this account's address and, if `by_name`, may have its name."""
        return ("clue", account.address) in self._index or any(
            row.status is not Status.INACTIVE
            and (not by_name or not all(row.profile.name_key) or row.profile.named_like(account))
            for _, row in self._index.get(("address", account.address), ())
        )


def _may_be_one(one: Profile, other: Profile) -> bool:
    """The same first name, as after a marriage, or the same surname and a nickname."""
    (first, last), (other_first, other_last) = one.name_key, other.name_key
    return first == other_first or (last == other_last and may_stand_for(first, other_first))
