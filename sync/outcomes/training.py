"""Finding training that is renewed early, and completions that go astray."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime, timedelta

from sync.model import Change, Cycle, Person, Progress, Stored, Training, Untied
from sync.model.problems.concerns import training as concerns
from sync.planning.people import People
from sync.planning.since_last_run import SHORTEST_CYCLE_DAYS, LastRun, reset_early
from sync.planning.site_history import LITTLE_HISTORY
from sync.planning.spells import MOST_DAYS_UNTRAINED
from sync.training.allowances import exempt_content
from sync.training.assignments import Assignments, Rule
from sync.training.progress import lacking_since, stages_of
from sync.training.renewal import term_of

QUIET_DAYS = 14
"""After this many days without a completion event, the receiver is thought to be missing them."""
DAYS_TO_TRAIN = 7
"""When someone has had a course to take for this many days, an event is to be expected."""
MUCH_SOONER = timedelta(90)
"""An edit of a rule that brings a renewal forward by more than this is a concern."""


def early_resets(
    people: People,
    changes: Collection[Change],
    assignments: Assignments,
    last_run: LastRun,
    today: date,
) -> Iterator[concerns.ResetEarly]:
    """Yields a concern for each person whose course progress is reset early by an edited rule.

    The last run's rules would not have re-enrolled them tonight. This is for when there are too few
    such people to exceed `max_resets` and stop the plan. Unless someone notices the edit, everyone
    else under the rule is reset early too, a few each night.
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
    """Returns, by HR id, the new day of each future renewal that an edit makes much earlier.

    `before` is the rule's renewal cycle at the last run. A renewal is included if it now opens more
    than `MUCH_SOONER` earlier than under that cycle.
    """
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
    people: People, training: Training, stored: Stored, now: datetime
) -> Iterator[concerns.ReceiverQuiet]:
    """Yields a concern if the platform has sent no event for two weeks, though one is due.

    The time is counted from the last event, or from the day on which the receiver of events was
    configured if that is later. Where nobody has been given anything to take, as at a camp in
    winter, no event is to be expected. That excuse needs a week of recorded runs, since until then
    the receiver's setup is itself in doubt, and it does not end a concern that already stands.
    """
    since = quiet_since(stored, now)
    if since is None:
        return
    baseline, today = stored.baseline, now.date()
    concern = concerns.ReceiverQuiet(since=since)
    is_new_site = baseline is None or len(baseline.nights) < LITTLE_HISTORY
    is_standing = (concern.type, concern.kind, concern.subject) in stored.open_items
    expected = (_is_due_to_finish(person, people, training, today) for person in people.selected)
    if is_new_site or is_standing or any(expected):
        yield concern


def quiet_since(stored: Stored, now: datetime) -> date | None:
    """Returns the day since which no event has come, or `None` if that is under two weeks ago."""
    days = []
    if stored.baseline and stored.baseline.receiver_since:
        days.append(stored.baseline.receiver_since)
    if stored.last_event:
        days.append(stored.last_event.astimezone(now.tzinfo).date())
    if days and (now.date() - max(days)).days >= QUIET_DAYS:
        return max(days)
    return None


def _is_due_to_finish(person: Person, people: People, training: Training, today: date) -> bool:
    """Whether someone at work is renewing, or was given a course between a week and a month ago.

    Someone who has put a course off for longer than that is not expected to finish it any day.
    """
    account = people.open_account(person) if person.baseline.working else None
    if account is None:
        return False
    required = person.baseline.required
    exempt = exempt_content(people.decisions.get(person.id, ()), today)
    for item, stage in zip(required, stages_of(required, account.id, training, today), strict=True):
        if item.content in exempt:
            continue
        if stage.renewing:
            return True
        if stage.progress is not Progress.COMPLETE:
            since = max(item.since, lacking_since(item, stage, account.id, training, today))
            if DAYS_TO_TRAIN <= (today - since).days <= MOST_DAYS_UNTRAINED:
                return True
    return False


def unmatched_completions(untied: Iterable[Untied]) -> Iterator[concerns.CompletionsUnmatched]:
    """Yields concerns about `untied`, the stored course completions that match no person.

    There is one concern for each email. Completions without an email are grouped by HR id, or else
    by account id.
    """
    groups = defaultdict(list)
    for each in untied:
        completion = each.completion
        # The completions are grouped by the one clue that is of most use to a reader.
        if completion.email:
            groups[completion.email, "", ""].append(each)
        elif completion.external_id:
            groups["", completion.external_id, ""].append(each)
        else:
            groups["", "", completion.account].append(each)
    for (email, hr_id, account), group in groups.items():
        latest = group[-1].completion
        yield concerns.CompletionsUnmatched(
            email=email,
            hr_id=hr_id,
            account=account,
            numbers=tuple(each.number for each in group),
            name=f"{latest.first_name} {latest.last_name}".strip(),
            id_on_other_account=latest.external_id if latest.account else "",
        )
