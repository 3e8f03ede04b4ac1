"""Which requests a plan needs. Someone whom the state shows to be up to date costs none."""

import math
from collections.abc import Mapping
from datetime import datetime

from sync.config import Recheck
from sync.model import DAY, Account, LiveReads, Reads, Standing
from sync.planning.diff import Differ
from sync.planning.people import People

LEAST_RECHECKED = 1000
"""With `recheck: auto`, a run reads at least this many unchanged accounts again."""
RECHECK_NIGHTS = 7
"""With `recheck: auto`, every account is read again within this many nightly runs."""


def accounts_to_read(people: People, differ: Differ, recheck: Recheck, now: datetime) -> list[str]:
    """Returns the ids of the accounts that have to be read from the platform before planning.

    First come the accounts that seem to need a change. Then come those that have gone unread for
    longest, as a check for edits made by hand. `recheck` says how many of those to read.
    """
    changing: list[str] = []
    unchanged: list[tuple[float, str]] = []
    tomorrow = now.timestamp() + DAY
    for person, former_id, link in people.considered:
        if link is None:
            continue
        if former_id or not differ.is_up_to_date(person, link):
            changing.append(link.account.id)
        else:
            # A time in the future was stored under a wrong clock.
            read_at = link.read_at if link.read_at < tomorrow else 0
            unchanged.append((read_at, link.account.id))
    reads = differ.rules.abilities.reads
    if reads is Reads.NOTHING:
        recheck = 0
    elif recheck == "auto" and reads is Reads.LIST:
        recheck = "all"
    elif recheck == "auto":
        recheck = max(LEAST_RECHECKED, math.ceil(len(people.links) / RECHECK_NIGHTS))
    oldest = unchanged if recheck == "all" else sorted(unchanged)[:recheck]
    return list(dict.fromkeys(changing + [id for _, id in oldest]))


def addresses_to_look_up(
    people: People, live: LiveReads, accountless: Mapping[str, str], *, dry_run: bool = False
) -> dict[str, str]:
    """Returns the emails to look up on the platform, each with the HR id of the person who has it.

    They are the emails of people without an account, and changed emails that another account may
    have already. The id is blank for a changed email, and for one that several people share. A dry
    run looks up every changed email, since no refused write will show it that one is taken.

    `accountless` has, by HR id, the email at which someone who is not active was already found to
    have no account. That look-up is not repeated.
    """
    without_account: dict[str, str] = {}
    new_emails: set[str] = set()
    contested: set[str] = set()
    for person, _, link in people.considered:
        current = live.by_id.get(link.account.id, link.account) if link else None
        email, is_active = person.profile.address, person.standing is Standing.ACTIVE
        if current is None:
            if is_active or accountless.get(person.id) != email:
                # An email that several people want is not one person's to look up by id.
                without_account[email] = "" if email in without_account else person.id
        elif (
            link and is_active and isinstance(current, Account) and email != current.profile.address
        ):
            if link.contested or dry_run:
                contested.add(email)
            else:
                new_emails.add(email)
    if new_emails:
        known = [*(link.account for link in people.links.values()), *live.by_id.values()]
        in_use = {account.profile.address for account in known if isinstance(account, Account)}
        contested |= new_emails & in_use
    emails = sorted({*without_account, *contested} - {""})
    return {email: without_account.get(email, "") for email in emails}
