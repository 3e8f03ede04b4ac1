"""Which requests a plan needs. Someone whom the state shows to be up to date costs none."""

import heapq
import math

from sync.config import Recheck
from sync.model import DAY, Account, LiveReads, Reads, Standing
from sync.planning.diff import is_up_to_date
from sync.planning.snapshot import Snapshot

LEAST_RECHECKED = 1000
RECHECK_NIGHTS = 7


def accounts_to_read(snapshot: Snapshot, recheck: Recheck) -> list[str]:
    """The accounts of everyone about to change, and then those unread for longest."""
    changing, quiet, tomorrow = [], [], snapshot.origin.made_at.timestamp() + DAY
    for person, former, link in snapshot.considered_links:
        if link:
            if not former and is_up_to_date(person, link, snapshot):
                # A time in the future is from a wrong clock.
                quiet.append((link.read_at if link.read_at < tomorrow else 0, link.account.id))
            else:
                changing.append(link.account.id)
    reads = snapshot.rules.abilities.reads
    if reads is Reads.NOTHING:
        recheck = 0
    elif recheck == "auto" and reads is Reads.LIST:
        recheck = "all"
    elif recheck == "auto":
        recheck = max(LEAST_RECHECKED, math.ceil(len(snapshot.stored.links) / RECHECK_NIGHTS))
    oldest = quiet if recheck == "all" else heapq.nsmallest(recheck, quiet)
    return list(dict.fromkeys(changing + [id for _, id in oldest]))


def addresses_to_look_up(
    snapshot: Snapshot, live: LiveReads, *, dry_run: bool = False
) -> dict[str, str]:
    """The addresses of people without an account, and new addresses that may well be taken.

    Each of the former comes with the id of its person, which some platforms can look up too.
    A dry run has no refused write to learn from, so it looks up every new address.
    """
    stored = snapshot.stored
    wanted: dict[str, str] = {}
    moving: set[str] = set()
    contested: set[str] = set()
    for person, _, link in snapshot.considered_links:
        current = live.by_id.get(link.account.id, link.account) if link else None
        if current is None:
            address = person.profile.address
            if person.standing is Standing.ACTIVE or stored.accountless.get(person.id) != address:
                # If several want it, it is not one person's to look up by id.
                wanted[address] = "" if address in wanted else person.id
        elif (
            link
            and isinstance(current, Account)
            and person.profile.email != current.profile.email
            and person.profile.address != current.profile.address
            and person.standing is Standing.ACTIVE
        ):
            (contested if link.contested or dry_run else moving).add(person.profile.address)
    if moving:
        known = [*(link.account for link in stored.links.values()), *live.by_id.values()]
        contested |= moving & {each.profile.address for each in known if isinstance(each, Account)}
    return {key: wanted.get(key, "") for key in sorted({*wanted, *contested} - {""})}
