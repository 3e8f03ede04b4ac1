"""Rules that reach nobody, and people whom no rule reaches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from sync.model import Concern, Facts, Person, Standing
from sync.model import ConcernKind as Kind
from sync.planning.concerns.wording import about, named
from sync.planning.snapshot import Snapshot
from sync.planning.standing import standing_of
from sync.text import any_of, caseless, is_a_slip_of, listed, quoted, suggestion
from sync.training.assignments import Rule, unmet

USUALLY_FILLED = 0.95
"""In a column that is this full, a blank is an oversight and not a way of saying "none"."""


def concerns_about_assignments(snapshot: Snapshot) -> Iterator[Concern]:
    active = snapshot.selected_active
    if not snapshot.rules.assignments.rules:
        if active:
            message = f"The config has no assignments, so nobody is trained: {named(active)}."
            yield Concern(Kind.NO_ASSIGNMENTS, "", message, "Add `assignments` to the config.")
    else:
        fix = "Add or correct a rule. If they need no training, acknowledge it."
        for person in active:
            if not (person.assigned or person.problem):
                yield about(person, Kind.NO_RULE, "matches no assignment rule.", fix)
    if snapshot.everyone:
        yield from _unused_rules(snapshot)
        yield from _blank_cells(active, snapshot)
        yield from _left_out_by_a_blank(snapshot)
        for subject, value in snapshot.roster.unused_includes:
            yield Concern(
                Kind.UNUSED_INCLUDE,
                f"{subject}: {value}",
                f"roster.include has {subject} {quoted(value)}, and no row does.",
                "Check its spelling against the export: people who are left out get no account.",
            )


def _unused_rules(snapshot: Snapshot) -> Iterator[Concern]:
    here = (person for person in snapshot.on_roster if person.standing is not Standing.INACTIVE)
    jobs = {row.facts for person in here for row in person.jobs if not row.clues}
    for rule in snapshot.rules.assignments.rules if jobs else ():
        name, terms = quoted(rule.name), repr((dict(rule.when), dict(rule.unless)))
        missed = {job for job in jobs if not rule.matches(job)}
        if missed == jobs:
            hints = (hint for _, hint in _unused_values(rule, jobs, missed, near=False))
            fix = next(filter(None, hints), "Check its conditions against the export.")
            if rule.name in snapshot.baselines.doubted:
                fix += " Until it matches someone or is removed, it takes nobody's training away."
            message = f"The assignment rule {name} matches nobody."
            yield Concern(Kind.UNUSED_RULE, rule.name, message, fix, stake=(terms,))
        else:
            for value, hint in _unused_values(rule, jobs, missed, near=True):
                message = f"In the assignment rule {name}, {value} matches nobody."
                yield Concern(Kind.UNUSED_RULE, f"{rule.name}: {value}", message, hint)


def _unused_values(
    rule: Rule, jobs: set[Facts], missed: set[Facts], near: bool
) -> Iterator[tuple[str, str]]:
    """Each with a suggestion. With `near`, only those that are a slip away from a job's."""
    for subject, patterns in rule.when.items():
        values = {value for job in jobs for value in dict(job)[subject]}
        left_out = {
            caseless(value): value
            for job in missed
            if unmet(rule.when, job) == [subject] or not near
            for value in dict(job)[subject]
        }
        for pattern in patterns:
            if pattern and not any(map(any_of((pattern,)), values)):
                close = [each for each in left_out if is_a_slip_of(pattern, each)]
                if close or not near:
                    choices = [left_out[each] for each in close or left_out]
                    yield f"{subject} {quoted(pattern)}", suggestion(pattern, choices)


def _usually_filled(people: Sequence[Person]) -> set[str]:
    known = Counter(job.known for person in people for job in person.jobs)
    filled: Counter[str] = Counter()
    for facts, jobs in known.items():
        filled.update(dict.fromkeys(dict(facts), jobs))
    return {each for each, jobs in filled.items() if jobs >= USUALLY_FILLED * known.total()}


def _left_out_by_a_blank(snapshot: Snapshot) -> Iterator[Concern]:
    for row in snapshot.roster.undecided:
        id, (standing, why) = (
            row.profile.external_id,
            standing_of(row, snapshot.rules.policy, snapshot.today),
        )
        here = id in snapshot.people and snapshot.people[id].rows
        if (
            id
            and standing is Standing.ACTIVE
            and not here
            and id not in snapshot.rules.policy.ignore
        ):
            message = "is left out by `include` for a blank cell, and so has no access."
            person = Person(id, row.profile, standing, why)
            yield about(person, Kind.BLANK_CELL, message, "Have HR fill it in.", ["include"])


def _blank_cells(active: Sequence[Person], snapshot: Snapshot) -> Iterator[Concern]:
    with_blanks = {it.id: it for it in active for job in it.jobs if len(job.known) < len(job.facts)}
    if not with_blanks:
        return
    # More blanks tonight must not make the column look like one that is often blank.
    flagged = {
        it.person for it in snapshot.stored.open_items.values() if it.kind == Kind.BLANK_CELL
    }
    settled = [it for it in active if it.id in snapshot.stored.people and it.id not in flagged]
    usual = _usually_filled(active) | _usually_filled(settled if len(settled) >= 10 else ())

    @cache
    def undecided(facts: Facts, known: Facts) -> list[tuple[Rule, list[str]]]:
        blank = usual.difference(dict(known))
        rules = (rule for rule in snapshot.rules.assignments.rules if rule.may_match(known))
        failed = ((rule, unmet(rule.when, facts)) for rule in rules)
        return [
            (rule, subjects) for rule, subjects in failed if subjects and blank >= set(subjects)
        ]

    for person in with_blanks.values():
        has = {item.content for item in person.assigned}
        open_rules = [
            (rule, subjects)
            for job in person.jobs
            for rule, subjects in undecided(job.facts, job.known)
            if not has.issuperset(rule.content)
        ]
        if open_rules and not person.problem:
            cells = sorted({subject for _, subjects in open_rules for subject in subjects})
            rules = sorted({quoted(rule.name) for rule, _ in open_rules})
            message = (
                f"has no {listed(cells)}, so the rule {listed(rules, last='or')} may be missed."
            )
            yield about(person, Kind.BLANK_CELL, message, "Have HR fill it in.", rules)
