"""`report`: who is trained."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cache
from pathlib import Path

from sync.config import Config
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.model import Feed, Person, Progress, Standing, Trainee, TrainingReport
from sync.planning.snapshot import Scope, Snapshot
from sync.python_gc import collector_paused
from sync.runtime import Runtime
from sync.state import open_state
from sync.text import counted, listed
from sync.training.progress import RANK, requirements_of

QUIET_DAYS = 14
"""Without an event, before the report wonders about the receiver."""


def report(config: Config, runtime: Runtime, roster: Path | None) -> TrainingReport:
    """From the roster, the catalog and the state. It reads no account."""
    inputs = read_inputs(config, runtime, roster)
    with open_state(config.state, None, dry_run=True) as state, collector_paused():
        snapshot = load_snapshot(state, inputs, Scope(), "report")
        return _report(snapshot, state.completions.feed(), state.holds.messages())


def _report(snapshot: Snapshot, feed: Feed, holds: Mapping[str, str]) -> TrainingReport:
    """`holds` has the messages of the latest run's holds, by person id."""
    names, now = snapshot.rules.locations, snapshot.origin.made_at
    named = cache(lambda ids: tuple(sorted(names.get(id, id) for id in ids)))
    active = [
        person
        for person in (*snapshot.selected, *snapshot.selected_without_id)
        # Of a row that can't be read, nobody can say that it is a leaver's.
        if person.standing is Standing.ACTIVE or any(row.identity_problems for row in person.rows)
    ]
    trainees = [
        _trainee(person, snapshot, named(_locations(person)), holds)
        for person in active
        if person.assigned or person.problem
    ]
    trainees.sort(
        key=lambda each: (
            RANK[each.progress],
            each.person.profile.last_name.lower(),
            each.person.id,
        )
    )
    unassigned = [person for person in active if not person.assigned and not person.problem]
    return TrainingReport(
        now,
        snapshot.origin.roster,
        tuple(trainees),
        feed,
        tuple(_warnings(feed, unassigned, snapshot, now)),
    )


def _locations(person: Person) -> frozenset[str]:
    """From the rows, since a profile has no location on a platform that has none."""
    return frozenset(location for job in person.jobs for location in job.profile.locations)


def _warnings(
    feed: Feed, unassigned: list[Person], snapshot: Snapshot, now: datetime
) -> Iterator[str]:
    if feed.last_event is None:
        yield "No event has ever arrived, so people may have completed more than this shows."
    elif (days := (now - feed.last_event).days) >= QUIET_DAYS:
        yield f"No event has arrived for {days:,} days. Check `events serve` or `import`."
    if feed.unattributed:
        yield f"{counted(feed.unattributed, 'completion')} can't be tied to a managed account."
    if unassigned:
        yield f"Not counted, since no assignment rule matches them: {listed(unassigned, most=5)}."
    if snapshot.ignored:
        yield f"Not counted, being in policy.ignore: {listed(sorted(snapshot.ignored), most=5)}."


def _trainee(
    person: Person, snapshot: Snapshot, locations: tuple[str, ...], holds: Mapping[str, str]
) -> Trainee:
    link, groups = snapshot.stored.links.get(person.id), snapshot.rules.abilities.groups
    progress, items = requirements_of(person, link, snapshot.training, snapshot.today, groups)
    held = person.problem.message if person.problem else holds.get(person.id)
    waiting = "No run has opened an account for them yet." * (progress is Progress.NO_ACCOUNT)
    return Trainee(person, progress, items, locations, f"Held: {held}" if held else waiting)
