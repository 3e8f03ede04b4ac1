"""Comparing tonight's roster and rules with those of the last accepted run."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from sync.model import Baseline, Change, Person, PersonBaseline, Roster, Standing, Training
from sync.planning.people import People
from sync.planning.rules import Rules
from sync.training.assignments import Assignments, Rule
from sync.training.renewal import open_terms, term_of

SHORTEST_CYCLE_DAYS = 30
"""Nobody means to renew training more often than this, so a shorter cycle counts as a mistake."""
RECENT_START_DAYS = 31
"""A start date within this many days explains why someone's closed account is to reopen."""


@dataclass(frozen=True, kw_only=True)
class LastRun:
    """What the last run stored about the rules and about each person, to compare tonight with.

    A run that was stopped by a safety limit does not count as the last run.
    """

    exists: bool
    """Whether this state has had any run at all."""
    baseline: Baseline | None
    """That run's rules. It is `None` before the first run, and on a state from release 0.1.0."""
    people: Mapping[str, PersonBaseline]
    training: Training
    """The completions and resets on record now."""

    @cached_property
    def training_as_counted_then(self) -> Training:
        """Returns today's completions, counted with the equivalents that the last run had.

        Equivalents are groups of courses in the config. Completing any one counts for its whole
        group.
        """
        plain = self.training.without_equivalents or self.training
        return plain.with_equivalents(self.baseline.equivalents if self.baseline else ())


@dataclass(frozen=True, kw_only=True)
class ColumnLoss:
    """How many people have lost their value in a column, out of those who had one."""

    lost: int
    had: int


def emptied_columns(
    people: People,
    roster: Roster,
    rules: Rules,
    last_run: LastRun,
    explained: Collection[str],
    today: date,
) -> dict[str, ColumnLoss]:
    """Returns, by header, how many people have lost their value in each column since the last run.

    Only people who are on both nights' rosters count, so hires and leavers make no difference. Nor
    do the HR ids in `explained`, whose values have gone with a job that was known to end.
    """
    compared = (person for person in people.selected if person.id not in explained)
    filled = Counter(_filled_then_and_now(compared, last_run.people))
    had: Counter[str] = Counter()
    lost: Counter[str] = Counter()
    for (then, now), count in filled.items():
        for header in then:
            had[header] += count
            if header not in now:
                lost[header] += count
    columns = {
        header: ColumnLoss(lost=lost[header], had=had[header])
        for header in sorted(lost)
        if header in roster.headers
    }
    if last_run.baseline is None:
        if reopened := _reopened_without_end_dates(people, roster, rules, today):
            columns["end_date"] = ColumnLoss(lost=reopened, had=reopened)
    elif people.scope.is_everyone:
        # Rows that have lost their ids can't be compared one by one, so they are counted.
        more = len(people.without_id) - last_run.baseline.rows_without_id
        columns["id"] = ColumnLoss(lost=more, had=max(0, more) + filled.total())
    return columns


def _filled_then_and_now(
    people: Iterable[Person], earlier: Mapping[str, PersonBaseline]
) -> Iterable[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Yields, for each person, the columns that had a value at the last run and that have one now.

    Both are tuples of headers. `earlier` is what the last run stored, by HR id. Only people on both
    nights' rosters are yielded, and values that HR has good reason to clear, such as a leaver's
    details, are not counted.
    """
    for person in people:
        before = earlier.get(person.id)
        # HR rightly clears the end date of someone who comes back.
        if not (before and person.rows) or (before.left and _has_come_back(person, before)):
            continue
        then, now = before.filled, person.baseline.filled
        if person.rows[0].roster:
            # Leaving one of several rosters is not losing the values in that roster's columns.
            rosters = {row.roster for row in person.rows}
            then = tuple(header for header in then if header.partition(": ")[0] in rosters)
        if person.standing is Standing.INACTIVE and not person.problems:
            # HR clears a leaver's details, on the day or months later.
            then = tuple(header for header in then if header in now)
        yield then, now


def _has_come_back(person: Person, before: PersonBaseline) -> bool:
    """Whether someone who had left at the last run has really returned.

    If they had left by their end date, it takes a later start date to show that, since the end date
    may just have gone missing from the export. `before` is what the last run stored about them.
    """
    if person.standing is Standing.INACTIVE or any(row.identity_problems for row in person.rows):
        return False
    return not before.end or any(row.start and row.start > before.end for row in person.rows)


def _reopened_without_end_dates(people: People, roster: Roster, rules: Rules, today: date) -> int:
    """Returns how many closed accounts would reopen because the roster has no end dates at all.

    This is for a state that has no record of the last run's roster, so that only the closed
    accounts show who had left.
    """
    if rules.with_statuses or not rules.knows_end_dates or any(row.end for row in roster.rows):
        return 0
    reopened = 0
    for person in people.selected_active:
        is_closed = person.id in people.links and not people.is_open(person.id)
        starts = [job.start for job in person.jobs if job.start]
        if is_closed and not any((today - start).days < RECENT_START_DAYS for start in starts):
            reopened += 1
    return reopened


def reset_early(
    changes: Collection[Change],
    people: People,
    assignments: Assignments,
    last_run: LastRun,
    today: date,
) -> list[Change]:
    """Returns the changes that reset course progress sooner than the last run's rules would have.

    Renewing training re-enrols the person, which wipes their progress. So these are the people who
    lose progress tonight because the config has been edited.
    """
    if not last_run.exists:
        return []
    return [
        change
        for change in changes
        if change.reenroll
        and _is_reset_early(change, people.by_id[change.person], assignments, last_run, today)
    ]


def _is_reset_early(
    change: Change, person: Person, assignments: Assignments, last_run: LastRun, today: date
) -> bool:
    account = change.after.id
    reset = {item.content.id for item in change.reenroll}
    renewed = {
        id: term
        for id, term in open_terms(person, account, last_run.training, today).items()
        if not reset.isdisjoint(term.cycle.refreshers or (id,))
    }
    if last_run.baseline is None:
        # The last run's rules are not known, so only a cycle that nobody means is doubted.
        lengths = [term.cycle.days for term in renewed.values() if term.cycle.days]
        return any(days < SHORTEST_CYCLE_DAYS for days in lengths)
    before = last_run.people.get(person.id)
    rules = []
    for rule in last_run.baseline.rules:
        conditions = Rule(name=rule.name, content=(), when=rule.when, unless=rule.unless)
        applied = before is not None and rule.name in before.rules
        if applied or any(conditions.matches(job.facts) for job in person.jobs):
            rules.append(rule)
    for id in renewed:
        alike = {id}.union(*(group for group in assignments.equivalent_ids if id in group))
        cycles = [rule.cycle for rule in rules if rule.cycle and not alike.isdisjoint(rule.content)]
        term = term_of(id, cycles, account, last_run.training_as_counted_then)
        if term is None or term.opens > today:
            return True
    return False
