"""The nightly plan's warnings: what its reviewer should know, although nobody is held for it."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from sync.model import LiveReads, Person, RowPlace, Unanswered, WarningProblem, Who
from sync.model.problems import warnings
from sync.planning.people import People
from sync.planning.rules import Rules


def warnings_about_accounts(
    people: People, live: LiveReads, kept_open: Mapping[str, RowPlace], gone: Collection[str]
) -> Iterator[WarningProblem]:
    """Yields a warning for each way in which accounts are not treated as the roster suggests.

    An example is an account that stays open although its owner is missing from the roster.
    `kept_open` has, by HR id, the unresolved row that may be a leaver's and so keeps their account
    open. `gone` has the ids of the accounts that the platform no longer has.
    """
    for id, row in kept_open.items():
        yield warnings.StaysActive(who=people.by_id[id].who, row=row)
    if gone:
        owners = [people.by_id[people.owners[account]] for account in gone]
        yield warnings.AccountsGone(people=_who(owners))
    asked_for = people.named(people.scope.only)
    if ignored := [person for person in asked_for if person.id in people.ignored]:
        yield warnings.AskedForButIgnored(people=_who(ignored))
    if absent := [person for person in people.in_grace if person.id not in kept_open]:
        yield warnings.AbsentInGrace(people=_who(absent))
    if unread := sum(isinstance(answer, Unanswered) for answer in live.by_id.values()):
        yield warnings.AccountsUnread(count=unread)


def warnings_about_rules(people: People, rules: Rules) -> Iterator[WarningProblem]:
    """Yields a warning for each way in which the assignment rules may not do what was meant.

    These are people whom no rule matches, rules that match nobody, and learning paths whose courses
    are not listed, which prevents the removal of courses.
    """
    assignments, active = rules.assignments, people.selected_active
    unassigned = [person for person in active if not person.assigned and not person.problems]
    if unassigned and assignments.rules:
        yield warnings.PeopleWithoutRule(people=_who(unassigned))
    if active and people.scope.is_everyone:
        used = assignments.matching({row.facts for person in active for row in person.rows})
        for rule in assignments.rules:
            if rule not in used:
                yield warnings.RuleWithoutPeople(rule=rule.name)
    if rules.policy.unassigned_content == "remove":
        for path in sorted(filter(assignments.lacks_courses, assignments.content)):
            yield warnings.PathBlocksRemovals(path=path)


def _who(people: Iterable[Person]) -> tuple[Who, ...]:
    return tuple(person.who for person in people)
