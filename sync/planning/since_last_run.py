"""Comparing tonight's roster and rules with those of the last accepted run."""

from collections import Counter
from datetime import date, timedelta

from sync.model import Change, Person, PersonBaseline, Standing
from sync.planning.snapshot import Snapshot
from sync.training.assignments import Rule
from sync.training.renewal import open_terms, term_of

SHORTEST_CYCLE_DAYS = 30
MUCH_SOONER = timedelta(90)


def emptied_columns(snapshot: Snapshot) -> dict[str, tuple[int, int]]:
    """By header: how many people have lost their value under it, and how many had one.

    Only people who are on both rosters count, so hires and purged leavers make no difference.
    """
    thens, nows = [], []
    for person in snapshot.selected:
        before = snapshot.stored.people.get(person.id)
        if before and person.rows and not (before.left and _has_come_back(person, before)):
            then, now = _comparable(before.filled, person), person.baseline.filled
            # HR clears a leaver's details, on the day or months later.
            if person.standing is Standing.INACTIVE and not person.problem:
                then = tuple(header for header in then if header in now)
            thens.append(then)
            nows.append(now)
    had: Counter[str] = Counter()
    lost: Counter[str] = Counter()
    for (then, now), people in Counter(zip(thens, nows, strict=True)).items():
        had.update(dict.fromkeys(then, people))
        lost.update(dict.fromkeys(set(then).difference(now), people))
    columns = {
        each: (lost[each], had[each]) for each in sorted(lost) if each in snapshot.roster.headers
    }
    # Rows without their ids can't be compared one by one.
    if (baseline := snapshot.stored.baseline) and snapshot.everyone:
        nameless = len(snapshot.without_id) - baseline.rows_without_id
        columns["id"] = nameless, max(0, nameless) + len(thens)
    elif not baseline and (reopened := _reopened_with_no_end_dates(snapshot)):
        columns["end_date"] = reopened, reopened
    return columns


def _reopened_with_no_end_dates(snapshot: Snapshot) -> int:
    """For a state from before there were baselines, where only its closed accounts tell."""
    rules, links = snapshot.rules, snapshot.stored.links
    if rules.with_statuses or not rules.knows_end_dates or any(r.end for r in snapshot.roster.rows):
        return 0
    return sum(
        person.standing is Standing.ACTIVE
        and (link := links.get(person.id)) is not None
        and not link.account.active
        and not any(job.start and (snapshot.today - job.start).days < 31 for job in person.jobs)
        for person in snapshot.selected
    )


def _comparable(filled: tuple[str, ...], person: Person) -> tuple[str, ...]:
    """Leaving one of several rosters is not losing the values in its columns."""
    if not person.rows[0].roster:
        return filled
    rosters = {row.roster for row in person.rows}
    return tuple(header for header in filled if header.partition(": ")[0] in rosters)


def _has_come_back(person: Person, before: PersonBaseline) -> bool:
    """HR clears the end date of someone who returns."""
    if person.standing is Standing.INACTIVE:
        return False
    if any(row.identity_problems for row in person.rows):
        return False
    return not before.end or any(row.start and row.start > before.end for row in person.rows)


def is_reset_early(change: Change, snapshot: Snapshot) -> bool:
    """Whether it renews something that the last accepted run's rules would not have."""
    baseline, today = snapshot.stored.baseline, snapshot.today
    if not (change.reenroll and snapshot.origin.last_run):
        return False
    person, before = snapshot.people[change.person], snapshot.stored.people.get(change.person)
    reset, account = {item.content.id for item in change.reenroll}, change.after.id
    terms = {
        id: term
        for id, term in open_terms(person, account, snapshot.training, today).items()
        if not reset.isdisjoint(term.cycle.refreshers or (id,))
    }
    if not baseline:  # Those rules are not known, so only a cycle that nobody means is doubted.
        return any(0 < (term.cycle.days or 0) < SHORTEST_CYCLE_DAYS for term in terms.values())
    rules = [
        rule
        for rule in baseline.rules
        if (before and rule.name in before.rules)
        or any(Rule("", (), rule.when, rule.unless).matches(job.facts) for job in person.jobs)
    ]
    groups = snapshot.rules.assignments.equivalent_ids
    for id in terms:
        alike = {id}.union(*(group for group in groups if id in group))
        cycles = [it.cycle for it in rules if it.cycle and not alike.isdisjoint(it.content)]
        term = term_of(id, cycles, account, snapshot.training_as_last_counted)
        if not term or term.opens > today:
            return True
    return False


def renewed_much_sooner(rule: Rule, snapshot: Snapshot) -> list[tuple[Person, date]]:
    """Those whose renewal an edit of the rule has brought forward, to a day after tonight."""
    baseline, training = snapshot.stored.baseline, snapshot.training
    before = (
        next((it.cycle for it in baseline.rules if it.name == rule.name), None)
        if baseline
        else None
    )
    if not (before and rule.cycle) or before == rule.cycle:
        return []
    sooner = {}
    for person in snapshot.selected:
        account = snapshot.open_account(person) if rule.name in person.baseline.rules else None
        for content in rule.content:
            then, now = (
                term_of(content.id, [cycle], account.id, training) if account else None
                for cycle in (before, rule.cycle)
            )
            if then and now and snapshot.today < now.opens < then.opens - MUCH_SOONER:
                sooner[person.id] = person, now.opens
    return list(sooner.values())
