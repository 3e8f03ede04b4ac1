"""Concerns about people who are late with training, or stop being late without having trained."""

from dataclasses import dataclass
from datetime import date

from sync.model.accounts import Content
from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.problem import Who

LATE_KINDS = (ConcernKind.OVERDUE, ConcernKind.EXPIRED, ConcernKind.UNTRAINED)
"""The kinds of concern which say that a person is late with their training."""


@dataclass(frozen=True, kw_only=True)
class LateContent:
    """One course or learning path that someone is late with."""

    content: Content
    day: date
    """The day on which the content was due, expired, or began to be lacking."""


@dataclass(frozen=True, kw_only=True)
class Late(PersonConcern):
    """The base class of the concerns about someone who is late with their training."""

    can_wait = True

    late: tuple[LateContent, ...]

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(item.content.id for item in self.late)


@dataclass(frozen=True, kw_only=True)
class Overdue(Late):
    """A person has not completed some content by its due date."""

    kind = ConcernKind.OVERDUE


@dataclass(frozen=True, kw_only=True)
class NotRenewed(Late):
    """A person's completion has expired, and the time that they had to renew it has passed."""

    kind = ConcernKind.EXPIRED


@dataclass(frozen=True, kw_only=True)
class Untrained(Late):
    """A person has worked for over 30 days without required content, and is not yet overdue."""

    kind = ConcernKind.UNTRAINED


@dataclass(frozen=True, kw_only=True)
class NoLongerLate(PersonConcern):
    """A person has stopped being late with training, though they have neither taken it nor left."""

    kind = ConcernKind.NO_LONGER_LATE
    happened_once = True

    content: tuple[Content, ...]
    with_several: bool
    """Whether the same happened to several people on one night, which suggests a mistake."""

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(content.id for content in self.content)

    @property
    def can_wait(self) -> bool:
        return not self.with_several


@dataclass(frozen=True, kw_only=True)
class RequirementDropped(ConcernProblem):
    """People who still work here lose a required course, by an edit of a rule or all at once."""

    kind = ConcernKind.REQUIREMENT_DROPPED
    happened_once = True

    content: Content
    rules: tuple[str, ...]
    """The names of the rules that gave the course at the last run."""
    people: tuple[Who, ...]

    @property
    def subject(self) -> str:
        return self.content.id

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)
