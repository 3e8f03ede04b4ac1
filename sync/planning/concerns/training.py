"""People who are late with their training, and completions that go astray."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from sync.model import Change, Concern, Person, Progress, Standing, Untied
from sync.model import ConcernKind as Kind
from sync.planning.concerns.wording import about, for_a_week, named
from sync.planning.since_last_run import SHORTEST_CYCLE_DAYS, is_reset_early, renewed_much_sooner
from sync.planning.snapshot import Snapshot
from sync.text import counted, listed, quoted
from sync.training.progress import renewal_deadline, stages_of

QUIET_DAYS = 14
"""Without an event, before anyone wonders about the receiver."""

_CHASE = "Have them take it. If they have, load the completion with `roster-sync events import`."


def late_people(snapshot: Snapshot, changes: Iterable[Change]) -> Iterator[Concern]:
    """A renewal that opens tonight makes nobody late, however long ago the expiry was."""
    assignments, training, today = snapshot.rules.assignments, snapshot.training, snapshot.today
    names = assignments.by_id
    by_person = {change.person: change for change in changes}
    for person in snapshot.selected if assignments.has_deadlines else ():
        if not _is_expected_to_train(person, snapshot):
            continue
        change = by_person.get(person.id)
        account = change.before if change else snapshot.open_account(person)
        opening = {it.content.id for it in (*change.reenroll, *change.enroll)} if change else set()
        late = defaultdict(list)
        required = person.baseline.required
        stages = stages_of(required, account.id if account else None, training, today)
        for item, (progress, _, day, _) in zip(required, stages, strict=True):
            if not day or day > today:
                continue
            if progress is not Progress.EXPIRED:
                reset = change and item.content in (it.content.id for it in change.reenroll)
                if day < today and not reset:
                    late[Kind.OVERDUE].append((names[item.content], day))
            elif (
                account
                and opening.isdisjoint(
                    (item.content, *(r for c in item.cycles for r in c.refreshers))
                )
                and renewal_deadline(item, account.id, training, today) < today
            ):
                late[Kind.EXPIRED].append((names[item.content], day))
        for kind, items in late.items():
            verb = "is overdue with" if kind is Kind.OVERDUE else "has not renewed"
            when = "due" if kind is Kind.OVERDUE else "expired"
            what = listed(f"{content}, {when} on {day}" for content, day in items)
            stake = (content.id for content, _ in items)
            yield about(person, kind, f"{verb} {what}.", _CHASE, stake)


def _is_expected_to_train(person: Person, snapshot: Snapshot) -> bool:
    """Someone who is missing from the file may well be at work. Someone on leave is not."""
    if person.rows:
        return person.baseline.working
    return person.standing is Standing.DORMANT and bool(snapshot.open_account(person))


def early_renewals(snapshot: Snapshot, changes: Iterable[Change]) -> Iterator[Concern]:
    """For when there are too few to trip the guard. The rest would follow one by one."""
    fix = "If that is a slip, correct the rule before the next run. A reset can't be undone."
    today, baseline = snapshot.today, snapshot.stored.baseline
    for change in changes:
        if is_reset_early(change, snapshot):
            content = [item.content for item in change.reenroll]
            message = f"starts {listed(content)} again, which the last run's rules left alone."
            person = snapshot.people[change.person]
            yield for_a_week(about(person, Kind.EARLY_RENEWAL, message, fix, content), today)
    earlier = {it.name: it.cycle.days for it in baseline.rules if it.cycle} if baseline else {}
    for rule in snapshot.rules.assignments.rules if snapshot.everyone else ():
        days, before = rule.cycle.days if rule.cycle else None, earlier.get(rule.name)
        if snapshot.origin.last_run and days and days < (before or SHORTEST_CYCLE_DAYS):
            message = f"The rule {quoted(rule.name)} now renews every {counted(days, 'day')}"
            message += f", and not every {before:,}." if before else "."
            concern = Concern(
                Kind.EARLY_RENEWAL, f"rule {rule.name}", message, fix, stake=(f"{days}",)
            )
            yield for_a_week(concern, today)
        elif sooner := renewed_much_sooner(rule, snapshot):
            message = (
                f"The rule {quoted(rule.name)} now renews months earlier than it did, from "
                f"{min(day for _, day in sooner)}, for {named([who for who, _ in sooner])}."
            )
            stake = (repr(tuple(rule.cycle or ())),)
            yield for_a_week(
                Concern(Kind.EARLY_RENEWAL, f"rule {rule.name}", message, fix, stake=stake), today
            )


def quiet_receiver(snapshot: Snapshot) -> Iterator[Concern]:
    baseline, last = snapshot.stored.baseline, snapshot.stored.last_event
    configured = baseline.receiver_since if baseline else None
    last_day = last.astimezone(snapshot.origin.made_at.tzinfo).date() if last else None
    since = max(filter(None, (configured, last_day)), default=snapshot.today)
    if snapshot.rules.has_receiver and (snapshot.today - since).days >= QUIET_DAYS:
        yield Concern(
            Kind.QUIET_RECEIVER,
            "",
            f"No event has arrived since {since}, so completions may be getting lost.",
            "Check that `roster-sync events serve` is running, and that Praesidium can reach it. "
            "Load what was missed with `roster-sync events import`.",
            stake=(str(since),),
        )


def unreadable_events(snapshot: Snapshot) -> Iterator[Concern]:
    if events := snapshot.stored.unreadable_events:
        last = events[-1]
        yield Concern(
            Kind.UNREADABLE_EVENT,
            "",
            f"{counted(len(events), 'event')} could not be read, the last on "
            f"{last.received_at.date()} ({last.problem}), so completions may be missing.",
            "`roster-sync events unreadable` shows them. Load any completion among them with "
            "`roster-sync events import`. Then acknowledge this.",
            stake=(str(last.number),),
        )


def nobodys_completions(untied: Collection[Untied]) -> Iterator[Concern]:
    numbers = defaultdict(list)
    for each in untied:
        event = each.completion
        who = event.email or (event.external_id and f"id {event.external_id}")
        numbers[who or f"account {event.account}"].append(str(each.number))
    for who, group in numbers.items():
        yield Concern(
            Kind.UNATTRIBUTED,
            who,
            f"{counted(len(group), 'completion')} for {who} can't be tied to anyone.",
            "If that is someone on the roster, `link` the account, or load the completions again "
            "under their HR id. Then acknowledge this.",
            stake=tuple(group),
        )
