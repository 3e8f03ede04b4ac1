"""The last step of every kind of plan: sort, count for the guards, split off manual steps."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sync.model import (
    Account,
    Action,
    Assigned,
    Change,
    Findings,
    Hold,
    Leaving,
    Link,
    LiveReads,
    PersonBaseline,
    Plan,
    Reads,
)
from sync.planning.guards import tripped_guards
from sync.planning.manual_steps import with_withdrawals
from sync.planning.snapshot import Snapshot

_RANK = {action: place for place, action in enumerate(Action)}


def finish_plan(
    snapshot: Snapshot,
    live: LiveReads,
    changes: Iterable[Change],
    holds: Iterable[Hold],
    warnings: Iterable[str],
    findings: Findings,
) -> Plan:
    abilities = snapshot.rules.abilities
    wanted = sorted(
        (_with_undo_marks(_with_revocations(change, snapshot), snapshot) for change in changes),
        key=lambda change: (_RANK[change.action], change.person),
    )
    managed = _managed(snapshot, wanted)
    divided = [abilities.divide(change) for change in wanted]
    possible = sorted(
        (change for change, _ in divided if not change.is_empty),
        key=lambda change: _RANK[change.action],
    )
    still_there = [id for id in findings.steps_ended if not _is_gone(id, findings, snapshot)]
    steps = with_withdrawals((step for _, step in divided if step), still_there, snapshot.stored)
    manual = (step.held(step.as_manual_step()) for step in steps)
    # A one-off plan and the roster can ask for the same step.
    holds = {
        (hold.person or (hold.place, hold.rows), hold.message): hold for hold in (*holds, *manual)
    }.values()
    vanished = sum(
        snapshot.stored.links[snapshot.owners[id]].account.active for id in findings.gone
    )
    answers = (*live.by_id.values(), *live.by_address.values())
    read = {answer.id for answer in answers if isinstance(answer, Account)}
    return Plan(
        origin=snapshot.origin,
        changes=tuple(possible),
        holds=tuple(sorted(holds, key=lambda hold: (hold.cause, hold.person, hold.rows))),
        # Manual steps count, or a bad export would have a human lock everyone out.
        alarms=tuple(tripped_guards(wanted, vanished, managed, snapshot)),
        warnings=(*warnings, *_path_warnings(wanted, snapshot)),
        people=len(snapshot.on_roster) + len(snapshot.without_id),
        managed=managed,
        read_live=0 if abilities.reads is Reads.NOTHING else len(read),
        requests=sum(map(abilities.requests, possible)),
        locations=snapshot.rules.locations,
        findings=replace(findings, steps=steps, people=dict(_no_longer_required(wanted, snapshot))),
    )


def _is_gone(person: str, findings: Findings, snapshot: Snapshot) -> bool:
    link = snapshot.stored.links.get(person)
    return link is None or link.account.id in findings.gone


def _link_of(change: Change, snapshot: Snapshot) -> Link | None:
    """What the state knows of the very account that the change is to."""
    link = snapshot.stored.links.get(change.replaces or change.person)
    return link if link and link.account.id == change.after.id else None


def _with_revocations(change: Change, snapshot: Snapshot) -> Change:
    """Where an account can't be closed, a leaver loses what this tool granted."""
    rules = snapshot.rules
    if rules.abilities.leaving is not Leaving.REVOKE or change.action is not Action.DEACTIVATE:
        return change
    link = _link_of(change, snapshot)
    granted = link.enrolled | link.unsure if link else frozenset()
    if not (link and link.created):
        # From before this state's time, anything that the rules grant may have come from us.
        granted |= rules.assignments.content
    return replace(
        change, remove=tuple(Assigned(each, "they have left") for each in sorted(granted))
    )


def _with_undo_marks(change: Change, snapshot: Snapshot) -> Change:
    """Marks the enrolments and removals that are known to make a difference."""
    link = _link_of(change, snapshot)
    if not link or not (change.enroll or change.remove):
        return change
    had = snapshot.rules.assignments.with_their_courses(link.enrolled | link.unsure)
    return replace(
        change,
        enroll=tuple(
            replace(item, decisive=link.created and item.content not in had)
            for item in change.enroll
        ),
        remove=tuple(
            replace(
                item, decisive=item.content in link.enrolled, pinned=item.content in link.pinned
            )
            for item in change.remove
        ),
    )


def _no_longer_required(
    changes: Sequence[Change], snapshot: Snapshot
) -> Iterator[tuple[str, PersonBaseline]]:
    """Content that a human has removed comes back only if a rule can be seen to match."""
    for change in changes if snapshot.origin.command != "plan" else ():
        baseline = snapshot.stored.people.get(change.replaces or change.person)
        if baseline and change.remove:
            gone = {item.content for item in change.remove}
            ids = {content.id for content in gone}
            giving = {
                rule.name for rule in snapshot.rules.assignments.rules if gone & {*rule.content}
            }
            rules = tuple(name for name in baseline.rules if name not in giving)
            required = tuple(each for each in baseline.required if each.content not in ids)
            yield change.person, baseline._replace(rules=rules, required=required)


def _managed(snapshot: Snapshot, changes: Sequence[Change]) -> int:
    active = {
        link.account.id
        for id, link in snapshot.stored.links.items()
        if link.account.active and id not in snapshot.ignored
    }
    return len(
        active.union(each.before.id for each in changes if each.before and each.before.active)
    )


def _path_warnings(changes: Sequence[Change], snapshot: Snapshot) -> Iterator[str]:
    content = {item.content for change in changes for item in (*change.remove, *change.reenroll)}
    for path in sorted(filter(snapshot.rules.assignments.lacks_courses, content)):
        yield (
            f"The courses of {path} are not known, so they stay as they are. "
            "List them under learning_paths."
        )
