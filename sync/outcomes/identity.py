"""Finding accounts and emails that may have passed from one person to another unnoticed."""

from collections.abc import Iterable, Iterator

from sync.model import Account, Change, Standing, Who
from sync.model.problems.concerns import rows
from sync.names import have_no_name_in_common, surnames
from sync.planning.people import People


def renamed_accounts(
    people: People, changes: Iterable[Change], read: Iterable[Account]
) -> Iterator[rows.WhollyRenamed]:
    """Yields a concern for each account whose first and last name have both become different ones.

    HR may have typed a successor's name over a leaver's record, or someone may have done so on the
    platform. `changes` are tonight's, and `read` has the accounts that were read from the platform
    tonight and need no change.
    """
    accounts = [(change.person, change.after) for change in changes]
    accounts += [(people.owners.get(account.id, ""), account) for account in read]
    for id, account in accounts:
        link = people.links.get(people.owners.get(account.id, ""))
        if link is None or id not in people.by_id:
            continue
        old, new = link.account.profile, account.profile
        if have_no_name_in_common(old, new):
            yield rows.WhollyRenamed(who=Who(id=id, name=new.name), former_name=old.name)


def emails_of_colleagues(
    people: People, changes: Iterable[Change]
) -> Iterator[rows.EmailOfColleague]:
    """Yields a concern for each account that takes over the email of someone who still works here.

    That is what a column of emails looks like that has been sorted or shifted on its own. An email
    that passes between relatives is no concern.
    """
    for change in changes:
        colleague = people.by_id.get(change.waits_for)
        if colleague is None or colleague.standing is Standing.INACTIVE:
            continue
        profile = change.after.profile
        if surnames(profile).isdisjoint(surnames(colleague.profile)):
            yield rows.EmailOfColleague(
                who=change.who, email=profile.email, colleague=colleague.who
            )
