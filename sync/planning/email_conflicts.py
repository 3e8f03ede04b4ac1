"""Emails that several people want, or that pass from one account to another."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from sync.model import Change, HoldReason, LiveReads, OtherClient, Person, Standing, Unanswered
from sync.model.problems.holds.accounts import (
    AccountNotRead,
    EmailOfOtherClient,
    EmailShared,
    EmailsSwapped,
)
from sync.planning.diff import Diffs
from sync.planning.same_rows import may_be_on_two_rosters
from sync.same_person import Judgement, judge_without_ids


def resolve_email_conflicts(
    changes: Mapping[str, Change], live: LiveReads, people: Iterable[Person]
) -> Diffs:
    """Returns the changes by HR id, with each that needs an unavailable email replaced by why.

    An email is unavailable if another account has it, if another active person has it on the
    roster, or if looking it up failed. If another change moves that other account to a new email,
    the change is kept, and is marked to wait for that one.
    """
    takers = {id: change for id, change in changes.items() if _takes_an_email(change)}
    givers = {change.before.id: id for id, change in takers.items() if change.before}
    wanting = _active_with({change.after.profile.address for change in takers.values()}, people)
    resolved: Diffs = dict(changes)
    for id, change in takers.items():
        profile = change.after.profile
        holder = live.by_address.get(profile.address)
        has_rivals = any(person.id != id for person in wanting[profile.address])
        if isinstance(holder, OtherClient):
            resolved[id] = EmailOfOtherClient(email=profile.email)
        elif isinstance(holder, Unanswered):
            resolved[id] = AccountNotRead(error=holder.reason)
        elif has_rivals:
            resolved[id] = _shared(change, wanting[profile.address])
        elif holder is None or holder.id == change.after.id:
            continue
        elif holder.id in givers:
            resolved[id] = replace(change, waits_for=givers[holder.id])
        else:
            resolved[id] = change.blocked_by(holder)
    return resolved


def hold_blocked(diffs: Diffs) -> Diffs:
    """Returns `diffs` with each change that would wait for ever replaced by the reason for that.

    `diffs` has, by HR id, a change or a reason to leave the person unchanged. A change may wait for
    another to free an email. It would wait for ever if that other change is not going to be made,
    or if the changes wait for each other, as when two people swap emails.
    """
    free: set[str] = set()
    stuck: dict[str, HoldReason] = {}
    for start in diffs:
        # Follow who waits for whom, until the chain ends or comes back on itself.
        chain: dict[str, Change] = {}
        id = start
        while id not in free and id not in stuck and id not in chain:
            change = diffs.get(id)
            if not isinstance(change, Change):
                break
            if not change.waits_for:
                free.add(id)
                break
            chain[id] = change
            id = change.waits_for
        if id in free:
            free.update(chain)
            continue
        for waiter, change in chain.items():
            if id in chain:
                email = change.after.profile.email
                stuck[waiter] = EmailsSwapped(email=email, holder=change.waits_for)
            else:
                stuck[waiter] = change.not_released()
    return {**diffs, **stuck}


def _takes_an_email(change: Change) -> bool:
    return change.before is None or "email" in change.fields


def _active_with(emails: set[str], people: Iterable[Person]) -> Mapping[str, list[Person]]:
    """Returns the active people who have each of these emails on the roster."""
    wanting = defaultdict(list)
    for person in people:
        if person.standing is Standing.ACTIVE and person.profile.address in emails:
            wanting[person.profile.address].append(person)
    return wanting


def _shared(change: Change, sharing: list[Person]) -> EmailShared:
    """Returns the problem that a change needs an email which all the people in `sharing` have."""
    profile = change.after.profile
    person = next((each for each in sharing if each.id == change.person), None)
    rivals = sorted((each for each in sharing if each is not person), key=lambda each: each.id)
    namesakes = [
        rival for rival in rivals if judge_without_ids(rival.profile, profile) is Judgement.SAME
    ]
    doubles = [rival for rival in rivals if person and may_be_on_two_rosters(person, rival)]
    return EmailShared(
        email=profile.email,
        others=tuple(rival.who for rival in rivals),
        namesake=namesakes[0].who if namesakes else None,
        person=change.person,
        on_other_roster=doubles[0].who if len(doubles) == 1 else None,
    )
