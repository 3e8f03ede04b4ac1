"""Finding leavers who keep their access, and accounts closed or opened on doubtful grounds."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date

from sync import same_person
from sync.model import Action, Change, MissedRuns, Profile, RowPlace, Standing, Who
from sync.model.problems.concerns import access
from sync.planning.people import People


def leavers_in_lost_runs(people: People, missed: MissedRuns) -> Iterator[access.LeaversAccountLost]:
    """Yields a concern for each leaver whose account may still be open, unknown to the state.

    This happens when the state was lost or restored from a backup. `missed` has the runs that it
    has no record of, and the people whom those runs left with an open account.
    """
    if not missed.people:
        return
    emails_on_roster = {person.profile.address for person in people.on_roster}
    for id, profile in missed.people.items():
        if profile.address not in emails_on_roster and not _is_accounted_for(id, profile, people):
            yield access.LeaversAccountLost(who=Who(id=id, name=profile.name), email=profile.email)


def _is_accounted_for(id: str, lost: Profile, people: People) -> bool:
    """Whether the owner of an account that the state has forgotten is still known by this HR id.

    `lost` is the account's profile, from the file of a run that the state has no record of. The
    owner is known if the id's linked account has a matching first name or, where the id has no
    account, if the id is that of a current employee with such a name.
    """
    person, link = people.by_id.get(id), people.links.get(id)
    if link:
        return same_person.id_may_have_same_holder(lost, link.account.profile)
    if person and person.standing is not Standing.INACTIVE:
        return same_person.id_may_have_same_holder(lost, person.profile)
    return False


def leavers_kept_open(
    people: People, kept_open: Mapping[str, RowPlace], held: Collection[str]
) -> Iterator[access.KeptOpenByHeldRow | access.LeaverHeld]:
    """Yields a concern for each leaver whose account stays open until a human resolves a problem.

    `kept_open` has, by HR id, an unresolved roster row that may show that the leaver still works
    here. `held` has the HR ids of the people who are left unchanged for a problem of their own.
    """
    for id, row in kept_open.items():
        yield access.KeptOpenByHeldRow(who=people.by_id[id].who, row=row)
    for id in held:
        person = people.by_id.get(id)
        if person and person.standing is Standing.INACTIVE and people.is_open(id):
            yield access.LeaverHeld(who=person.who, why=person.why)


def suspensions_overridden(
    people: People, changes: Iterable[Change], today: date
) -> Iterator[access.SuspensionOverridden]:
    """Yields a concern for each account that was deactivated by hand and is reopened tonight."""
    for change in changes:
        if change.action is Action.REACTIVATE and "status" in change.by_hand:
            yield access.SuspensionOverridden(who=people.by_id[change.person].who, day=today)


def accounts_gone(people: People, gone: Iterable[str]) -> Iterator[access.AccountGone]:
    """Yields a concern for each account that has vanished from the platform, unless a leaver's.

    `gone` has the ids of the linked accounts that the platform no longer has.
    """
    for account in gone:
        person = people.by_id[people.owners[account]]
        if person.standing is not Standing.INACTIVE:
            yield access.AccountGone(who=person.who, account=account)
