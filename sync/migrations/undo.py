"""The `undo` plan: which parts of a run can be reversed, and how."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from sync.model import (
    Account,
    Assigned,
    Cause,
    Change,
    Draft,
    Findings,
    HoldReason,
    Link,
    LiveReads,
    PastChange,
    Training,
    Unanswered,
    Verdict,
    WarningProblem,
)
from sync.model.problems.holds.accounts import AccountNotRead, LaterEvent, UndoOutOfDate
from sync.model.problems.warnings import (
    CannotBeUndone,
    Irreversible,
    ProgressMayBeLost,
    UndoWillBeRedone,
)
from sync.planning.email_conflicts import hold_blocked, resolve_email_conflicts
from sync.planning.finish_plan import finish_plan
from sync.planning.people import People
from sync.planning.snapshot import Snapshot
from sync.training.assignments import Assignments


def reversible(past: Sequence[PastChange], people: People) -> dict[str, PastChange]:
    """By account id. A change that failed or was cut short may have been made in part."""
    found = {}
    for each in past:
        link = people.links.get(each.change.person)
        account = each.account or (link.account.id if link and link.created else "")
        owner = people.owners.get(account)
        if account and each.verdict is not Verdict.ALREADY_DONE and owner not in people.ignored:
            found[account] = each
    return found


def plan_undo(
    past: Sequence[PastChange],
    changed_later: Collection[str],
    snapshot: Snapshot,
    live: LiveReads,
) -> Draft:
    """`changed_later` has the accounts that later runs have written to."""
    people, training = snapshot.people, snapshot.training
    reversals: dict[str, Change] = {}
    holds = []
    for id, each in reversible(past, people).items():
        result = _undo_change(
            each,
            live.by_id[id],
            changed_later=id in changed_later,
            people=people,
            assignments=snapshot.rules.assignments,
            training=training,
        )
        if isinstance(result, Change):
            reversals[result.person] = result
        elif result and (each.verdict is Verdict.DONE or result.cause is Cause.UNANSWERED):
            holds.append(replace(each.change, rows=()).held(result))

    known = (*(link.account for link in people.links.values()), *live.by_id.values())
    latest = {each.id: each for each in known if isinstance(each, Account)}
    addresses = LiveReads(by_address={each.profile.address: each for each in latest.values()})
    resolved = hold_blocked(resolve_email_conflicts(reversals, addresses, people=()))
    changes = [each for each in resolved.values() if isinstance(each, Change)]
    holds += [
        reversals[id].held(each) for id, each in resolved.items() if isinstance(each, HoldReason)
    ]
    return finish_plan(
        snapshot,
        live,
        changes=changes,
        holds=holds,
        warnings=_warnings(past, changes, training),
        findings=Findings(),
    )


def _undo_change(
    past: PastChange,
    live: Account | Unanswered | None,
    *,
    changed_later: bool,
    people: People,
    assignments: Assignments,
    training: Training,
) -> Change | HoldReason | None:
    change = past.change
    if isinstance(live, Unanswered):
        return AccountNotRead(error=live.reason)
    if live is None:
        return UndoOutOfDate(event=LaterEvent.ACCOUNT_DELETED)
    owner = people.owners.get(live.id, "")
    link = people.links.get(owner)
    if link is None or owner not in (change.person, change.replaces):
        return UndoOutOfDate(event=LaterEvent.LINKED_TO_ANOTHER)

    why = f"undoes run {past.run}, which said: {change.why}"
    if change.before is None:
        reversal = Change(
            owner, (), live, replace(live, active=live.active and not link.created), why
        )
        edited = change.after.profile.unmet_by(live.profile)
    else:
        reversal = _undo_update(
            change,
            live,
            link,
            owner,
            why,
            people=people,
            assignments=assignments,
            training=training,
        )
        as_left = set(live.differences(change.after))
        edited = tuple(name for name in live.differences(change.before) if name in as_left)
    if not (reversal.fields or reversal.enroll or reversal.remove or reversal.links or edited):
        return None
    if edited:
        return UndoOutOfDate(event=LaterEvent.FIELDS_EDITED, fields=edited)
    return UndoOutOfDate(event=LaterEvent.RUN_CHANGED_ACCOUNT) if changed_later else reversal


def _undo_update(
    change: Change,
    live: Account,
    link: Link,
    owner: str,
    why: str,
    *,
    people: People,
    assignments: Assignments,
    training: Training,
) -> Change:
    assert change.before is not None
    enrolled = link.enrolled | link.unsure
    # An enrolment is removed only if it is known that they didn't have that content before.
    added = {item.content for item in change.enroll if item.decisive} & enrolled
    # Removing content may take its progress along, so none goes that has been completed.
    completed = {
        each
        for each in assignments.with_their_courses(added)
        if training.completed(live.id, each.id)
    }
    added -= completed
    removals = (Assigned(each, "the run enrolled them") for each in sorted(added))
    former = change.replaces if change.replaces not in people.links else ""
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


def _warnings(
    past: Sequence[PastChange], reversals: Sequence[Change], training: Training
) -> Iterator[WarningProblem]:
    if reversals:
        yield UndoWillBeRedone()
    counts: Counter[Irreversible] = Counter()
    for each in past:
        if each.verdict is Verdict.DONE:
            counts.update(_irreversible_parts(each.change, training))
    for what in Irreversible:
        if counts[what]:
            yield CannotBeUndone(what=what, count=counts[what])
    if any(change.enroll for change in reversals):
        yield ProgressMayBeLost()


def _irreversible_parts(change: Change, training: Training) -> Iterator[Irreversible]:
    """Yields one value for each thing that a change did and that can't be reversed."""
    for _ in change.reenroll:
        yield Irreversible.RESET
    if change.before is None:
        yield Irreversible.NEW_ACCOUNT
        return
    for item in change.enroll:
        if not item.decisive:
            yield Irreversible.DOUBTFUL_ENROLMENT
        elif training.completed(change.after.id, item.content.id):
            yield Irreversible.COMPLETED_ENROLMENT
    for item in change.remove:
        if not item.decisive:
            yield Irreversible.DOUBTFUL_REMOVAL
    if change.links and not change.replaces:
        yield Irreversible.NEW_LINK
