"""`report`: who is trained."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache

from sync.config import Config
from sync.errors import InputError
from sync.job.report_as_of import Past
from sync.job.steps.inputs import catalog_of, load_snapshot, read_inputs
from sync.job.steps.missed_runs import recover_missed_runs
from sync.job.steps.rules import parse_conditions
from sync.model import (
    SOON_DAYS,
    Cause,
    Concern,
    ConcernKind,
    Feed,
    ItemType,
    OpenItem,
    Person,
    Profile,
    Progress,
    Share,
    Standing,
    Status,
    Trainee,
    TrainingReport,
)
from sync.planning.concerns.collect import concerns_without_a_plan, dated
from sync.planning.concerns.training import QUIET_DAYS
from sync.planning.snapshot import Scope, Snapshot
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import open_state
from sync.text import counted, listed, quoted
from sync.training.assignments import Conditions, unmet
from sync.training.progress import worst
from sync.training.ties import tie_to_roster
from sync.training.trainees import facts_of, in_order, requirements_of, trained_share

_OF_AN_ACCOUNT = dict(facts_of(Profile(), {}))
"""The fields that the state has of someone, with no row, if the platform has them."""
_STORED_AS = {"location": "locations"}
_OF_ONE_PERSON = Cause.UNKNOWN_STATUS, Cause.UNKNOWN_VALUE, Cause.MISSING_VALUE, Cause.MANUAL_STEP
"""Any other hold's message may name someone else."""
_ABOUT_OTHERS = "Held, over a question that the full report explains."


def report(
    config: Config,
    runtime: Runtime,
    roster: Files,
    where: Sequence[str] = (),
    as_of: date | None = None,
    *,
    trend: bool = False,
) -> TrainingReport:
    """From the catalog, the state and, without `as_of`, the roster. It reads no account."""
    conditions, now = parse_conditions(where), runtime.now(config.timezone)
    has = config.target.abilities.has
    known = [name for name in _OF_AN_ACCOUNT if name == "id" or has(_STORED_AS.get(name, name))]
    lacking = [subject for subject in conditions if subject not in known]
    if as_of and lacking:
        raise InputError(
            f"--where: {listed(map(quoted, lacking))} is not known for past days. With --as-of, "
            f"use {listed(known, last='or')}."
        )
    inputs = None if as_of else read_inputs(config, runtime, roster, subjects=conditions)
    catalog = inputs.catalog if inputs else catalog_of(config, runtime)
    with open_state(config.state, None, dry_run=True) as state:
        past = Past(state, catalog, conditions, config.timezone)
        feed = state.completions.feed(now.timestamp())
        made = TrainingReport(now, config.is_rehearsal, feed, tuple(where), past.first_day, as_of)
        if inputs:
            recover_missed_runs(config, state, inputs.platform)
            made = _of_today(made, load_snapshot(state, inputs, Scope(), "report"), conditions)
        else:
            past.require_known(made.day, now.date())
            made = replace(made, trainees=past.trainees(made.day))
        if conditions and not made.trainees:
            raise InputError(f"--where: nobody has {listed(where)}. Check its spelling.")
        if trend and not lacking:
            last = Share(made.day, *trained_share(made.trainees))
            made = replace(made, trend=(*past.trend(made.day), last))
        return made


def _of_today(made: TrainingReport, snapshot: Snapshot, where: Conditions) -> TrainingReport:
    def is_chosen(person: Person) -> bool:
        jobs = [job.facts for job in person.jobs if not job.clues]
        facts = jobs or [facts_of(person.profile, snapshot.rules.locations)]
        return not all(unmet(where, each) for each in facts)

    people = [*snapshot.selected, *snapshot.selected_without_id]
    people = list(filter(is_chosen, people)) if where else people
    trainees, unassigned = _trainees(people, snapshot, discreet=bool(where))
    concerns = _concerns(snapshot)
    if where:  # The page is for someone who is to see these people alone.
        ids = {person.id for person in people} - {""}
        concerns = tuple(
            each for each in concerns if each.person in ids and each.kind is not ConcernKind.MERGED
        )
    ignored = () if where else sorted(snapshot.ignored)
    return replace(
        made,
        files=snapshot.origin.files,
        trainees=in_order(trainees),
        warnings=tuple(_warnings(made.feed, unassigned, ignored, made.made_at)),
        concerns=concerns,
    )


def _trainees(
    people: Sequence[Person], snapshot: Snapshot, *, discreet: bool
) -> tuple[list[Trainee], list[Person]]:
    """Whoever works here, is about to, or has an open account, and those with nothing to take."""
    items = snapshot.stored.open_items.values()
    holds = {item.person: item for item in items if item.type is ItemType.HOLD and item.person}
    named = cache(lambda ids: tuple(sorted(snapshot.rules.locations.get(id, id) for id in ids)))
    trainees, unassigned = [], []
    for person in people:
        link, needed = snapshot.stored.links.get(person.id), _is_needed(person, snapshot.today)
        if person.baseline.working or needed or (link and link.account.active):
            trainee = _trainee(person, named(_locations(person)), needed, holds, snapshot, discreet)
            if trainee.requirements or person.problem or not person.baseline.working:
                trainees.append(trainee)
            else:
                unassigned.append(person)
    return trainees, unassigned


def _is_needed(person: Person, today: date) -> bool:
    """Whether they are working, or soon will be."""
    if person.standing is Standing.INACTIVE:
        return person.baseline.working
    return any(
        job.status is not Status.LEAVE and not (job.start and (job.start - today).days > SOON_DAYS)
        for job in person.jobs
    )


def _locations(person: Person) -> frozenset[str]:
    """From the rows, since a profile has no location on a platform that has none."""
    profiles = [job.profile for job in person.jobs] or [person.profile]
    return frozenset(location for profile in profiles for location in profile.locations)


def _trainee(
    person: Person,
    locations: tuple[str, ...],
    needed: bool,
    holds: Mapping[str, OpenItem],
    snapshot: Snapshot,
    discreet: bool,
) -> Trainee:
    hold = holds.get(person.id)
    is_held = hold and hold.kind != Cause.MANUAL_STEP
    baseline = snapshot.baselines.while_held(person) if is_held else person.baseline
    account, named = snapshot.open_account(person), snapshot.rules.assignments.by_id.__getitem__
    id = account.id if account else None
    items = requirements_of(baseline.required, id, snapshot.training, snapshot.today, named)
    if held := person.problem or hold:
        cause = person.problem.cause if person.problem else hold and hold.kind
        note = (
            _ABOUT_OTHERS if discreet and cause not in _OF_ONE_PERSON else f"Held: {held.message}"
        )
    elif person.standing is not Standing.ACTIVE:
        note = f"The account is {'open' if account else 'not open yet'}: {person.why}."
    else:
        note = "" if account else "No run has opened an account for them yet."
    progress = worst(item.progress for item in items) if account else Progress.NO_ACCOUNT
    return Trainee(person, progress, items, locations, note, needed)


def _concerns(snapshot: Snapshot) -> tuple[Concern, ...]:
    """As they are now, except those that only a plan can tell: those are the last run's."""
    now = snapshot.origin.made_at.timestamp()
    _, untied = tie_to_roster(snapshot.stored.untied, snapshot.on_roster, now)
    items = snapshot.stored.open_items.values()
    leavers = (item.as_concern() for item in items if item.kind == ConcernKind.LEAVER_OPEN)
    return tuple(dated([*leavers, *concerns_without_a_plan(snapshot, untied)], snapshot)[0])


def _warnings(
    feed: Feed, unassigned: list[Person], ignored: Sequence[str], now: datetime
) -> Iterator[str]:
    if feed.last_event is None:
        yield "No event has ever arrived, so people may have completed more than this shows."
    elif (days := (now - feed.last_event).days) >= QUIET_DAYS:
        yield f"No event has arrived for {days:,} days. Check `events serve` or `import`."
    if feed.unattributed:
        yield (
            f"{counted(feed.unattributed, 'completion')} can't be tied to a managed account. "
            "A person on the roster gets theirs with their account. Import any others by HR id."
        )
    if unassigned:
        yield f"Not counted, since no assignment rule matches them: {listed(unassigned, most=5)}."
    if ignored:
        yield f"Not counted, being in policy.ignore: {listed(ignored, most=5)}."
