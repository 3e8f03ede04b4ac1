"""All of tonight's concerns, each with the day on which it began."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sync.model import Change, Concern, ConcernKind, ItemType, Person, Plan, Row, Untied
from sync.planning.concerns import access, training
from sync.planning.concerns.assignments import concerns_about_assignments
from sync.planning.concerns.dates import concerns_about_dates
from sync.planning.concerns.rows import concerns_about_rows
from sync.planning.concerns.wording import SHOWN_DAYS
from sync.planning.snapshot import Snapshot

_ORDER = {kind: place for place, kind in enumerate(ConcernKind)}


def concerns_without_a_plan(
    snapshot: Snapshot, untied: list[Untied], changes: Iterable[Change] = ()
) -> Iterator[Concern]:
    """Those that the roster, the config and the state show, with no account read."""
    yield from access.lost_state(snapshot)
    yield from concerns_about_dates(snapshot)
    yield from concerns_about_rows(snapshot)
    yield from concerns_about_assignments(snapshot)
    yield from training.late_people(snapshot, changes)
    if snapshot.everyone:
        yield from training.quiet_receiver(snapshot)
        yield from training.unreadable_events(snapshot)
        yield from training.nobodys_completions(untied)


def mindful_of_steps(concerns: Iterable[Concern], steps: Iterable[Change]) -> Iterator[Concern]:
    waiting = {step.person for step in steps}
    caution = " `done` with their id also records a manual step of theirs, so take that first."
    return (replace(it, fix=it.fix + caution) if it.person in waiting else it for it in concerns)


def concerns_of(
    plan: Plan,
    snapshot: Snapshot,
    claims: Mapping[str, Row],
    held: Iterable[Person],
    untied: list[Untied],
) -> Iterator[Concern]:
    changes = (*plan.changes, *plan.findings.steps)
    yield from concerns_without_a_plan(snapshot, untied, plan.changes)
    yield from access.leavers_kept_open(snapshot, claims, held)
    yield from access.surprises(snapshot, plan)
    if "max_resets" not in (alarm.guard for alarm in plan.alarms):
        yield from training.early_renewals(snapshot, changes)


def dated(concerns: Iterable[Concern], snapshot: Snapshot) -> tuple[list[Concern], list[Concern]]:
    """Those to show and those that are acknowledged, with any from the past week that stand."""
    today, items = snapshot.today, snapshot.stored.open_items
    selected = {person.id for person in snapshot.selected} if not snapshot.everyone else None
    found = {
        item.key: item.as_concern()
        for item in items.values()
        if item.until
        and 0 <= (item.until - today).days < SHOWN_DAYS
        and (selected is None or item.person in selected)
    }
    found |= {(ItemType.CONCERN, each.kind, each.subject): each for each in concerns}
    shown: list[Concern] = []
    acknowledged: list[Concern] = []
    for key, concern in sorted(found.items(), key=lambda it: (_ORDER[it[1].kind], it[1].subject)):
        item = items.get(key)
        silenced = item and item.acknowledged and item.covers(concern.stake)
        since = min(item.since, today) if item else today
        (acknowledged if silenced else shown).append(replace(concern, since=since))
    return shown, acknowledged
