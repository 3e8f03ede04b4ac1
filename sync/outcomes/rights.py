"""Finding new administrators, and administrators whose role the roster no longer gives them."""

from collections.abc import Iterable, Iterator

from sync.model import Account, Change, Standing
from sync.model.problems.concerns import rights
from sync.planning.people import People


def new_administrators(
    people: People, changes: Iterable[Change], read: Iterable[Account]
) -> Iterator[rights.NewAdministrator]:
    """Yields a concern for each person whose account has an administrator's role that it lacked.

    The role comes either from one of tonight's `changes`, or was given by hand and shows in `read`,
    the accounts that were read from the platform tonight and need no change.
    """
    for change in changes:
        link = people.links.get(change.replaces or change.person)
        if _has_gained_role(change.after, link.account if link else change.before):
            yield rights.NewAdministrator(
                who=change.who,
                role=change.after.profile.role,
                by_hand=not _has_gained_role(change.after, change.before),
            )
    for account in read:
        owner = people.by_id.get(people.owners.get(account.id, ""))
        if owner and _has_gained_role(account, people.links[owner.id].account):
            yield rights.NewAdministrator(who=owner.who, role=account.profile.role, by_hand=True)


def _has_gained_role(account: Account, before: Account | None) -> bool:
    """Whether an account is an administrator's, and `before` was closed or had another role."""
    if not (account.active and account.profile.is_administrator):
        return False
    return not (before and before.active and before.profile.role == account.profile.role)


def roles_kept(
    people: People, changes: Iterable[Change], read: Iterable[Account]
) -> Iterator[rights.RoleKept]:
    """Yields a concern for each account that keeps an administrator's role which no row now gives.

    A role ends with its row, but a blank cell in a row that goes on may be an oversight, and so
    changes nothing. `changes` are tonight's, and `read` has the accounts that were read from the
    platform tonight and need no change.
    """
    newest = {account.id: account for account in (*read, *(change.after for change in changes))}
    for person in people.selected:
        granted = person.baseline.role
        if granted is None or not person.rows or person.problems or not people.is_open(person.id):
            continue
        if person.standing is Standing.INACTIVE:
            continue
        is_given = not granted.ended and any(row.profile.is_administrator for row in person.rows)
        last_seen = people.links[person.id].account
        if not is_given and newest.get(last_seen.id, last_seen).profile.role == granted.role:
            yield rights.RoleKept(who=person.who, role=granted.role)
