"""Finding rules that reach nobody, and people whom no rule reaches."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date

from sync.config import Policy
from sync.model import ConcernKind, Facts, ItemKey, OpenItem, Person, Row, Standing, Who
from sync.model.problems.concerns import rules
from sync.planning.people import People
from sync.planning.standing import standing_of
from sync.text import any_of, caseless, is_a_slip_of, nearest
from sync.training.assignments import Assignments, Rule, unmet

USUALLY_FILLED = 0.95
"""If this share of jobs have a value in a column, a blank there is taken for an oversight."""
LEAST_TO_JUDGE_BY = 10
"""It takes this many people from earlier nights to tell that a column is usually filled."""


def people_without_rule(
    active: Sequence[Person], assignments: Assignments
) -> Iterator[rules.NoAssignments | rules.NoRuleMatches]:
    """Yields a concern for each active person whom no rule matches, or one if there is no rule."""
    if assignments.rules:
        for person in active:
            if not (person.assigned or person.problems):
                yield rules.NoRuleMatches(who=person.who)
    elif active:
        yield rules.NoAssignments(people=tuple(person.who for person in active))


def unused_includes(unused: Iterable[tuple[str, str]]) -> Iterator[rules.IncludeValueUnused]:
    """Yields a concern for each field and value in `roster.include` that no row has."""
    for field, value in unused:
        yield rules.IncludeValueUnused(field=field, value=value)


def unused_rules(
    on_roster: Iterable[Person], assignments: Assignments, doubted: Collection[str]
) -> Iterator[rules.RuleUnused | rules.RuleValueUnused]:
    """Yields a concern for each rule that matches nobody, or has a value that looks mistyped.

    `doubted` has the names of the rules whose last edit looks like a typing mistake.
    """
    here = (person for person in on_roster if person.standing is not Standing.INACTIVE)
    jobs = {row.facts for person in here for row in person.jobs if not row.clues}
    if not jobs:
        return
    for rule in assignments.rules:
        missed = {job for job in jobs if not rule.matches(job)}
        if missed == jobs:
            yield rules.RuleUnused(
                rule=rule.name,
                when=rule.when,
                unless=rule.unless,
                guess=_first_guess(rule, jobs),
                looks_mistyped=rule.name in doubted,
            )
        else:
            yield from _near_misses(rule, jobs, missed)


def _first_guess(rule: Rule, jobs: Collection[Facts]) -> str:
    """Returns the roster value that was probably meant, in a rule that matches nobody.

    It is a value close to one in the rule's `when` that no job has, and is blank if there is none.
    `jobs` has the field values of each job on the roster.
    """
    for field, pattern in _unmatched_patterns(rule, jobs):
        values = _values(field, jobs)
        slips = [value for value in values if is_a_slip_of(pattern, value)]
        if guess := nearest(pattern, slips or values):
            return guess
    return ""


def _near_misses(
    rule: Rule, jobs: Collection[Facts], missed: Collection[Facts]
) -> Iterator[rules.RuleValueUnused]:
    """Yields a concern for each value in a rule's `when` that seems to be mistyped.

    Such a value matches none of the `jobs`, but closely resembles the value of a job that fails
    `when` in that field alone. `missed` has the jobs that the rule does not match.
    """
    for field, pattern in _unmatched_patterns(rule, jobs):
        kept_out = [job for job in missed if unmet(rule.when, job) == [field]]
        if slips := [value for value in _values(field, kept_out) if is_a_slip_of(pattern, value)]:
            guess = nearest(pattern, slips)
            yield rules.RuleValueUnused(rule=rule.name, field=field, value=pattern, guess=guess)


def _unmatched_patterns(rule: Rule, jobs: Collection[Facts]) -> Iterator[tuple[str, str]]:
    """Yields each field and pattern in a rule's `when` that none of the jobs matches."""
    for field, patterns in rule.when.items():
        values = _values(field, jobs)
        for pattern in patterns:
            if pattern and not any(map(any_of((pattern,)), values)):
                yield field, pattern


def _values(field: str, jobs: Iterable[Facts]) -> list[str]:
    """Returns the values that the jobs have in a field, with one spelling for each."""
    spellings = {caseless(value): value for job in jobs for value in dict(job)[field]}
    return list(spellings.values())


def left_out_by_a_blank(
    undecided: Iterable[Row], people: People, policy: Policy, today: date
) -> Iterator[rules.LeftOutByBlank]:
    """Yields a concern for each active person whom `roster.include` excludes for a blank cell.

    `undecided` has the rows which that filter left out only because a usually filled cell is blank.
    """
    for row in undecided:
        id = row.profile.external_id
        standing, _ = standing_of(row, policy, today)
        has_another_row = id in people.by_id and bool(people.by_id[id].rows)
        if id and standing is Standing.ACTIVE and not has_another_row and id not in policy.ignore:
            yield rules.LeftOutByBlank(who=Who(id=id, name=row.profile.name))


def blank_cells(
    active: Sequence[Person],
    assignments: Assignments,
    known_before: Collection[str],
    open_items: Mapping[ItemKey, OpenItem],
) -> Iterator[rules.RuleMayBeMissed]:
    """Yields a concern for each person who may miss a rule's training because a cell is blank.

    Only columns that nearly everyone fills count. So that a wave of new blanks can't hide itself,
    that is also judged among the people in `known_before`, the HR ids from earlier runs, less those
    for whom `open_items` already has this concern.
    """
    with_blanks = [
        person
        for person in active
        if not person.problems and any(len(job.known) < len(job.facts) for job in person.jobs)
    ]
    if not with_blanks:
        return
    usual = _usually_filled(active)
    # More blanks tonight must not make a column look like one that is often blank.
    flagged = {item.person for item in open_items.values() if item.kind == ConcernKind.BLANK_CELL}
    settled = [
        person for person in active if person.id in known_before and person.id not in flagged
    ]
    if len(settled) >= LEAST_TO_JUDGE_BY:
        usual |= _usually_filled(settled)

    jobs = {(job.facts, job.known) for person in with_blanks for job in person.jobs}
    undecided = {job: _undecided_rules(assignments, *job, usual=usual) for job in jobs}
    for person in with_blanks:
        has = {item.content for item in person.assigned}
        fields, names = set(), set()
        for job in person.jobs:
            for rule, blank_fields in undecided[job.facts, job.known]:
                if not has.issuperset(rule.content):
                    fields.update(blank_fields)
                    names.add(rule.name)
        if names:
            yield rules.RuleMayBeMissed(
                who=person.who, fields=tuple(sorted(fields)), rules=tuple(sorted(names))
            )


def _undecided_rules(
    assignments: Assignments, facts: Facts, known: Facts, *, usual: set[str]
) -> list[tuple[Rule, list[str]]]:
    """Returns the rules that a job fails only because of blank cells, each with the blank fields.

    `facts` has all the job's field values, and `known` those that are not blank or unreadable. Only
    a blank in one of the `usual` fields, which nearly everyone fills, counts.
    """
    blank = usual.difference(dict(known))
    undecided = []
    for rule in assignments.rules:
        failed = unmet(rule.when, facts)
        if failed and blank.issuperset(failed) and rule.may_match(known):
            undecided.append((rule, failed))
    return undecided


def _usually_filled(people: Sequence[Person]) -> set[str]:
    """Returns the fields that rules ask about and that nearly all these people's jobs fill."""
    jobs = Counter(job.known for person in people for job in person.jobs)
    filled: Counter[str] = Counter()
    for known, count in jobs.items():
        for field, _ in known:
            filled[field] += count
    return {field for field, count in filled.items() if count >= USUALLY_FILLED * jobs.total()}
