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
    """One assignment rule, which gives content to each job that meets its conditions."""

    name: str
    content: tuple[Content, ...]
    when: Conditions = field(default_factory=dict)
    """The conditions that a job has to meet, all of them, for the rule to match."""
    unless: Conditions = field(default_factory=dict)
    """The conditions that except a job from the rule, if the job meets all of them."""
    due_days: int | None = None
    cycle: Cycle | None = None
    refreshers: tuple[Content, ...] = ()
    """The content that renews a completion, in place of taking the rule's content again."""
    days_before_start: int | None = None
    """How many days before a person's start date the content is due, under `due_before_start`."""

    def matches(self, facts: Facts) -> bool:
        """Whether the rule applies to a job whose roster fields have the values in `facts`."""
        return not self._excepts(facts) and not unmet(self.when, facts)

    def may_match(self, known: Facts) -> bool:
        """Whether the rule could match a job of which only some field values are `known`.

        The other fields, such as those with blank cells, are taken to be able to have any value.
        """
        if self._excepts(known):
            return False
        known_subjects = {subject for subject, _ in known}
        return known_subjects.isdisjoint(unmet(self.when, known))

    def reason(self, facts: Facts) -> str:
        """Returns, in words, why the rule does or doesn't match a job with these field values."""
        values = dict(facts)

        def stated(subject: str) -> str:
            actual = values.get(subject, ("",))
            return f"{subject} is {listed(map(quoted, actual))}"

        def mismatch(subject: str) -> str:
            wanted = listed(map(quoted, self.when[subject]), last="or")
            return f"{stated(subject)}, not {wanted}"

        if failed := unmet(self.when, facts):
            return "; ".join(mismatch(subject) for subject in failed)
        if self._excepts(facts):
            return f"excepted, since {listed(map(stated, self.unless))}"
        return listed(map(stated, self.when)) or "it has no `when`"

    def _excepts(self, facts: Facts) -> bool:
        """Whether the rule has an `unless`, and a job with these field values meets it."""
        return bool(self.unless) and not unmet(self.unless, facts)


def unmet(conditions: Conditions, facts: Facts) -> list[str]:
    """Returns the names of the fields in which a job fails the conditions.

    `facts` has the job's values for each field or column header. A field passes if any of its
    values matches any of the patterns that `conditions` has for it.
    """
    values = dict(facts)
    failed = []
    for subject, patterns in conditions.items():
        is_allowed = any_of(patterns)
        if not any(is_allowed(value) for value in values.get(subject, ())):
            failed.append(subject)
    return failed


@dataclass(frozen=True)
class Assignments:
    """The config's assignment rules, learning paths and equivalents, resolved to content."""

    rules: tuple[Rule, ...] = ()
    paths: Mapping[Content, tuple[Content, ...]] = field(default_factory=dict)
    """The courses of each learning path, where the config gives them."""
    groups: bool = False
    """Whether the platform puts each person in one group, and has no enrolments."""
    equivalents: tuple[tuple[Content, ...], ...] = ()
    """The groups of content in which a completion of any member counts for the whole group."""

    @property
    def content(self) -> set[Content]:
        """Returns all the content that the rules name, including their refreshers."""
        return {each for rule in self.rules for each in (*rule.content, *rule.refreshers)}

    @cached_property
    def by_id(self) -> Mapping[str, Content]:
        """Returns all the content that the rules and the equivalents name, by its id."""
        return {each.id: each for each in self.content.union(*self.equivalents)}

    def content_of(self, id: str) -> Content:
        """Returns the course or learning path with this id, which a rule or equivalent names."""
        return self.by_id[id]

    @property
    def equivalent_ids(self) -> Equivalents:
        return tuple(tuple(each.id for each in group) for group in self.equivalents)

    @property
    def has_deadlines(self) -> bool:
        """Whether any rule has a deadline or a renewal cycle."""
        return any(
            rule.due_days or rule.cycle or rule.days_before_start is not None for rule in self.rules
        )

    def matching(self, jobs: Iterable[Facts]) -> list[Rule]:
        """Returns the rules that match at least one of these jobs."""
        jobs = list(jobs)
        return [rule for rule in self.rules if any(map(rule.matches, jobs))]

    def checked(self, jobs: Sequence[Facts]) -> tuple[RuleCheck, ...]:
        """Returns, for each rule, whether it matches any of a person's jobs, and why or why not.

        `jobs` has the field values of each job. The result is empty if there are no jobs.
        """
        if not jobs:
            return ()
        checks = []
        for rule in self.rules:
            matched = [job for job in jobs if rule.matches(job)]
            # One job is enough to explain a match, but a miss has to be explained for every job.
            explained = [matched[0]] if matched else jobs
            reasons = dict.fromkeys(rule.reason(job) for job in explained)
            why = "; in another job, ".join(reasons)
            checks.append(
                RuleCheck(name=rule.name, content=rule.content, matches=bool(matched), why=why)
            )
        return tuple(checks)

    def with_courses(
        self, items: Iterable[Assigned], sparing: Iterable[Content]
    ) -> tuple[Assigned, ...]:
        """Returns the items, together with the courses of each item that is a learning path.

        Removing or re-enrolling a path does not affect its courses, so each course has to be named.
        A course is not added if it is in `sparing`, or is part of a path in `sparing`.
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
        """Returns the given content together with the courses of each learning path in it."""
        return {each for item in content for each in (item, *self.paths.get(item, ()))}

    def lacks_courses(self, content: Content) -> bool:
        """Whether the content is a learning path whose courses the config doesn't list."""
        return content.kind is ContentKind.PATH and content not in self.paths
