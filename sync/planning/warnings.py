"""What is not wrong for sure, but could leave someone untrained or let in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from sync.model import Findings, Observed, Person, Row, Standing, Unanswered
from sync.planning.census import Census
from sync.words import counted, listed, quoted


def warnings_of(
    census: Census, claims: Mapping[str, Row], findings: Findings, observed: Observed
) -> Iterator[str]:
    people, scope = census.people, census.scope
    for id, row in claims.items():
        yield f"{people[id]} stays active: row {row.number} is held, and may be theirs."
    groups = {
        "The platform no longer has the account of": (
            people[census.owners[id]] for id in findings.gone
        ),
        "Left alone, being in policy.ignore:": (
            person for person in census.named(scope.only) if person.id in census.ignored
        ),
        "Absent, and active until absence_grace_days have passed:": (
            person for person in census.in_grace if person.id not in claims
        ),
    }
    for words, group in groups.items():
        if names := _some(group):
            yield f"{words} {names}."
    if unread := sum(isinstance(each, Unanswered) for each in observed.by_id.values()):
        yield f"{counted(unread, 'account')} could not be read, so a change by hand would not show."
    yield from _about_rules(census)


def _about_rules(census: Census) -> Iterator[str]:
    rules = census.rules
    active = [each for each in census.selected if each.standing is Standing.ACTIVE]
    untrained = [person for person in active if not person.assigned and not person.problem]
    if untrained and rules.assignments:
        yield f"No assignment rule matches {_some(untrained)}."
    if active and not census.scope.only and not census.scope.partial:
        used = rules.matching({row.facts for person in active for row in person.rows})
        for rule in rules.assignments:
            if rule not in used:
                yield f"The assignment rule {quoted(rule.name)} matches nobody."
    content = {each for rule in rules.assignments for each in rule.content}
    if rules.policy.unassigned_content == "remove":
        for path in sorted(filter(rules.lacks_courses, content)):
            yield (
                f"Whoever has {path} loses no course, since any might be part of it. "
                "List its courses under learning_paths."
            )


def _some(people: Iterable[Person]) -> str:
    return listed(sorted(people, key=lambda person: person.id), most=5)
