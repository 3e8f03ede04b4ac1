"""Keeping an account open, and from passing to anyone else, while a held row may be its owner's."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from sync.model import Person, Profile, Row, Standing, Status
from sync.names import have_same_name, name_key
from sync.same_person import Judgement, judge_without_ids


class HeldRows:
    """An index of the roster rows that can't be acted on until a human looks at them.

    Such a "held" row may be unreadable or lack its HR id, and yet be about the owner of some
    account. The index finds those rows, so that the account is not closed or given to someone else.
    """

    def __init__(self, held: Iterable[Person], linked: Collection[str]) -> None:
        """Indexes the rows of `held`, the people who are left unchanged for a human to look at.

        `linked` has the HR ids that already have accounts of their own.
        """
        self._by_clue: defaultdict[str, list[Row]] = defaultdict(list)
        self._by_email: defaultdict[str, list[tuple[Person, Row]]] = defaultdict(list)
        self._by_unpadded_id: defaultdict[str, list[Row]] = defaultdict(list)
        self._by_name: defaultdict[tuple[str, str], list[Row]] = defaultdict(list)
        self._anonymous: list[Row] = []
        for person in held:
            if person.problems or person.standing is not Standing.INACTIVE:
                for row in person.rows:
                    self._add(person, row, has_account=person.id in linked)

    def _add(self, person: Person, row: Row, *, has_account: bool) -> None:
        email, name = row.profile.address, name_key(row.profile)
        for clue in row.clues:
            self._by_clue[clue].append(row)
        if email:
            self._by_email[email].append((person, row))
        if person.id and not has_account:
            self._by_unpadded_id[person.id.lstrip("0")].append(row)
        # A namesake who has an id and an email of their own is somebody else.
        if all(name) and not has_account and not (person.id and email):
            self._by_name[name].append(row)
        if not (row.clues or email or person.id or all(name) or row.status is Status.INACTIVE):
            self._anonymous.append(row)

    def claim(self, leaver: Person, account: Profile) -> Row | None:
        """Returns the first unresolved row that may show that a seeming leaver still works here.

        The row may share an HR id, email or name with `leaver` or with `account`, the profile of
        their account. If the leaver has no row, it may also be a row that identifies nobody. The
        result is `None` if there is no such row.
        """
        rows = [
            *self._by_clue.get(leaver.id.lower(), ()),
            *self._by_clue.get(account.address, ()),
            *self._by_name.get(name_key(account), ()),
        ]
        for person, row in self._by_email.get(account.address, ()):
            if leaver.rows:
                may_be_theirs = have_same_name(row.profile, account)
            else:
                # A readable row in another name is of someone who was given the same address.
                may_be_theirs = bool(person.problems) or _may_be_owners(row, account)
            if may_be_theirs:
                rows.append(row)
        if leaver.rows:
            # Their own row says that they left. Only a later engagement can outweigh that.
            rows = [row for row in rows if row.status is not Status.INACTIVE]
        else:
            rows += self._by_unpadded_id.get(leaver.id.lstrip("0"), ())
            rows += self._anonymous[:1]
        return min(rows, key=lambda row: row.number, default=None)

    def rivals_for(self, account: Profile, *, by_name: bool) -> bool:
        """Whether an unresolved row has this account's email, and so may be its real owner's.

        With `by_name`, a row doesn't count if its name shows that it is somebody else's. A
        row with a leaver's status doesn't count either.
        """
        if account.address in self._by_clue:
            return True
        return any(
            not by_name or _may_be_owners(row, account)
            for _, row in self._by_email.get(account.address, ())
            if row.status is not Status.INACTIVE
        )


def _may_be_owners(row: Row, account: Profile) -> bool:
    """Whether a row that has an account's email may be about the account's owner."""
    return judge_without_ids(row.profile, account) is not Judgement.DIFFERENT
