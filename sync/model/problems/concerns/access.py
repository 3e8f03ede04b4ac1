"""Concerns about leavers who keep their access, and accounts closed or opened in doubt."""

from dataclasses import dataclass
from datetime import date

from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.holds.held import OtherAccount
from sync.model.problems.problem import RowPlace, Who


@dataclass(frozen=True, kw_only=True)
class StateLost(ConcernProblem):
    """The state was lost or restored from a backup, since it lacks runs or completions."""

    kind = ConcernKind.LOST_STATE

    run_files: tuple[str, ...]
    first_day: date | None
    """The day of the first run that the state lacks, or `None` if it lacks only completions."""
    last_day: date | None
    completions: int = 0
    """How many completions are known to have been lost."""

    @property
    def stake(self) -> tuple[str, ...]:
        if self.completions:
            return *self.run_files, f"completions: {self.completions}"
        return self.run_files


@dataclass(frozen=True, kw_only=True)
class KeptOpenByHeldRow(PersonConcern):
    """Someone seems to have left, but their account stays open because a faulty row may be theirs.

    `row` is the roster's row that can't be used until a human has corrected it.
    """

    kind = ConcernKind.LEAVER_OPEN

    row: RowPlace


@dataclass(frozen=True, kw_only=True)
class LeaverHeld(PersonConcern):
    """A leaver's account stays open, because a problem with the person blocks all changes to it."""

    kind = ConcernKind.LEAVER_OPEN

    why: str
    """Why they count as a leaver, as `Person.why` gives it."""


@dataclass(frozen=True, kw_only=True)
class LeaversAccountLost(PersonConcern):
    """A leaver had an open account that the state no longer knows of, so no run will close it.

    The state was lost or restored from a backup, and only the files of earlier runs show the
    account.
    """

    kind = ConcernKind.LEAVER_OPEN
    is_about_the_past = True

    email: str


@dataclass(frozen=True, kw_only=True)
class UnmanagedAccountOpen(PersonConcern):
    """An open account is or may be a person's, and no run will close it, as it is linked to nobody.

    Each run reads the account again, and the concern ends once it is closed or linked.
    """

    kind = ConcernKind.LEAVER_OPEN

    account: OtherAccount
    was_theirs: bool
    """Whether the account was linked to the person, until a human gave them another or none."""
    unlinked: bool = False
    """Whether that was done with `unlink`."""

    @property
    def subject(self) -> str:
        return f"{self.who.id} {self.account.email}"


@dataclass(frozen=True, kw_only=True)
class IgnoredLeaverOpen(PersonConcern):
    """The roster says that someone has left, and `policy.ignore` keeps their account open."""

    kind = ConcernKind.LEAVER_OPEN

    why: str
    """Why they count as a leaver, as `Person.why` gives it."""


@dataclass(frozen=True, kw_only=True)
class LongAbsent(PersonConcern):
    """Someone has been off the roster for over a month, and a long grace period keeps them open."""

    kind = ConcernKind.LEAVER_OPEN

    since: date


@dataclass(frozen=True, kw_only=True)
class LongLeave(PersonConcern):
    """Someone's leave has reached half a year with their account open, so they may have left."""

    kind = ConcernKind.LEAVER_OPEN
    happened_once = True

    last_day_at_work: date


@dataclass(frozen=True, kw_only=True)
class LeaverExcepted(PersonConcern):
    """A plan would have closed someone's account, and `apply --except` has left them out."""

    kind = ConcernKind.LEAVER_OPEN


@dataclass(frozen=True, kw_only=True)
class ExceptedLeaverClosed(PersonConcern):
    """A run closes the account of someone whom a human had left out with `apply --except`."""

    kind = ConcernKind.EXCEPTION_ENDED
    happened_once = True

    why: str
    """Why they count as a leaver, as `Person.why` gives it."""


@dataclass(frozen=True, kw_only=True)
class SuspensionOverridden(PersonConcern):
    """An account deactivated by hand is reopened, because the roster has its owner as active."""

    kind = ConcernKind.SUSPENSION_OVERRIDDEN
    happened_once = True

    day: date

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.day),)


@dataclass(frozen=True, kw_only=True)
class AccountGone(PersonConcern):
    """The platform no longer has the account of someone who has not left."""

    kind = ConcernKind.ACCOUNT_GONE
    happened_once = True

    account: str

    @property
    def stake(self) -> tuple[str, ...]:
        return (self.account,)


@dataclass(frozen=True, kw_only=True)
class LocationEmptied(ConcernProblem):
    """A location has lost all its people at once, which suggests an incomplete export."""

    kind = ConcernKind.LOCATION_EMPTIED
    happened_once = True

    location: str
    people: tuple[Who, ...]

    @property
    def subject(self) -> str:
        return self.location

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)


@dataclass(frozen=True, kw_only=True)
class ManyAbsences(ConcernProblem):
    """Within a week, many accounts were closed because their owners went missing from the roster.

    Together they exceed the config's limit on deactivations for a single run.
    """

    kind = ConcernKind.MANY_ABSENCES
    happened_once = True

    people: tuple[Who, ...]
    limit: str
    """The value of `guards.max_deactivations`."""

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)
