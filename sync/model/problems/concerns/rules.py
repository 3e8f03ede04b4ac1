"""Concerns about rules that reach nobody, and people whom no rule reaches."""

from dataclasses import dataclass

from sync.model.baseline import Conditions
from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.problem import Who
from sync.text import quoted


@dataclass(frozen=True, kw_only=True)
class NoAssignments(ConcernProblem):
    """The config has no assignment rules, so nobody is enrolled in anything."""

    kind = ConcernKind.NO_ASSIGNMENTS

    people: tuple[Who, ...]


@dataclass(frozen=True, kw_only=True)
class NoRuleMatches(PersonConcern):
    """No assignment rule matches an active person."""

    kind = ConcernKind.NO_RULE


@dataclass(frozen=True, kw_only=True)
class RuleUnused(ConcernProblem):
    """An assignment rule matches nobody who still works here."""

    kind = ConcernKind.UNUSED_RULE

    rule: str
    when: Conditions
    unless: Conditions
    guess: str
    """A value in the roster that the rule may have meant. It is blank if none is near."""
    looks_mistyped: bool
    """Whether an edit of the rule looks like a mistake. If so, nobody loses a course by it."""

    @property
    def subject(self) -> str:
        return self.rule

    @property
    def stake(self) -> tuple[str, ...]:
        return (repr((dict(self.when), dict(self.unless))),)


@dataclass(frozen=True, kw_only=True)
class RuleValueUnused(ConcernProblem):
    """A value in a rule's conditions matches nobody, and may be a typo for one in the roster."""

    kind = ConcernKind.UNUSED_RULE

    rule: str
    field: str
    value: str
    guess: str
    """The value in the roster that the rule may have meant."""

    @property
    def subject(self) -> str:
        return f"{self.rule}: {self.field} {quoted(self.value)}"


@dataclass(frozen=True, kw_only=True)
class ValueLikeRules(ConcernProblem):
    """A value that is new on the roster resembles one in a rule, and the rule doesn't match it."""

    kind = ConcernKind.SIMILAR_VALUE
    happened_once = True

    rule: str
    field: str
    value: str
    wanted: str
    """The rule's own value."""
    people: tuple[Who, ...]
    """The people who have the new value, and to whom no rule gives this rule's content."""

    @property
    def subject(self) -> str:
        return f"{self.rule}: {self.field} {quoted(self.value)}"

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)


@dataclass(frozen=True, kw_only=True)
class IncludeValueUnused(ConcernProblem):
    """No row has one of the values in `roster.include`, which may therefore be misspelt."""

    kind = ConcernKind.UNUSED_INCLUDE

    field: str
    value: str

    @property
    def subject(self) -> str:
        return f"{self.field}: {self.value}"


@dataclass(frozen=True, kw_only=True)
class RuleMayBeMissed(PersonConcern):
    """A person may be missing training, because a cell that an assignment rule tests is blank."""

    kind = ConcernKind.BLANK_CELL
    hr_can_mend = True

    fields: tuple[str, ...]
    rules: tuple[str, ...]

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(quoted(rule) for rule in self.rules)


@dataclass(frozen=True, kw_only=True)
class LeftOutByBlank(PersonConcern):
    """The config's filter `roster.include` leaves someone out only because their cell is blank."""

    kind = ConcernKind.BLANK_CELL
    hr_can_mend = True
    stake = ("include",)
