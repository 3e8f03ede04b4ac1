"""Finding people who are late with training or renewed early, and completions that go astray."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from sync.model import (
    Baseline,
    Change,
    Cycle,
    Person,
    Progress,
    Required,
    Standing,
    Training,
    UnreadableEvent,
    Untied,
)
from sync.model.problems.concerns import training as concerns
from sync.model.problems.concerns.training import LateContent
from sync.outcomes.learners import learner_of
from sync.planning.baselines import Baselines
from sync.planning.people import People
from sync.planning.since_last_run import SHORTEST_CYCLE_DAYS, LastRun, reset_early
from sync.training.assessment import Assessment, assess
from sync.training.assignments import Assignments, Rule
from sync.training.progress import renewal_deadline
from sync.training.renewal import term_of

QUIET_DAYS = 14
"""After this many days without a completion event, the receiver is thought to be missing them."""
MUCH_SOONER = timedelta(90)
"""An edit of a rule that brings a renewal forward by more than this is a concern."""


def late_people(
    people: People,
    baselines: Baselines,
    training: Training,
    *,
    held: Collection[str],
    changes: Iterable[Change],
) -> Iterator[concerns.Overdue | concerns.NotRenewed]:
    """Yields a concern for each person at work whose training is overdue or not renewed."""
    assignments, today = baselines.rules.assignments, baselines.today
    if not assignments.has_deadlines:
        return
    change_of = {change.person: change for change in changes}
    for person in people.selected:
        if not _is_expected_to_train(person, people):
            continue
        learner = learner_of(person, people, baselines, held=person.id in held)
        change = change_of.get(person.id)
        if change:  # The account that tonight's plan has found may not be linked yet.
            account = change.before.id if change.before else None
            learner = replace(learner, account=account, account_in_doubt=False)
        assessment = assess(learner, training, today)
        if not isinstance(assessment, Assessment) or assessment.progress is Progress.COMPLETE:
            continue
        if overdue := _overdue(assessment, change, assignments, today):
            yield concerns.Overdue(who=person.who, late=overdue)
        if not_renewed := _not_renewed(assessment, change, assignments, training, today):
            yield concerns.NotRenewed(who=person.who, late=not_renewed)


def _is_expected_to_train(person: Person, people: People) -> bool:
    """Whether a person may be at work: someone missing from the file may, but not one on leave."""
    if person.rows:
        return person.baseline.working
    return person.standing is Standing.DORMANT and people.open_account(person) is not None


def _overdue(
    assessment: Assessment, change: Change | None, assignments: Assignments, today: date
) -> tuple[LateContent, ...]:
    """Returns the content that is past its due date, unless tonight's change resets it."""
    reset_tonight = {item.content.id for item in change.reenroll} if change else set()
    return tuple(
        LateContent(content=assignments.by_id[required.content], day=stage.due)
        for required, stage in assessment.stages
        if stage.progress is not Progress.EXPIRED
        and stage.due
        and stage.due < today
        and required.content not in reset_tonight
    )


def _not_renewed(
    assessment: Assessment,
    change: Change | None,
    assignments: Assignments,
    training: Training,
    today: date,
) -> tuple[LateContent, ...]:
    """Returns the content that has expired, and that the person has had time to renew."""
    late = []
    for required, stage in assessment.stages:
        if stage.progress is not Progress.EXPIRED or not (stage.due and assessment.account):
            continue
        # A renewal that opens tonight makes nobody late, however long ago the expiry was.
        if change and _opens_renewal(change, required):
            continue
        if renewal_deadline(required, assessment.account, training, today) < today:
            late.append(LateContent(content=assignments.by_id[required.content], day=stage.due))
    return tuple(late)


def _opens_renewal(change: Change, required: Required) -> bool:
    renewing = {required.content}.union(*(cycle.refreshers for cycle in required.cycles))
    return any(item.content.id in renewing for item in (*change.reenroll, *change.enroll))


def early_resets(
    people: People,
    changes: Collection[Change],
    assignments: Assignments,
    last_run: LastRun,
    today: date,
) -> Iterator[concerns.ResetEarly]:
    """Yields a concern for each person who is reset tonight because a rule has been edited.

    This is for when they are too few to trip the guard. Everyone else would follow one by one.
    """
    for change in reset_early(changes, people, assignments, last_run, today):
        content = tuple(item.content for item in change.reenroll)
        yield concerns.ResetEarly(who=people.by_id[change.person].who, content=content)


def shortened_cycles(
    people: People, assignments: Assignments, last_run: LastRun, today: date
) -> Iterator[concerns.CycleShortened | concerns.RenewalsBroughtForward]:
    """Yields a concern for each rule that now renews training sooner than at the last run."""
    earlier_rules = last_run.baseline.rules if last_run.baseline else ()
    earlier_cycles = {rule.name: rule.cycle for rule in earlier_rules}
    for rule in assignments.rules:
        cycle, before = rule.cycle, earlier_cycles.get(rule.name)
        if cycle is None:
            continue
        days_before = before.days if before else None
        if last_run.exists and cycle.days and cycle.days < (days_before or SHORTEST_CYCLE_DAYS):
            yield concerns.CycleShortened(rule=rule.name, days=cycle.days, days_before=days_before)
        elif before and before != cycle:
            sooner = _renewed_much_sooner(rule, before, people, last_run.training, today)
            if sooner:
                yield concerns.RenewalsBroughtForward(
                    rule=rule.name,
                    cycle=cycle,
                    first_day=min(sooner.values()),
                    people=tuple(people.by_id[id].who for id in sooner),
                )


def _renewed_much_sooner(
    rule: Rule, before: Cycle, people: People, training: Training, today: date
) -> dict[str, date]:
    """Returns, by HR id, the new day of each future renewal that a rule's edit brings forward."""
    assert rule.cycle
    sooner = {}
    for person in people.selected:
        account = people.open_account(person) if rule.name in person.baseline.rules else None
        if account is None:
            continue
        for content in rule.content:
            then = term_of(content.id, [before], account.id, training)
            now = term_of(content.id, [rule.cycle], account.id, training)
            if then and now and today < now.opens < then.opens - MUCH_SOONER:
                sooner[person.id] = now.opens
    return sooner


def quiet_receiver(
    baseline: Baseline | None, last_event: datetime | None, now: datetime
) -> Iterator[concerns.ReceiverQuiet]:
    """Yields a concern if no event has come for two weeks, counted from the receiver's setup."""
    days = []
    if baseline and baseline.receiver_since:
        days.append(baseline.receiver_since)
    if last_event:
        days.append(last_event.astimezone(now.tzinfo).date())
    if days and (now.date() - max(days)).days >= QUIET_DAYS:
        yield concerns.ReceiverQuiet(since=max(days))


def unreadable_events(events: Sequence[UnreadableEvent]) -> Iterator[concerns.EventsUnreadable]:
    """Yields one concern for all the events that have arrived and could not be parsed."""
    if events:
        last = events[-1]
        yield concerns.EventsUnreadable(
            count=len(events),
            last_number=last.number,
            last_day=last.received_at.date(),
            last_error=last.problem,
        )


def unmatched_completions(untied: Iterable[Untied]) -> Iterator[concerns.CompletionsUnmatched]:
    """Yields a concern for each email, HR id or account whose completions match no person."""
    numbers = defaultdict(list)
    for each in untied:
        completion = each.completion
        # The completions are grouped by the one clue that is of most use to a reader.
        if completion.email:
            numbers[completion.email, "", ""].append(each.number)
        elif completion.external_id:
            numbers["", completion.external_id, ""].append(each.number)
        else:
            numbers["", "", completion.account].append(each.number)
    for (email, hr_id, account), group in numbers.items():
        yield concerns.CompletionsUnmatched(
            email=email, hr_id=hr_id, account=account, numbers=tuple(group)
        )
