"""Comparing one person with their account, which gives a change, a hold or nothing."""

from dataclasses import replace

from sync.model import (
    Account,
    Action,
    Assigned,
    Cause,
    Change,
    Link,
    Person,
    Problem,
    Reads,
    Standing,
)
from sync.planning.matching import Match
from sync.planning.rules import Rules
from sync.planning.snapshot import Snapshot
from sync.same_person import may_own
from sync.text import command, listed, quoted
from sync.training.enrolments import no_longer_assigned, to_enroll
from sync.training.renewal import Renewals, due_for_renewal

_MISSING = {
    "locations": Problem(
        Cause.MISSING_VALUE,
        "location is blank, and a new account needs one.",
        "Have HR fill it in, or set roster.defaults.location.",
    ),
    "group": Problem(
        Cause.MISSING_VALUE,
        "no assignment rule matches them, and an account has to be in a group.",
        "Add a last rule without `when`.",
    ),
}


def is_up_to_date(person: Person, link: Link, snapshot: Snapshot) -> bool:
    """Whether the account, as the state last saw it, needs nothing."""
    account, rules = link.account, snapshot.rules
    if person.standing is not Standing.ACTIVE:
        return person.standing is Standing.DORMANT or not account.active
    return (
        account.active
        and person.profile.without(rules.abilities.set_once).is_met_by(account.profile)
        and not to_enroll(person, link, rules.assignments)
        and not _to_remove(person, link, rules)
        and not (snapshot.training.completions and any(_to_renew(person, link, snapshot)))
    )


def diff(person: Person, match: Match, snapshot: Snapshot) -> Change | Problem | None:
    before, link, rules = match.account, match.link, snapshot.rules
    active = person.standing is Standing.ACTIVE
    if before is None:
        return _creation(person, snapshot) if active else None

    if (
        link
        and not match.how_found
        and link.account == before
        and is_up_to_date(person, link, snapshot)
    ):
        return None
    if active:
        after = rules.abilities.updated(before, person.profile)
        if not before.active and (missing := _missing(after, rules)):
            return missing
    else:
        after = replace(before, active=before.active and person.standing is Standing.DORMANT)
    enroll = to_enroll(person, link, rules.assignments)
    assigned = {item.content for item in enroll}
    renewals = _to_renew(person, link, snapshot) if link else Renewals()
    change = Change(
        person.id,
        person.row_numbers,
        before,
        after,
        why="",
        enroll=(*enroll, *(it for it in renewals.enroll if it.content not in assigned)),
        remove=_to_remove(person, link, rules) if active and link else (),
        reenroll=renewals.reenroll,
        links=bool(match.how_found),
        replaces=match.replaces,
    )
    if change.is_empty:
        return None
    if active and _is_a_stranger(person, match, before):
        return _recycled_id(person, before)
    if link:
        edited = {*link.account.differences(before), *(link.edited if active else ())}
        if match.how_found:  # Under a new id the roster sets every field, but a suspension stands.
            edited &= {"status"} if active else set()
        change = replace(change, by_hand=tuple(name for name in change.fields if name in edited))
        if (
            not active
            and "external_id" in edited
            and not before.profile.named_like(link.account.profile)
        ):
            return _reassigned(person, before)
        if change.by_hand and rules.policy.manual_changes == "hold":
            return _changed_by_hand(change, before)
    return replace(change, why=_why(change, person, match))


def doubtful(email: str) -> Problem:
    return Problem(
        Cause.DOUBTFUL_MATCH,
        f"the account {email} may be theirs, so no other is made.",
        "Write yes or no in adopt's file of doubtful pairs, and hand it back with --decisions. "
        "For one person, `link` says yes and `done` says no.",
    )


def _creation(person: Person, snapshot: Snapshot) -> Change | Problem:
    if email := snapshot.stored.doubts.get(person.id):
        return doubtful(email)
    rules, account = snapshot.rules, Account("", True, person.profile)
    blind = rules.abilities.reads is Reads.NOTHING
    why = "create, or link if it exists" if blind else f"{person.why}, and has no account"
    enroll = to_enroll(person, None, rules.assignments)
    return _missing(account, rules) or Change(
        person.id, person.row_numbers, None, account, why, enroll
    )


def _missing(account: Account, rules: Rules) -> Problem | None:
    blank = (name for name in rules.abilities.needs if not account.value(name))
    return _MISSING.get(next(blank, ""))


def _to_remove(person: Person, link: Link, rules: Rules) -> tuple[Assigned, ...]:
    keep = rules.policy.unassigned_content == "keep"
    return () if keep else no_longer_assigned(person, link, rules.assignments)


def _to_renew(person: Person, link: Link, snapshot: Snapshot) -> Renewals:
    assignments = snapshot.rules.assignments
    return due_for_renewal(person, link, snapshot.training, assignments, snapshot.today)


def _is_a_stranger(person: Person, match: Match, account: Account) -> bool:
    """Whether their HR id is all that makes the account theirs."""
    if match.how_found:
        by_id = account.profile.external_id == person.id and not match.vouched
        return by_id and not account.active and not may_own(person.profile, account)
    if not match.link or match.link.vouched:
        return False
    return not any(may_own(person.profile, each) for each in (account, match.link.account))


def _recycled_id(person: Person, account: Account) -> Problem:
    return Problem(
        Cause.NAME_MISMATCH,
        f"this id's {'' if account.active else 'closed '}account may be someone else's: it is that "
        f"of {quoted(account.profile.name)}, {account.profile.email}.",
        f"If it is the same person, run `{command('link', person.id, account.id)}`. If not, have "
        "HR give this person an id of their own.",
    )


def _reassigned(person: Person, account: Account) -> Problem:
    return Problem(
        Cause.CHANGED_BY_HAND,
        f"they have left, but their account is now in the name of {quoted(account.profile.name)}.",
        "If it is someone else's now, `link` it to them or add this id to policy.ignore. "
        f"To have it deactivated, run `{command('link', person.id, account.id)}`.",
    )


def _changed_by_hand(change: Change, account: Account) -> Problem:
    if change.action is Action.REACTIVATE and "status" in change.by_hand:
        return Problem(
            Cause.CHANGED_BY_HAND,
            "someone deactivated the account on the platform, and the roster has them as active.",
            "If they should be suspended, tell HR. To lift it, reactivate the account there, or "
            f"run `{command('link', change.person, account.id)}`.",
        )
    return Problem(
        Cause.CHANGED_BY_HAND,
        f"someone changed {listed(change.by_hand)} on the platform, and the roster disagrees.",
        f"Make HR and the platform agree, or run `{command('link', change.person, account.id)}` "
        "to let the roster win.",
    )


def _why(change: Change, person: Person, match: Match) -> str:
    assigned = [item for item in change.enroll if item in person.assigned]
    reasons = [match.how_found] if match.how_found else []
    if "status" in change.fields:
        reasons.append(person.why)
    elif not reasons and (change.fields or assigned or change.remove):
        reasons.append("the roster differs" if change.fields else "their assignments changed")
    if change.reenroll or len(assigned) < len(change.enroll):
        reasons.append("their training is due for renewal")
    if change.by_hand:
        reasons.append(f"overwrites {listed(change.by_hand)}, changed by hand on the platform")
    return "; ".join(reasons)
