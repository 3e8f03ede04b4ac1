"""The work of `record`: one person's whole history, from the state alone."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta, tzinfo
from typing import TypeVar

from sync.config import Config
from sync.errors import InputError
from sync.job.record_person import Gathered, gather
from sync.job.report_as_of import Past
from sync.job.report_since import on_their_last_days
from sync.model import Catalog, PastChange, Progress, RuleBaseline, Verdict, day_of
from sync.model.records import (
    Lateness,
    PastCompletion,
    PastRequirement,
    PastReset,
    PersonRecord,
    Work,
)
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.state.completion_times import completed_at
from sync.text import listed, quoted
from sync.training.careers import last_at_work

T = TypeVar("T", bound=Hashable)

_NO_CATALOG = Catalog(files="the state", client="", locations={}, content=())


def record(config: Config, who: str, runtime: Runtime) -> PersonRecord:
    """Returns the whole history of the person who has or had the HR id or email `who`."""
    if not config.state.exists():
        raise InputError(
            f"record: there is no state at {config.state}, so nobody is known yet. "
            "Check -c and --sandbox."
        )
    now = runtime.now(config.timezone)
    zone = config.timezone
    catalog = None
    # The catalog only adds the names of content that no run has enrolled anyone in.
    with suppress(InputError):
        catalog = config.read_catalog()
    with (
        open_state(config.state, None, dry_run=True, zone=zone) as state,
        state.database.reading(),
    ):
        past = Past(state, catalog or _NO_CATALOG, {}, zone)
        theirs = gather(state, who, now.date())
        changes = _changes(state, theirs)
        last_period = last_at_work(theirs.periods)
        standing = list(on_their_last_days(state, past, [last_period] if last_period else []))
        last_run = state.runs.last_of_everyone()
        return PersonRecord(
            made_at=now,
            rehearsal=config.is_rehearsal,
            known_since=past.first_day,
            last_run=last_run.started_at.astimezone(zone).date() if last_run else None,
            person=theirs.person,
            known_as=tuple(theirs.known_as),
            standing=standing[0] if standing else None,
            work=tuple(_work(theirs, past)),
            requirements=tuple(_requirements(state, theirs, past, changes, zone)),
            completions=tuple(_completions(theirs, past, zone)),
            resets=tuple(_resets(theirs, past, changes, zone)),
            lateness=tuple(_lateness(state, theirs, past)),
            decisions=tuple(theirs.decisions),
            others=tuple(theirs.others),
        )


def _changes(state: State, theirs: Gathered) -> list[PastChange]:
    """Returns the changes that runs have made, or tried to make, to a person's accounts."""
    accounts = {identity.account for identity in theirs.known_as} - {""}
    ids = {identity.id for identity in theirs.known_as}
    changes = [
        each
        for account in accounts
        for each in state.runs.changes_to("", account)
        if each.change.person in ids
    ]
    return sorted(changes, key=lambda each: each.run)


def _work(theirs: Gathered, past: Past) -> Iterator[Work]:
    """Yields each stretch of days on which a person had one HR id, job and place."""
    days = []
    for period in theirs.periods:
        profile = period.past.profile
        job = period.presence, profile.external_id, profile.position, past.location_names(profile)
        days.append((period.first_day, period.last_day, job))
    for first_day, last_day, (presence, id, position, locations) in _joined(days):
        yield Work(
            first_day=first_day,
            last_day=last_day,
            presence=presence,
            id=id,
            position=position,
            locations=locations,
        )


def _requirements(
    state: State, theirs: Gathered, past: Past, changes: list[PastChange], zone: tzinfo | None
) -> Iterator[PastRequirement]:
    """Yields each stretch of days on which a person had to take some content, with the reason."""
    days = [
        (period.first_day, period.last_day, replace(item, since=date.min, first_since=None))
        for period in theirs.periods
        if not period.has_left
        for item in period.past.required
    ]
    latest_rules = _latest_rules(state, theirs)
    latest_day = max((last_day for _, last_day, _ in days), default=None)
    for first_day, last_day, terms in _joined(days):
        rules = [
            f"rule {quoted(rule.name)}" for rule in latest_rules if terms.content in rule.content
        ]
        enrolments = [
            item.why
            for each in changes
            if each.at.astimezone(zone).date() <= last_day
            for item in each.change.enroll
            if item.content.id == terms.content and not item.pinned
        ]
        # Only the latest rules are stored. For earlier days, the enrolment says which rule it was.
        goes_by_rules = rules and (last_day == latest_day or not enrolments)
        reasons = rules if goes_by_rules else enrolments[-1:]
        yield PastRequirement(
            first_day=first_day,
            last_day=last_day,
            content=past.content_of(terms.content),
            terms=terms,
            why=listed(reasons),
        )


def _latest_rules(state: State, theirs: Gathered) -> list[RuleBaseline]:
    """Returns the rules that applied to a person at the last run, if their id is still theirs."""
    overall = state.baselines.overall()
    baseline = state.baselines.people().get(theirs.person.id)
    is_theirs = state.identities.of(theirs.person.id) in theirs.known_as
    if overall is None or baseline is None or not is_theirs:
        return []
    return [rule for rule in overall.rules if rule.name in baseline.rules]


def _completions(theirs: Gathered, past: Past, zone: tzinfo | None) -> Iterator[PastCompletion]:
    """Yields each of a person's completions, including those that have been withdrawn."""
    for stored in theirs.completions:
        day = day_of(completed_at(stored.at, stored.received_at, zone, live=stored.live), zone)
        yield PastCompletion(
            day=day,
            content=past.content_of(stored.content),
            received=day_of(stored.received_at, zone),
            stored=stored,
        )


def _resets(
    theirs: Gathered, past: Past, changes: list[PastChange], zone: tzinfo | None
) -> list[PastReset]:
    """Returns each reset of a person's progress, with the oldest first."""
    reasons = {}
    for each in changes:
        if each.verdict is Verdict.DONE:
            for item in each.change.reenroll:
                reasons[each.at.astimezone(zone).date(), item.content.id] = item.why
    # A reset may also have been made by a change that then failed, or was confirmed only later.
    for period in theirs.periods:
        for content, reset in period.past.resets.items():
            day = day_of(reset.at, zone)
            if (day - timedelta(1), content) not in reasons:  # A run may go on past midnight.
                reasons.setdefault((day, content), "asked for" if reset.requested else "a renewal")
    return [
        PastReset(day=day, content=past.content_of(content), why=why)
        for (day, content), why in sorted(reasons.items())
    ]


def _lateness(state: State, theirs: Gathered, past: Past) -> Iterator[Lateness]:
    """Yields each stretch of days on which `report --as-of` has a person overdue or expired."""
    numbers = state.completions.numbers_by_account()
    days = []
    for period in theirs.periods:
        among = numbers.get(period.past.account, [])
        for offset in range((period.last_day - period.first_day).days + 1):
            day = period.first_day + timedelta(offset)
            for trainee in past.trainees_of([period.past], day, among):
                for item in trainee.requirements:
                    if item.progress in (Progress.OVERDUE, Progress.EXPIRED):
                        days.append((day, day, (item.content, item.progress, item.due)))
    for first_day, last_day, (content, progress, due) in _joined(days):
        yield Lateness(
            first_day=first_day, last_day=last_day, content=content, progress=progress, due=due
        )


def _joined(stretches: Iterable[tuple[date, date, T]]) -> list[tuple[date, date, T]]:
    """Joins stretches of days that have the same value and no gap between them.

    Each stretch is a first day, a last day and a value. The result is in the order of first days.
    """
    joined: list[tuple[date, date, T]] = []
    latest: dict[T, int] = {}
    for first_day, last_day, value in sorted(stretches, key=lambda stretch: stretch[0]):
        position = latest.get(value)
        if position is not None and (first_day - joined[position][1]).days <= 1:
            began, ended, _ = joined[position]
            joined[position] = began, max(ended, last_day), value
        else:
            latest[value] = len(joined)
            joined.append((first_day, last_day, value))
    return joined
