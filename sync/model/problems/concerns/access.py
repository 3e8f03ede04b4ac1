"""Concerns about leavers who keep their access, and accounts closed or opened in doubt."""

from dataclasses import dataclass
from datetime import date

from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.problem import RowPlace, Who


@dataclass(frozen=True, kw_only=True)
class StateLost(ConcernProblem):
    """The state was lost or restored from a backup: the runs folder has runs that it lacks."""

    kind = ConcernKind.LOST_STATE

    run_files: tuple[str, ...]
    first_day: date
    last_day: date

    @property
    def stake(self) -> tuple[str, ...]:
        return self.run_files


@dataclass(frozen=True, kw_only=True)
class KeptOpenByHeldRow(PersonConcern):
    """Someone seems to have left, and keeps their account because a held row may be theirs."""

    kind = ConcernKind.LEAVER_OPEN

    row: RowPlace


@dataclass(frozen=True, kw_only=True)
class LeaverHeld(PersonConcern):
    """Someone has left, and keeps their account because they are held."""

    kind = ConcernKind.LEAVER_OPEN

    why: str
    """Why they count as a leaver, as `Person.why` gives it."""


@dataclass(frozen=True, kw_only=True)
class LeaversAccountLost(PersonConcern):
    """Someone has left with an open account, which only the runs that the state lost knew of."""

    kind = ConcernKind.LEAVER_OPEN

    email: str


@dataclass(frozen=True, kw_only=True)
class SuspensionOverridden(PersonConcern):
    """The roster reopens an account that someone had deactivated by hand."""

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
    """The accounts closed for absence in the past week add up to more than one night may close."""

    kind = ConcernKind.MANY_ABSENCES
    happened_once = True

    people: tuple[Who, ...]
    limit: str
    """The value of `guards.max_deactivations`."""

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)
