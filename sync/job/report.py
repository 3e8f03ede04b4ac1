"""The work of `report`: finding out who is trained, due and overdue."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from sync.config import Config
from sync.errors import InputError
from sync.job.report_as_of import Past
from sync.job.report_selection import (
    having_status,
    location_names,
    meets,
    own_rows_only,
    parse_statuses,
    refuse_training_status,
)
from sync.job.report_since import trainees_since
from sync.job.steps.inputs import catalog_of, load_snapshot, read_inputs
from sync.job.steps.make_plan import standing_concerns
from sync.job.steps.missed_runs import recover_missed_runs
from sync.job.steps.rules import parse_conditions
from sync.model import (
    Abilities,
    Cause,
    Concern,
    ConcernKind,
    ConcernProblem,
    Conditions,
    Feed,
    Held,
    Person,
    Profile,
    Standing,
    Trainee,
    TrainingReport,
    WarningProblem,
)
from sync.model.problems import warnings
from sync.model.problems.concerns import access, rows
from sync.model.problems.concerns.concern import WordedConcern
from sync.outcomes.learners import learner_of
from sync.outcomes.training import QUIET_DAYS
from sync.outcomes.watch import find_concerns
from sync.planning.people import Scope
from sync.planning.snapshot import Snapshot
from sync.planning.standing import expected_from
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.text import listed, quoted
from sync.training.assessment import Assessment, NotCounted, assess, starts_soon
from sync.training.trainees import facts_of, in_order, requirements_of, trained_share
from sync.wording.views import as_concern, as_warning, message_of

_NAME_NOBODY_ELSE = (
    Cause.UNKNOWN_STATUS,
    Cause.UNKNOWN_VALUE,
    Cause.MISSING_VALUE,
    Cause.MANUAL_STEP,
)
"""The causes of the holds whose messages name only the held person, and so can go to a branch."""
_MAY_NAME_OTHERS = (
    access.UnmanagedAccountOpen,
    rows.EmailOfColleague,
    rows.LeaverUnderOtherId,
    rows.RowsMerged,
    rows.RowsParted,
    rows.WhollyRenamed,
    WordedConcern,
)
"""The concerns about one person whose messages may name another, and so can't go to a branch."""


def report(
    config: Config,
    runtime: Runtime,
    roster: Files,
    where: Sequence[str] = (),
    as_of: date | None = None,
    *,
    since: date | None = None,
    statuses: Sequence[str] = (),
    trend: bool = False,
) -> TrainingReport:
    """Returns a report of who is trained today, or was on the day `as_of`.

    With `since`, it covers everyone who worked from that day on, each as of their last day.

    No account is read from the platform. `roster` has files to read instead of the config's.
    `where` has FIELD=VALUE conditions that choose the people, and `statuses` the training statuses
    that they must have one of. `trend` adds the share of people who were trained on some earlier
    days.
    """
    conditions = parse_conditions(where)
    refuse_training_status(conditions, config)
    wanted = parse_statuses(statuses)
    now = runtime.now(config.timezone)
    known_of_the_past = _fields_of_an_account(config.target.abilities)
    unknown_of_the_past = [field for field in conditions if field not in known_of_the_past]
    flag = "--since" if since else "--as-of"
    if (as_of or since) and unknown_of_the_past:
        raise InputError(
            f"--where: {listed(map(quoted, unknown_of_the_past))} is not known for past days. "
            f"With {flag}, use {listed(known_of_the_past, last='or')}."
        )
    if since and since > (as_of or now.date()):
        end = f"--as-of {as_of}" if as_of else "today"
        raise InputError(f"--since: {since} is after {end}. Give the first day of the period.")
    inputs = None if as_of or since else read_inputs(config, runtime, roster, subjects=conditions)
    catalog = inputs.catalog if inputs else catalog_of(config, runtime)
    with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
        past = Past(state, catalog, conditions, config.timezone)
        made = TrainingReport(
            made_at=now,
            rehearsal=config.is_rehearsal,
            feed=state.completions.feed(now.timestamp()),
            where=tuple(where),
            known_since=past.first_day,
            as_of=as_of,
            since=since,
        )
        if inputs:
            recover_missed_runs(config, state, inputs.platform)
            made = _of_today(made, load_snapshot(state, inputs, Scope(), "report"), conditions)
        else:
            past.require_known(made.day, now.date(), "--as-of" if as_of else "--since")
            made = _of_the_past(made, state, past)
        if conditions and not made.trainees:
            raise InputError(f"--where: nobody has {listed(where)}. Check its spelling.")
        if conditions:
            accounts = {trainee.account for trainee in made.trainees if trainee.account}
            made = replace(made, feed=state.completions.feed(now.timestamp(), accounts))
        if wanted:
            return having_status(made, wanted)
        if trend and not since and not unknown_of_the_past:
            shares = (*past.trend(made.day), trained_share(made.trainees, made.day))
            made = replace(made, trend=shares)
        return made


def _fields_of_an_account(abilities: Abilities) -> list[str]:
    """Returns the names of the fields that `--where` can filter on without a roster row.

    They are the HR id and the fields that an account has on a platform with these `abilities`.
    """
    return [
        field
        for field, _ in facts_of(Profile(), {})
        if field == "id" or abilities.has("locations" if field == "location" else field)
    ]


def _of_the_past(made: TrainingReport, state: State, past: Past) -> TrainingReport:
    """Returns the report `made`, filled in with the people of its past day or period."""
    if made.since is None:
        return replace(made, trainees=past.trainees(made.day))
    return replace(made, trainees=trainees_since(state, past, made.since, made.day))


def _of_today(made: TrainingReport, snapshot: Snapshot, where: Conditions) -> TrainingReport:
    """Returns the report `made`, filled in with today's people, warnings and unresolved problems.

    If `where` has conditions, the report covers only the people who meet them.
    """
    people = snapshot.people
    holds = snapshot.stored.holds
    held_ids = snapshot.stored.held_ids
    chosen = [*people.selected, *people.selected_without_id]
    if where:
        chosen = [person for person in chosen if meets(where, person, snapshot)]
    trainees = []
    unassigned = []
    for person in chosen:
        learner = learner_of(person, people, snapshot.baselines, held=person.id in held_ids)
        assessment = assess(learner, snapshot.training, snapshot.today)
        if isinstance(assessment, Assessment):
            held = person.held(*person.problems) if person.problems else holds.get(person.id)
            shown = own_rows_only(where, person)
            trainee = Trainee(
                person=shown,
                progress=assessment.progress,
                requirements=requirements_of(assessment, snapshot.rules.assignments.content_of),
                locations=location_names(shown, snapshot),
                note=_note(person, assessment, held, discreet=bool(where)),
                is_needed=_is_needed(person, snapshot.today),
                account=assessment.account,
            )
            trainees.append(trainee)
        elif assessment is NotCounted.NOTHING_TO_TAKE:
            unassigned.append(own_rows_only(where, person))

    concerns = _concerns(snapshot, discreet=bool(where))
    ignored = sorted(people.ignored)
    feed = made.feed
    if where:  # The reader of such a report must not learn about anyone else.
        ids = {each.id for each in chosen if own_rows_only(where, each) is each} - {""}
        concerns = [concern for concern in concerns if concern.person in ids]
        ignored = []
        feed = replace(feed, unattributed=0)
    problems = _warnings(feed, unassigned, ignored, made.made_at)
    return replace(
        made,
        files=snapshot.origin.files,
        trainees=in_order(trainees),
        warnings=tuple(as_warning(problem) for problem in problems),
        concerns=tuple(concerns),
    )


def _is_needed(person: Person, today: date) -> bool:
    """Whether a person is at work or soon will be, so that a lack of training is urgent."""
    if person.standing is Standing.INACTIVE:
        return person.baseline.working
    return starts_soon(expected_from(person.jobs), today)


def _note(person: Person, assessment: Assessment, held: Held | None, *, discreet: bool) -> str:
    """Returns the remark that the training report shows beside a person, or an empty string.

    The remark says why the person has no account, is not working, or is held, which means that the
    sync leaves them unchanged until a human settles a problem. With `discreet`, the reason for
    being held is left out if it could name another person.
    """
    if held and discreet and any(each.cause not in _NAME_NOBODY_ELSE for each in held.reasons):
        return "Their account is held. The full report explains why."
    if held:
        return f"Held: {message_of(held)}"
    if person.standing is not Standing.ACTIVE:
        return f"The account is {'open' if assessment.account else 'not open yet'}: {person.why}."
    return "" if assessment.account else "No run has opened an account for them yet."


def _concerns(snapshot: Snapshot, *, discreet: bool) -> list[Concern]:
    """Returns today's concerns, apart from those that an administrator has acknowledged.

    A concern is a problem that may leave someone untrained or a leaver's account open. With
    `discreet`, those about one person that may name another are left out too.
    """
    # Only a plan can tell that a leaver's account stays open, so this relies on the last run.
    leavers = [
        item.problem
        for item in snapshot.stored.open_items.values()
        if isinstance(item.problem, ConcernProblem) and item.kind == ConcernKind.LEAVER_OPEN
    ]
    items = standing_concerns([*leavers, *find_concerns(snapshot)], snapshot)
    if discreet:
        items = [item for item in items if not isinstance(item.problem, _MAY_NAME_OTHERS)]
    return [as_concern(item) for item in items if not item.acknowledged]


def _warnings(
    feed: Feed, unassigned: Sequence[Person], ignored: Sequence[str], now: datetime
) -> Iterator[WarningProblem]:
    """Yields the warnings about completions and people that the report's figures may leave out.

    `feed` sums up the course completions that have been received. `unassigned` are the people who
    are required to take nothing, and `ignored` the HR ids that the config says to leave alone.
    """
    if feed.last_event is None:
        yield warnings.NoRecentEvents(days=None)
    elif (days := (now - feed.last_event).days) >= QUIET_DAYS:
        yield warnings.NoRecentEvents(days=days)
    if feed.unattributed:
        yield warnings.CompletionsNotCounted(count=feed.unattributed)
    if unassigned:
        yield warnings.UnassignedNotCounted(people=tuple(person.who for person in unassigned))
    if ignored:
        yield warnings.IgnoredNotCounted(ids=tuple(ignored))
