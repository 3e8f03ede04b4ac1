"""Concerns about a change that leaves the job watching less than it did at the last run."""

from dataclasses import dataclass
from datetime import date

from sync.model.accounts import Content
from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.problem import Who


@dataclass(frozen=True, kw_only=True)
class ColumnUnread(ConcernProblem):
    """A column that may show who has left is unread, and was read or absent at the last run."""

    kind = ConcernKind.UNREAD_COLUMN
    happened_once = True

    header: str
    was_read: bool
    """Whether the config has stopped reading the column. If not, it is new in the export."""

    @property
    def subject(self) -> str:
        return self.header


@dataclass(frozen=True, kw_only=True)
class WorkerIgnored(PersonConcern):
    """Someone who works here has just come under `policy.ignore`, and so is not looked after."""

    kind = ConcernKind.IGNORED
    happened_once = True

    has_account: bool


@dataclass(frozen=True, kw_only=True)
class RenewalsPutOff(ConcernProblem):
    """An edit of a rule makes completions last months longer than they did, or for ever."""

    kind = ConcernKind.LATE_RENEWAL
    happened_once = True

    rule: str
    days_before: int
    """How many days a completion made today would have lasted under the rule as it was."""
    days: int | None
    """How many days such a completion lasts now. It is `None` if it never expires."""

    @property
    def subject(self) -> str:
        return self.rule

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.days),)


@dataclass(frozen=True, kw_only=True)
class NoWholeRun(ConcernProblem):
    """For over a week every run has been limited to some people, so no absence is being noticed."""

    kind = ConcernKind.NO_WHOLE_RUN

    since: date
    """The day of the last accepted run of the whole roster."""


@dataclass(frozen=True, kw_only=True)
class RequirementsMadeEquivalent(ConcernProblem):
    """A new group of `equivalents` lets one completion count for courses that are each required."""

    kind = ConcernKind.REQUIREMENT_DROPPED
    happened_once = True

    content: tuple[Content, ...]
    people: tuple[Who, ...]
    """The people who have to take more than one of the group's courses."""

    @property
    def subject(self) -> str:
        return " ".join(content.id for content in self.content)


@dataclass(frozen=True, kw_only=True)
class NewValueLeftOut(ConcernProblem):
    """The `include` filter leaves people out for a value that it has never left out before."""

    kind = ConcernKind.LEFT_OUT
    happened_once = True

    field: str
    value: str
    people: tuple[Who, ...]

    @property
    def subject(self) -> str:
        return f"{self.field}: {self.value}"


@dataclass(frozen=True, kw_only=True)
class OnlyInPartialFile(PersonConcern):
    """Someone whom a `--partial` file added is missing from the next whole roster."""

    kind = ConcernKind.LEFT_OUT
    happened_once = True


@dataclass(frozen=True, kw_only=True)
class FileNoLongerRead(ConcernProblem):
    """The config has stopped reading a roster's file, perhaps in favour of a copy or a test."""

    kind = ConcernKind.UNREAD_FILE
    happened_once = True

    file: str

    @property
    def subject(self) -> str:
        return self.file
