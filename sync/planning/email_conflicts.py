"""Emails that several people want, or that pass from one account to another."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from sync.model import Cause, Change, LiveReads, OtherClient, Person, Problem, Standing, Unanswered
from sync.planning.matching import unanswered_problem
from sync.text import listed


def resolve_email_conflicts(
    changes: Mapping[str, Change], live: LiveReads, people: Iterable[Person]
) -> dict[str, Change | Problem]:
    """Holds each change that takes an address it can't have, and orders those that can wait."""
    takers = {id: change for id, change in changes.items() if _takes_an_address(change)}
    givers = {change.before.id: id for id, change in takers.items() if change.before}
    wanting = _wanting({change.after.profile.address for change in takers.values()}, people)
    resolved: dict[str, Change | Problem] = {}
    for id, change in takers.items():
        address = change.after.profile.address
        holder = live.by_address.get(address)
        rivals = [person for person in wanting[address] if person.id != id]
        if isinstance(holder, OtherClient):
            resolved[id] = holder.problem(change.after.profile.email)
        elif isinstance(holder, Unanswered):
            resolved[id] = unanswered_problem(holder)
        elif rivals:
            resolved[id] = _shared(change, rivals)
        elif holder is None or holder.id == change.after.id:
            resolved[id] = change
        elif holder.id in givers:
            resolved[id] = replace(change, waits_for=givers[holder.id])
        else:
            resolved[id] = change.blocked_by(holder)
    return {**changes, **resolved}


def hold_blocked(diffs: Mapping[str, Change | Problem]) -> dict[str, Change | Problem]:
    """Holds whoever waits for a change that is not in the plan, or that waits for them."""
    free: set[str] = set()
    stuck: dict[str, Problem] = {}
    for start in diffs:
        chain: dict[str, Change] = {}
        id = start
        while id not in free and id not in stuck and id not in chain:
            change = diffs.get(id)
            if not isinstance(change, Change):
                break
            if not change.waits_for:
                free.add(id)
                break
            chain[id], id = change, change.waits_for
        if id in free:
            free.update(chain)
            continue
        for waiter, change in chain.items():
            stuck[waiter] = _swap(change) if id in chain else change.not_released()
    return {**diffs, **stuck}


def _takes_an_address(change: Change) -> bool:
    return change.before is None or "email" in change.fields


def _wanting(addresses: set[str], people: Iterable[Person]) -> Mapping[str, list[Person]]:
    wanting = defaultdict(list)
    for person in people if addresses else ():
        if person.profile.address in addresses and person.standing is Standing.ACTIVE:
            wanting[person.profile.address].append(person)
    return wanting


def _shared(change: Change, rivals: list[Person]) -> Problem:
    others = listed(sorted(rivals, key=lambda person: person.id), most=3)
    fix = "Have HR give each their own address: an address can be on one account only."
    if namesakes := [each for each in rivals if each.profile.named_like(change.after.profile)]:
        fix = (
            "If that is the same person, don't give them a second address, which would make a "
            f"second account: have HR put both jobs under one id. Or wait until {namesakes[0]} has "
            "ended, and the account passes on. Two people need an address each."
        )
    return Problem(
        Cause.SHARED_ADDRESS, f"{change.after.profile.email} is also the email of {others}.", fix
    )


def _swap(change: Change) -> Problem:
    return Problem(
        Cause.ADDRESS_SWAP,
        f"{change.after.profile.email} is the email of id {change.waits_for}, in a swap of "
        "addresses in which nobody can go first.",
        "Check that HR has not mixed them up. If the swap is right, give one of the accounts a "
        "spare address on the platform, and run again.",
    )
