"""`report`: who is trained."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cache

from sync.config import Config
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.missed_runs import recover_missed_runs
from sync.model import (
    Cause,
    Concern,
    ConcernKind,
    Content,
    Feed,
    ItemType,
    OpenItem,
    Person,
    Progress,
    Requirement,
    Standing,
    Trainee,
    TrainingReport,
)
from sync.planning.concerns.collect import concerns_without_a_plan, dated
from sync.planning.concerns.training import QUIET_DAYS
from sync.planning.snapshot import Scope, Snapshot
from sync.python_gc import collector_paused
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import open_state
from sync.text import counted, listed
from sync.training.progress import RANK, progress_of, worst
from sync.training.ties import tie_to_roster


def report(config: Config, runtime: Runtime, roster: Files) -> TrainingReport:
    """From the roster, the catalog and the state. It reads no account."""
    inputs = read_inputs(config, runtime, roster)
    with open_state(config.state, None, dry_run=True) as state, collector_paused():
        recover_missed_runs(config, state, inputs.platform)
        snapshot = load_snapshot(state, inputs, Scope(), "report")
        feed, now = state.completions.feed(inputs.read_at.timestamp()), inputs.read_at
        trainees, unassigned = _trainees(snapshot)
        warnings = tuple(_warnings(feed, unassigned, snapshot, now))
        return TrainingReport(
            now,
            snapshot.origin.files,
            config.is_rehearsal,
            trainees,
            feed,
            warnings,
            _concerns(snapshot),
        )


def _trainees(snapshot: Snapshot) -> tuple[tuple[Trainee, ...], list[Person]]:
    """Everyone who works here or has an open account, and those of them with nothing to take."""
    items = snapshot.stored.open_items.values()
    holds = {item.person: item for item in items if item.type is ItemType.HOLD and item.person}
    content = {each.id: each for each in snapshot.rules.assignments.content}
    named = cache(lambda ids: tuple(sorted(snapshot.rules.locations.get(id, id) for id in ids)))
    trainees, unassigned = [], []
    for person in (*snapshot.selected, *snapshot.selected_without_id):
        link = snapshot.stored.links.get(person.id)
        if person.baseline.working or (link and link.account.active):
            places = named(_locations(person))
            trainee = _trainee(person, places, holds.get(person.id), content, snapshot)
            if trainee.requirements or person.problem or not person.baseline.working:
                trainees.append(trainee)
            else:
                unassigned.append(person)
    trainees.sort(
        key=lambda it: (RANK[it.progress], it.person.profile.last_name.lower(), it.person.id)
    )
    return tuple(trainees), unassigned


def _locations(person: Person) -> frozenset[str]:
    """From the rows, since a profile has no location on a platform that has none."""
    profiles = [job.profile for job in person.jobs] or [person.profile]
    return frozenset(location for profile in profiles for location in profile.locations)


def _trainee(
    person: Person,
    locations: tuple[str, ...],
    hold: OpenItem | None,
    content: Mapping[str, Content],
    snapshot: Snapshot,
) -> Trainee:
    is_held = hold and hold.kind != Cause.MANUAL_STEP
    baseline = snapshot.baselines.while_held(person) if is_held else person.baseline
    account = snapshot.open_account(person)
    id, training, today = account.id if account else None, snapshot.training, snapshot.today
    items = tuple(
        Requirement(content[item.content], *progress_of(item, id, training, today))
        for item in baseline.required
    )
    if held := person.problem or hold:
        note = f"Held: {held.message}"
    elif person.standing is not Standing.ACTIVE:
        note = f"The account is open: {person.why}."
    else:
        note = "" if account else "No run has opened an account for them yet."
    progress = worst(item.progress for item in items) if account else Progress.NO_ACCOUNT
    return Trainee(person, progress, items, locations, note)


def _concerns(snapshot: Snapshot) -> tuple[Concern, ...]:
    """As they are now, except those that only a plan can tell: those are the last run's."""
    now = snapshot.origin.made_at.timestamp()
    _, untied = tie_to_roster(snapshot.stored.untied, snapshot.on_roster, now)
    items = snapshot.stored.open_items.values()
    leavers = (item.as_concern() for item in items if item.kind == ConcernKind.LEAVER_OPEN)
    return tuple(dated([*leavers, *concerns_without_a_plan(snapshot, untied)], snapshot)[0])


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
