"""Concerns about training that is renewed early, and completions that go astray."""

from dataclasses import astuple, dataclass
from datetime import date

from sync.model.accounts import Content
from sync.model.cycle import Cycle
from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.problem import Who


@dataclass(frozen=True, kw_only=True)
class ResetEarly(PersonConcern):
    """This run resets a person's progress in some training early, because the rules were edited.

    Under the rules as they were at the last run, the person would not have to take it again yet.
    """

    kind = ConcernKind.EARLY_RENEWAL
    happened_once = True

    content: tuple[Content, ...]

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(str(content) for content in self.content)


@dataclass(frozen=True, kw_only=True)
class CycleShortened(ConcernProblem):
    """A rule's `renew_every` is shorter than at the last run, or is implausibly short."""

    kind = ConcernKind.EARLY_RENEWAL
    happened_once = True

    rule: str
    days: int
    days_before: int | None

    @property
    def subject(self) -> str:
        return f"rule {self.rule}"

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.days),)


@dataclass(frozen=True, kw_only=True)
class RenewalsBroughtForward(ConcernProblem):
    """An edit of a rule makes some people's renewals open months earlier than they would have."""

    kind = ConcernKind.EARLY_RENEWAL
    happened_once = True

    rule: str
    cycle: Cycle
    first_day: date
    people: tuple[Who, ...]

    @property
    def subject(self) -> str:
        return f"rule {self.rule}"

    @property
    def stake(self) -> tuple[str, ...]:
        return (repr(astuple(self.cycle)),)


@dataclass(frozen=True, kw_only=True)
class ReceiverQuiet(ConcernProblem):
    """The platform has reported no completion for so long that its reports may be getting lost."""

    kind = ConcernKind.QUIET_RECEIVER

    since: date

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.since),)


@dataclass(frozen=True, kw_only=True)
class EventsUnreadable(ConcernProblem):
    """Events have arrived that could not be parsed, and that may have been completions."""

    kind = ConcernKind.UNREADABLE_EVENT

    count: int
    last_number: int
    last_day: date
    last_error: str

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.last_number),)


@dataclass(frozen=True, kw_only=True)
class CompletionsUnmatched(ConcernProblem):
    """Completions have arrived under an email, HR id or account that matches no known person."""

    kind = ConcernKind.UNATTRIBUTED

    email: str
    hr_id: str
    account: str
    numbers: tuple[int, ...]
    """The numbers under which the state keeps the completions."""
    name: str = ""
    """The name that the latest of the completions gives, if any."""
    id_on_other_account: str = ""
    """The HR id on the unlinked account that the latest of the completions comes from, if any."""

    @property
    def subject(self) -> str:
        if self.email:
            return self.email
        return f"id {self.hr_id}" if self.hr_id else f"account {self.account}"

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(str(number) for number in self.numbers)
