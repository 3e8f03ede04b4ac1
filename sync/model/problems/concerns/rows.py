"""Concerns about rows of the roster that may not mean what they are taken to mean."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, PersonConcern
from sync.model.problems.problem import RowPlace, Who


class DateDoubt(StrEnum):
    """The ways in which a row's status and dates can contradict each other, or be implausible."""

    ACTIVE_BUT_ENDED = "active_but_ended"
    REHIRED_BUT_INACTIVE = "rehired_but_inactive"
    INACTIVE_EARLY_AND_OPEN = "inactive_early_and_open"
    INACTIVE_EARLY_AND_CLOSED = "inactive_early_and_closed"
    START_FAR_AHEAD = "start_far_ahead"
    END_JUST_BEFORE_START = "end_just_before_start"
    OPEN_LONG_BEFORE_START = "open_long_before_start"
    INACTIVE_BUT_STARTING = "inactive_but_starting"
    REHIRED_ON_END_DATE = "rehired_on_end_date"


@dataclass(frozen=True, kw_only=True)
class DoubtfulDates(PersonConcern):
    """A person's status and dates contradict each other, or can hardly be right."""

    kind = ConcernKind.DOUBTFUL_DATES

    doubt: DateDoubt
    start: date | None = None
    """The person's start date, if it is part of the doubt."""
    end: date | None = None
    """The person's end date, if it is part of the doubt."""

    @property
    def stake(self) -> tuple[str, ...]:
        days = [str(day) for day in (self.start, self.end) if day]
        return (" ".join([self.doubt, *days]),)

    @property
    def hr_can_mend(self) -> bool:
        # In these cases an account that is open may be a leaver's, which can't wait for HR.
        return self.doubt not in (DateDoubt.END_JUST_BEFORE_START, DateDoubt.OPEN_LONG_BEFORE_START)


@dataclass(frozen=True, kw_only=True)
class EndDateCleared(PersonConcern):
    """A leaver's end date has disappeared with no new start date, which gives them access again."""

    kind = ConcernKind.DOUBTFUL_DATES
    happened_once = True

    end: date

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.end),)


@dataclass(frozen=True, kw_only=True)
class DateMayBeSwapped(PersonConcern):
    """A new date keeps someone from having access, and would not with its day and month swapped."""

    kind = ConcernKind.DOUBTFUL_DATES
    happened_once = True

    is_start: bool
    """Whether the date is the person's start date, and not their end date."""
    day: date
    swapped: date

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.day),)


@dataclass(frozen=True, kw_only=True)
class RowsMayBeJobHistory(PersonConcern):
    """A person is kept active by one row of the roster, although another row says that they left.

    The rows may be the history of one job, with the leaving as its latest entry, and not two jobs.
    """

    kind = ConcernKind.JOB_HISTORY


@dataclass(frozen=True, kw_only=True)
class RowsMerged(PersonConcern):
    """Rows of different rosters have just been taken for one person, who gets one account."""

    kind = ConcernKind.MERGED
    happened_once = True

    other_ids: tuple[str, ...]
    rows: tuple[RowPlace, ...]
    had_account: bool
    """Whether the person already had an account under their first id."""
    other_accounts: tuple[tuple[str, str], ...]
    """Each of the other ids that had an account, paired with that account's id."""

    @property
    def stake(self) -> tuple[str, ...]:
        return self.other_ids


@dataclass(frozen=True, kw_only=True)
class RowsParted(PersonConcern):
    """Rows of different rosters that used to count as one person now count as two people."""

    kind = ConcernKind.MERGED
    happened_once = True
    stake = ("parted",)

    other: Who
    """The person who keeps the account that the two rows shared."""


@dataclass(frozen=True, kw_only=True)
class LeaverUnderOtherId(PersonConcern):
    """A new row says that someone has left, under another HR id than their active row has."""

    kind = ConcernKind.JOB_HISTORY
    happened_once = True

    other_id: str

    @property
    def stake(self) -> tuple[str, ...]:
        return (self.other_id,)


@dataclass(frozen=True, kw_only=True)
class WhollyRenamed(PersonConcern):
    """An account keeps its training, and its new name has nothing in common with the old."""

    kind = ConcernKind.CHANGED_HANDS
    happened_once = True

    former_name: str

    @property
    def stake(self) -> tuple[str, ...]:
        return (self.former_name,)


@dataclass(frozen=True, kw_only=True)
class EmailOfColleague(PersonConcern):
    """A person's account gets the email that a colleague who still works here has had until now."""

    kind = ConcernKind.CHANGED_HANDS
    happened_once = True

    email: str
    colleague: Who

    @property
    def stake(self) -> tuple[str, ...]:
        return (self.email,)


@dataclass(frozen=True, kw_only=True)
class MarkedAsLeaver(PersonConcern):
    """An active person's name or position has gained a word such as "Terminated"."""

    kind = ConcernKind.DOUBTFUL_STATUS
    happened_once = True

    word: str


@dataclass(frozen=True, kw_only=True)
class LeaversStatusKeptOpen(ConcernProblem):
    """The config lists a word such as "Retired" as a status that keeps an account open."""

    kind = ConcernKind.DOUBTFUL_STATUS

    word: str
    key: str
    """The config's key under which the word is listed, such as `roster.statuses.leave`."""

    @property
    def subject(self) -> str:
        return f"{self.key}: {self.word}"
