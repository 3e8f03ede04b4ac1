"""The `undo` plan: which parts of a run can be reversed, and how."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from sync.model import (
    Account,
    Assigned,
    Cause,
    Change,
    Findings,
    Link,
    LiveReads,
    PastChange,
    Plan,
    Problem,
    Training,
    Unanswered,
    Verdict,
)
from sync.planning.email_conflicts import hold_blocked, resolve_email_conflicts
from sync.planning.finish_plan import finish_plan
from sync.planning.matching import unanswered_problem
from sync.planning.snapshot import Snapshot
from sync.text import counted, listed


def reversible(past: Sequence[PastChange], snapshot: Snapshot) -> dict[str, PastChange]:
    """By account id. A change that failed or was cut short may have been made in part."""
    found = {}
    for each in past:
        link = snapshot.stored.links.get(each.change.person)
        account = each.account or (link.account.id if link and link.created else "")
        owner = snapshot.owners.get(account)
        if account and each.verdict is not Verdict.ALREADY_DONE and owner not in snapshot.ignored:
            found[account] = each
    return found


def plan_undo(
    past: Sequence[PastChange],
    changed_later: Collection[str],
    snapshot: Snapshot,
    live: LiveReads,
) -> Plan:
    """`changed_later` has the accounts that later runs have written to."""
    reversals: dict[str, Change] = {}
    holds = []
    for id, each in reversible(past, snapshot).items():
        result = _undo_change(each, live.by_id[id], id in changed_later, snapshot)
        if isinstance(result, Change):
            reversals[result.person] = result
        elif result and (each.verdict is Verdict.DONE or result.cause is Cause.UNANSWERED):
            holds.append(replace(each.change, rows=()).held(result))

    known = (*(link.account for link in snapshot.stored.links.values()), *live.by_id.values())
    latest = {each.id: each for each in known if isinstance(each, Account)}
    addresses = LiveReads(by_address={each.profile.address: each for each in latest.values()})
    resolved = hold_blocked(resolve_email_conflicts(reversals, addresses, people=()))
    changes = [each for each in resolved.values() if isinstance(each, Change)]
    holds += [
        reversals[id].held(each) for id, each in resolved.items() if isinstance(each, Problem)
    ]
    return finish_plan(
        snapshot, live, changes, holds, _warnings(past, changes, snapshot.training), Findings()
    )


def _undo_change(
    past: PastChange, live: Account | Unanswered | None, changed_later: bool, snapshot: Snapshot
) -> Change | Problem | None:
    change = past.change
    if isinstance(live, Unanswered):
        return unanswered_problem(live)
    if live is None:
        return _changed("the account has been deleted")
    owner = snapshot.owners.get(live.id, "")
    link = snapshot.stored.links.get(owner)
    if link is None or owner not in (change.person, change.replaces):
        return _changed("the account has been linked to someone else")

    why = f"undoes run {past.run}, which said: {change.why}"
    if change.before is None:
        reversal = Change(
            owner, (), live, replace(live, active=live.active and not link.created), why
        )
        edited = change.after.profile.unmet_by(live.profile)
    else:
        reversal = _undo_update(change, live, link, owner, why, snapshot)
        as_left = set(live.differences(change.after))
        edited = tuple(name for name in live.differences(change.before) if name in as_left)
    if not (reversal.fields or reversal.enroll or reversal.remove or reversal.links or edited):
        return None
    if edited:
        return _changed(f"{listed(edited)} changed")
    return _changed("a later run has changed the account") if changed_later else reversal


def _undo_update(
    change: Change, live: Account, link: Link, owner: str, why: str, snapshot: Snapshot
) -> Change:
    assert change.before is not None
    enrolled, assignments = link.enrolled | link.unsure, snapshot.rules.assignments
    # An enrolment is removed only if it is known that they didn't have that content before.
    added = {item.content for item in change.enroll if item.decisive} & enrolled
    # Removing content may take its progress along, so none goes that has been completed.
    completed = {
        each
        for each in assignments.with_their_courses(added)
        if snapshot.training.completed(live.id, each.id)
    }
    added -= completed
    removals = (Assigned(each, "the run enrolled them") for each in sorted(added))
    former = change.replaces if change.replaces not in snapshot.stored.links else ""
    return Change(
        former or owner,
        (),
        live,
        change.before,
        why,
        enroll=tuple(
            Assigned(item.content, "the run removed it", pinned=item.pinned)
            for item in change.remove
            if item.decisive and item.content not in link.enrolled
        ),
        remove=assignments.with_courses(removals, sparing=(enrolled - added) | completed),
        links=bool(former),
        replaces=owner if former else "",
    )


def _changed(what: str) -> Problem:
    return Problem(
        Cause.CHANGED_SINCE_RUN,
        f"since that run, {what}.",
        "See `roster-sync explain` for what happened, and put it right in HR or on the platform.",
    )


def _warnings(
    past: Sequence[PastChange], reversals: Sequence[Change], training: Training
) -> Iterator[str]:
    if reversals:
        yield "Mend the roster or the config first, or the next run does it all again."
    done = [each.change for each in past if each.verdict is Verdict.DONE]
    existing = [change for change in done if change.before]
    limits = {
        "can be deactivated, but not deleted": ("new account", len(done) - len(existing)),
        "can't be undone: the progress is gone": (
            "re-enrolment",
            sum(len(c.reenroll) for c in done),
        ),
        "can't be undone, since the person may have had that content before": (
            "enrolment",
            sum(not item.decisive for change in existing for item in change.enroll),
        ),
        "can't be undone, since the person may never have had that content": (
            "removal",
            sum(not item.decisive for change in existing for item in change.remove),
        ),
        "will stay, having been completed since": (
            "enrolment",
            sum(
                item.decisive and bool(training.completed(change.after.id, item.content.id))
                for change in existing
                for item in change.enroll
            ),
        ),
        "will stay in the state": ("new link", sum(c.links and not c.replaces for c in existing)),
    }
    for limit, (noun, count) in limits.items():
        if count:
            yield f"{counted(count, noun)} {limit}."
    if any(change.enroll for change in reversals):
        yield "Content that is put back may have lost its progress."
