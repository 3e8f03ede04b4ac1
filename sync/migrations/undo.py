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
    """Returns those of a run's changes that may need reversing, by account id.

    They include changes that failed or were cut short, because those may have been made in part.
    People whom the config says to leave alone are left out.
    """
    found = {}
    for past_change in past:
        account = past_change.account
        link = people.links.get(past_change.change.person)
        # A create whose outcome was learnt only later has no account id in the history.
        if not account and link and link.created:
            account = link.account.id
        if not account or past_change.verdict is Verdict.ALREADY_DONE:
            continue
        if people.owners.get(account) not in people.ignored:
            found[account] = past_change
    return found


def plan_undo(
    past: Sequence[PastChange],
    changed_later: Collection[str],
    snapshot: Snapshot,
    live: LiveReads,
) -> Draft:
    """Returns the plan that reverses the `past` changes, which are those of one run.

    `changed_later` has the ids of the accounts that later runs have written to.
    """
    people, training = snapshot.people, snapshot.training
    reversals: dict[str, Change] = {}
    holds = []
    for id, past_change in reversible(past, people).items():
        result = _undo_change(
            past_change,
            live.by_id[id],
            changed_later=id in changed_later,
            people=people,
            assignments=snapshot.rules.assignments,
            training=training,
        )
        if isinstance(result, Change):
            reversals[result.person] = result
        elif result and (past_change.verdict is Verdict.DONE or result.cause is Cause.UNANSWERED):
            holds.append(replace(past_change.change, rows=()).held(result))

    addresses = _known_addresses(people, live)
    resolved = hold_blocked(resolve_email_conflicts(reversals, addresses, people=()))
    changes = []
    for person, resolution in resolved.items():
        if isinstance(resolution, Change):
            changes.append(resolution)
        elif isinstance(resolution, HoldReason):
            holds.append(reversals[person].held(resolution))
    return finish_plan(
        snapshot,
        live,
        changes=changes,
        holds=holds,
        warnings=_warnings(past, changes, training),
        findings=Findings(),
    )


def _known_addresses(people: People, live: LiveReads) -> LiveReads:
    """Returns every known account by its email, as just read or else as the state has it."""
    accounts = {link.account.id: link.account for link in people.links.values()}
    for account in live.by_id.values():
        if isinstance(account, Account):
            accounts[account.id] = account
    return LiveReads(by_address={account.profile.address: account for account in accounts.values()})


def _undo_change(
    past: PastChange,
    live: Account | Unanswered | None,
    *,
    changed_later: bool,
    people: People,
    assignments: Assignments,
    training: Training,
) -> Change | HoldReason | None:
    """Returns the change that reverses a past change, or the reason why it can't be reversed now.

    Returns `None` if there is nothing to reverse. `live` is the account as it was just read.
    `changed_later` says that a later run has changed the account too. `training` has the
    completions, since a completed course is never removed.
    """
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
        # An account can't be deleted, so it is closed instead, provided that this program made it.
        after = replace(live, active=False) if link.created else live
        reversal = Change(person=owner, rows=(), before=live, after=after, why=why)
        edited = change.after.profile.unmet_by(live.profile)
    else:
        reversal = _undo_update(
            change,
            live,
            link=link,
            owner=owner,
            why=why,
            people=people,
            assignments=assignments,
            training=training,
        )
        # A field has been edited if it is neither as the run found it nor as the run left it.
        unlike_after = set(live.differences(change.after))
        edited = tuple(name for name in live.differences(change.before) if name in unlike_after)
    if edited:
        return UndoOutOfDate(event=LaterEvent.FIELDS_EDITED, fields=edited)
    if reversal.is_empty:
        return None
    if changed_later:
        return UndoOutOfDate(event=LaterEvent.RUN_CHANGED_ACCOUNT)
    return reversal


def _undo_update(
    change: Change,
    live: Account,
    *,
    link: Link,
    owner: str,
    why: str,
    people: People,
    assignments: Assignments,
    training: Training,
) -> Change:
    """Returns the change that reverses a past run's `change` to an account that already existed.

    `live` is the account as it was just read, `link` is the state's record of it, and `owner` is
    the HR id that it belongs to now. `why` is the reason to show in the plan. A course that
    `training` shows as completed is never removed.
    """
    assert change.before is not None
    enrolled = link.enrolled | link.unsure
    # An enrolment is removed only if it is known that the person lacked that content before.
    added = {item.content for item in change.enroll if item.decisive} & enrolled
    # Removing content may delete its progress, so completed content is never removed.
    completed = {
        each
        for each in assignments.with_their_courses(added)
        if training.completed(live.id, each.id)
    }
    added -= completed
    removals = (Assigned(each, "the run enrolled them") for each in sorted(added))
    # If the run moved the account from another HR id, it goes back, unless that id has an account.
    former = change.replaces if change.replaces not in people.links else ""
    return Change(
        person=former or owner,
        rows=(),
        before=live,
        after=change.before,
        why=why,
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
    """Yields warnings about what undoing a run can't reverse, and about its side effects.

    `past` has the run's changes, and `reversals` the changes that undo them. The side effects are
    that the next run may make the changes again, and that a course which is put back may have lost
    its progress.
    """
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
