"""The last step of every kind of plan: order, guards, and what the platform can't do."""

from __future__ import annotations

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
    Observed,
    Origin,
    Plan,
    Reads,
)
from sync.planning.census import Census
from sync.planning.guards import check_guards
from sync.planning.steps import with_withdrawals

_RANK = {action: place for place, action in enumerate(Action)}


def assemble(
    census: Census,
    observed: Observed,
    origin: Origin,
    changes: Iterable[Change],
    holds: Iterable[Hold],
    warnings: Iterable[str],
    findings: Findings,
) -> Plan:
    abilities = census.rules.abilities
    wanted = sorted(
        (_with_hindsight(_with_revocations(change, census), census) for change in changes),
        key=lambda change: (_RANK[change.action], change.person),
    )
    managed = _managed(census, wanted)
    divided = [abilities.divide(change) for change in wanted]
    possible = sorted(
        (change for change, _ in divided if not change.is_empty),
        key=lambda change: _RANK[change.action],
    )
    still_there = [id for id in findings.steps_ended if not _is_gone(id, findings, census)]
    steps = with_withdrawals((step for _, step in divided if step), still_there, census.memory)
    manual = (step.held(step.as_manual_step()) for step in steps)
    # A one-off plan and the roster can ask for the same step.
    holds = {(hold.person or hold.rows, hold.message): hold for hold in (*holds, *manual)}.values()
    vanished = sum(census.memory.links[census.owners[id]].account.active for id in findings.gone)
    answers = (*observed.by_id.values(), *observed.by_address.values())
    read = {answer.id for answer in answers if isinstance(answer, Account)}
    return Plan(
        origin=origin,
        changes=tuple(possible),
        holds=tuple(sorted(holds, key=lambda hold: (hold.cause, hold.person, hold.rows))),
        # Manual steps count, or a bad export would have a human lock everyone out.
        alarms=check_guards(wanted, vanished, managed, census.rules.guards),
        warnings=(*warnings, *_path_warnings(wanted, census)),
        people=len(census.on_roster) + len(census.strays),
        managed=managed,
        read_live=0 if abilities.reads is Reads.NOTHING else len(read),
        requests=sum(map(abilities.requests, possible)),
        locations=census.rules.locations,
        findings=replace(findings, steps=steps),
    )


def _is_gone(person: str, findings: Findings, census: Census) -> bool:
    link = census.memory.links.get(person)
    return link is None or link.account.id in findings.gone


def _link_of(change: Change, census: Census) -> Link | None:
    """What the state knows of the very account that the change is to."""
    link = census.memory.links.get(change.replaces or change.person)
    return link if link and link.account.id == change.after.id else None


def _with_revocations(change: Change, census: Census) -> Change:
    """Where an account can't be closed, a leaver loses what this tool granted."""
    rules = census.rules
    if rules.abilities.leaving is not Leaving.REVOKE or change.action is not Action.DEACTIVATE:
        return change
    link = _link_of(change, census)
    granted = link.enrolled | link.unsure if link else frozenset()
    if not (link and link.created):
        # From before this state's time, anything that the rules grant may have come from us.
        granted |= {content for rule in rules.assignments for content in rule.content}
    return replace(
        change, remove=tuple(Assigned(each, "they have left") for each in sorted(granted))
    )


def _with_hindsight(change: Change, census: Census) -> Change:
    """Marks the enrolments and removals that are known to make a difference."""
    link = _link_of(change, census)
    if not link or not (change.enroll or change.remove):
        return change
    had = census.rules.with_their_courses(link.enrolled | link.unsure)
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


def _managed(census: Census, changes: Sequence[Change]) -> int:
    active = {
        link.account.id
        for id, link in census.memory.links.items()
        if link.account.active and id not in census.ignored
    }
    return len(
        active.union(each.before.id for each in changes if each.before and each.before.active)
    )


def _path_warnings(changes: Sequence[Change], census: Census) -> Iterator[str]:
    content = {item.content for change in changes for item in (*change.remove, *change.reenroll)}
    for path in sorted(filter(census.rules.lacks_courses, content)):
        yield (
            f"The courses of {path} are not known, so they stay as they are. "
            "List them under learning_paths."
        )
