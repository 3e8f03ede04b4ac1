"""The last step of every kind of plan: order, guards, and what an undo will need to know."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sync.model import Account, Action, Change, Findings, Hold, Observed, Origin, Plan
from sync.planning.census import Census
from sync.planning.guards import check_guards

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
    changes = sorted(
        (_with_hindsight(change, census) for change in changes),
        key=lambda change: (_RANK[change.action], change.person),
    )
    managed = _managed(census, changes)
    answers = (*observed.by_id.values(), *observed.by_address.values())
    return Plan(
        origin=origin,
        changes=tuple(changes),
        holds=tuple(sorted(holds, key=lambda hold: (hold.cause, hold.person, hold.rows))),
        alarms=check_guards(changes, managed, census.rules.guards),
        warnings=(*warnings, *_path_warnings(changes, census)),
        people=len(census.on_roster) + len(census.strays),
        managed=managed,
        read_live=len({answer.id for answer in answers if isinstance(answer, Account)}),
        locations=census.rules.locations,
        findings=findings,
    )


def _with_hindsight(change: Change, census: Census) -> Change:
    """Marks the enrolments and removals that are known to make a difference."""
    link = census.memory.links.get(change.replaces or change.person)
    if not (change.enroll or change.remove) or not link or link.account.id != change.after.id:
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
