"""Which requests a plan needs. Someone whom the state shows to be up to date costs none."""

from __future__ import annotations

import heapq
import math

from sync.config import Recheck
from sync.model import Account, Observed, Reads, Standing
from sync.planning.census import Census
from sync.planning.diff import is_up_to_date

LEAST_RECHECKED = 1000
RECHECK_NIGHTS = 7


def accounts_to_read(census: Census, recheck: Recheck) -> list[str]:
    """The accounts of everyone about to change, and then those unread for longest."""
    changing, quiet = [], []
    for person in census.considered:
        if link := census.memory.links.get(person.id):
            if is_up_to_date(person, link, census):
                quiet.append((link.read_at, link.account.id))
            else:
                changing.append(link.account.id)
    reads = census.rules.abilities.reads
    if reads is Reads.NOTHING:
        recheck = 0
    elif recheck == "auto" and reads is Reads.LIST:
        recheck = "all"
    elif recheck == "auto":
        recheck = max(LEAST_RECHECKED, math.ceil(len(census.memory.links) / RECHECK_NIGHTS))
    oldest = quiet if recheck == "all" else heapq.nsmallest(recheck, quiet)
    return changing + [id for _, id in oldest]


def addresses_to_look_up(census: Census, observed: Observed) -> dict[str, str]:
    """The addresses of people without an account, and new addresses that may well be taken.

    Each of the former comes with the id of its person, which some platforms can look up too.
    """
    memory = census.memory
    wanted: dict[str, str] = {}
    moving: set[str] = set()
    contested: set[str] = set()
    for person in census.considered:
        link, address = memory.links.get(person.id), person.profile.address
        live = observed.by_id.get(link.account.id, link.account) if link else None
        if live is None:
            if person.standing is Standing.ACTIVE or memory.accountless.get(person.id) != address:
                # If several want it, it is not one person's to look up by id.
                wanted[address] = "" if address in wanted else person.id
        elif (
            link
            and isinstance(live, Account)
            and person.standing is Standing.ACTIVE
            and address != live.profile.address
        ):
            (contested if link.contested else moving).add(address)
    if moving:
        known = [*(link.account for link in memory.links.values()), *observed.by_id.values()]
        contested |= moving & {each.profile.address for each in known if isinstance(each, Account)}
    return {key: wanted.get(key, "") for key in sorted({*wanted, *contested} - {""})}
