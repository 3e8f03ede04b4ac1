"""The assignment rules: which content a job calls for, and which courses a path has."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sync.model import (
    Assigned,
    Conditions,
    Content,
    ContentKind,
    Cycle,
    Equivalents,
    Facts,
    RuleCheck,
)
from sync.text import any_of, listed, quoted


@dataclass(frozen=True)
class Rule:
    name: str
    content: tuple[Content, ...]
    when: Conditions = field(default_factory=dict)
    unless: Conditions = field(default_factory=dict)
    due_days: int | None = None
    cycle: Cycle | None = None
    refreshers: tuple[Content, ...] = ()
    days_before_start: int | None = None

    def matches(self, facts: Facts) -> bool:
        excepted = self.unless and not unmet(self.unless, facts)
        return not excepted and not unmet(self.when, facts)

    def may_match(self, known: Facts) -> bool:
        """Whether it could match a job, for some values of the facts that are not known."""
        subjects = dict(known)
        excepted = self.unless and not unmet(self.unless, known)
        return not excepted and not any(each in subjects for each in unmet(self.when, known))

    def reason(self, facts: Facts) -> str:
        """Why a job matches, or doesn't."""
        values = dict(facts)

        def stated(subject: str) -> str:
            return f"{subject} is {listed(map(quoted, values.get(subject, ('',))))}"

        if failed := unmet(self.when, facts):
            return "; ".join(
                f"{stated(subject)}, not {listed(map(quoted, self.when[subject]), last='or')}"
                for subject in failed
            )
        if not self.matches(facts):
            return f"excepted, since {listed(map(stated, self.unless))}"
        return listed(map(stated, self.when)) or "it has no `when`"


def unmet(conditions: Conditions, facts: Facts) -> list[str]:
    """The subjects on which the facts fail the conditions."""
    values = dict(facts)
    return [
        subject
        for subject, patterns in conditions.items()
        if not any(map(any_of(patterns), values.get(subject, ())))
    ]


@dataclass(frozen=True)
class Assignments:
    rules: tuple[Rule, ...] = ()
    paths: Mapping[Content, tuple[Content, ...]] = field(default_factory=dict)
    """The courses of each learning path, where the config gives them."""
    groups: bool = False
    """The platform has each person in one group, and no enrolments."""
    equivalents: tuple[tuple[Content, ...], ...] = ()

    @property
    def content(self) -> set[Content]:
        return {each for rule in self.rules for each in (*rule.content, *rule.refreshers)}

    @cached_property
    def by_id(self) -> Mapping[str, Content]:
        """With the equivalents too."""
        return {each.id: each for each in self.content.union(*self.equivalents)}

    def content_of(self, id: str) -> Content:
        """Returns the course or learning path with this id, which a rule or equivalent names."""
        return self.by_id[id]

    @property
    def equivalent_ids(self) -> Equivalents:
        return tuple(tuple(each.id for each in group) for group in self.equivalents)

    @property
    def has_deadlines(self) -> bool:
        return any(
            rule.due_days or rule.cycle or rule.days_before_start is not None for rule in self.rules
        )

    def matching(self, jobs: Iterable[Facts]) -> list[Rule]:
        jobs = list(jobs)
        return [rule for rule in self.rules if any(map(rule.matches, jobs))]

    def checked(self, jobs: Sequence[Facts]) -> tuple[RuleCheck, ...]:
        """Each rule with its verdict on these jobs, and the reason."""
        checks = []
        for rule in self.rules if jobs else ():
            matched = [job for job in jobs if rule.matches(job)]
            why = "; in another job, ".join(dict.fromkeys(map(rule.reason, matched[:1] or jobs)))
            checks.append(RuleCheck(rule.name, rule.content, bool(matched), why))
        return tuple(checks)

    def with_courses(
        self, items: Iterable[Assigned], sparing: Iterable[Content]
    ) -> tuple[Assigned, ...]:
        """`items` and their paths' courses, which a removal or re-enrolment doesn't reach.

        A course is left out if it is, or is part of, something in `sparing`.
        """
        spared = self.with_their_courses(sparing)
        found: dict[Content, Assigned] = {}
        for item in items:
            found[item.content] = item
            for course in self.paths.get(item.content, ()):
                if course not in spared:
                    found.setdefault(course, Assigned(course, f"part of {item.content.name}"))
        return tuple(found.values())

    def with_their_courses(self, content: Iterable[Content]) -> set[Content]:
        return {each for item in content for each in (item, *self.paths.get(item, ()))}

    def lacks_courses(self, content: Content) -> bool:
        return content.kind is ContentKind.PATH and content not in self.paths
