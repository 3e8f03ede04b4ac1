"""The plan's warnings: what may be wrong, and holds nobody."""

from collections.abc import Iterable, Iterator, Mapping

from sync.model import Findings, LiveReads, Person, Row, Unanswered
from sync.planning.snapshot import Snapshot
from sync.text import counted, listed, quoted


def warnings_of(
    snapshot: Snapshot, claims: Mapping[str, Row], findings: Findings, live: LiveReads
) -> Iterator[str]:
    people, scope = snapshot.people, snapshot.scope
    for id, row in claims.items():
        yield f"{people[id]} stays active: {row} is held, and may be theirs."
    groups = {
        "The platform no longer has the account of": (
            people[snapshot.owners[id]] for id in findings.gone
        ),
        "Left alone, being in policy.ignore:": (
            person for person in snapshot.named(scope.only) if person.id in snapshot.ignored
        ),
        "Absent, and active until absence_grace_days have passed:": (
            person for person in snapshot.in_grace if person.id not in claims
        ),
    }
    for words, group in groups.items():
        if names := _some(group):
            yield f"{words} {names}."
    if unread := sum(isinstance(each, Unanswered) for each in live.by_id.values()):
        yield f"{counted(unread, 'account')} could not be read, so a change by hand would not show."
    yield from _about_rules(snapshot)


def _about_rules(snapshot: Snapshot) -> Iterator[str]:
    rules, active = snapshot.rules, snapshot.selected_active
    untrained = [person for person in active if not person.assigned and not person.problem]
    if untrained and rules.assignments.rules:
        yield f"No assignment rule matches {_some(untrained)}."
    if active and not snapshot.scope.only and not snapshot.scope.partial:
        used = rules.assignments.matching({row.facts for person in active for row in person.rows})
        for rule in rules.assignments.rules:
            if rule not in used:
                yield f"The assignment rule {quoted(rule.name)} matches nobody."
    content = rules.assignments.content
    if rules.policy.unassigned_content == "remove":
        for path in sorted(filter(rules.assignments.lacks_courses, content)):
            yield (
                f"Whoever has {path} loses no course, since any might be part of it. "
                "List its courses under learning_paths."
            )


def _some(people: Iterable[Person]) -> str:
    return listed(sorted(people, key=lambda person: person.id), most=5)
