"""What the last accepted run knew, which tonight's roster and config are judged against."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum

from sync.model.cycle import Cycle

Conditions = Mapping[str, tuple[str, ...]]
"""A rule's `when` or `unless`: for each field or header, the patterns that its value may match."""
Equivalents = tuple[tuple[str, ...], ...]
"""Groups of content ids. A completion of any content in a group counts for the whole group."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Required:
    """One course or learning path that a person must take, with its deadline and renewal terms."""

    content: str
    """The id of the course or learning path."""
    since: date
    """The day on which the content was first required of this person."""
    due_days: int | None = None
    """How many days the person has to complete the content. It is `None` if there is no limit."""
    cycles: tuple[Cycle, ...] = ()
    """The renewal cycle of each rule that requires the content and renews it."""
    due_by: date | None = None
    """The deadline that follows from the person's start date, under `due_before_start`."""
    first_since: date | None = None
    """The original value of `since`, if a long break from work has started the deadline afresh."""
    postponed: int = 0
    """How many days later than `since` the time to train begins, because a start was put off."""

    @property
    def with_refreshers(self) -> set[str]:
        """Returns the id of the content, and the ids of the courses that renew it."""
        return {self.content}.union(*(cycle.refreshers for cycle in self.cycles))


@dataclass(frozen=True, slots=True, kw_only=True)
class Dropped:
    """A course that a person no longer has to take, kept in case it is soon required again."""

    required: Required
    day: date
    """The day on which a run first found that the rules no longer require the course."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Spell:
    """An unbroken stretch of days on which a person worked, or is expected to."""

    first_day: date
    last_day: date | None = None
    """The last day of work. It is `None` while the spell goes on, or is yet to begin."""
    postponed: int = 0
    """How many days later the spell begins than was planned when the person's training was set."""

    @property
    def planned_first_day(self) -> date:
        return self.first_day - timedelta(self.postponed)

    def days_between(self, start: date, end: date) -> int:
        """Returns how many of the spell's days fall on or after `start`, and before `end`."""
        if self.last_day:
            end = min(end, self.last_day + timedelta(1))
        return max(0, (end - max(start, self.first_day)).days)


@dataclass(frozen=True, slots=True, kw_only=True)
class GrantedRole:
    """An administrator's role that a person has because of one row of the roster."""

    role: str
    roster: str
    """The name of the row's roster. It is blank unless the config has `rosters`."""
    position: str
    """The row's position, by which later runs tell it from the person's other rows."""
    jobs: int
    """How many of the person's rows, this one included, were jobs that had not ended."""
    ended: bool = False
    """Whether the row's job has ended, so that the account has to lose the role."""


@dataclass(frozen=True, slots=True, kw_only=True)
class EndDate:
    """The last day of a job, and the day since which accepted exports have had that date."""

    day: date
    known_since: date


@dataclass(frozen=True, slots=True, kw_only=True)
class Listing:
    """How many rows and jobs the roster lists for one person, and when those jobs are to end."""

    rows: int = 1
    """How many different rows the person has. It is 0 if a joined file has none for them."""
    jobs: int = 1
    """How many of those rows are of jobs that are not over."""
    ends: tuple[EndDate, ...] = ()
    """The end date of each of those jobs that has one, earliest first."""
    on_leave: bool = False


ONE_JOB = Listing()
"""The listing of someone who has one row, with no end date, and is not on leave."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PersonBaseline:
    """What a run stores about one person, for the next run to compare the roster with.

    It includes which of the person's columns had a value, what training they have to take, and
    whether they work here.
    """

    filled: tuple[str, ...] = ()
    """The headers of the columns in which the person had a value."""
    rules: tuple[str, ...] = ()
    """The names of the assignment rules that applied to the person."""
    required: tuple[Required, ...] = ()
    working: bool = False
    """Whether the person should have an open account."""
    expected_from: date | None = None
    """The day from which someone who is not `working`, and not on leave, is expected at work."""
    account_in_doubt: bool = False
    """Whether the open account that is linked to the person's id may be somebody else's."""
    left: date | None = None
    """The day on which a run first took the person for a leaver."""
    end: date | None = None
    """The person's end date, if that date makes them a leaver while their status does not."""
    left_on_time: bool = False
    """Whether runs saw the person work until their end date, so their status merely lags."""
    dropped: date | None = None
    """The day on which a run closed the person's account for absence, with no human's review."""
    rosters: tuple[str, ...] = ()
    """The names of the rosters on which the person had not left, if the config has `rosters`."""
    merged: tuple[tuple[str, str], ...] = ()
    """The ids that the person has had on other rosters, each paired with that row's email."""
    jobs: int = 0
    """How many rows the joined files had for the person."""
    listing: Listing | None = None
    """The person's rows, jobs and end dates. `None` stands for the usual case, `ONE_JOB`."""
    spells: tuple[Spell, ...] = ()
    """The person's latest spells of work, with the oldest first."""
    no_longer_required: tuple[Dropped, ...] = ()
    """The requirements that the person has lost in the last 30 days."""
    role: GrantedRole | None = None
    """The administrator's role that a row gave the person, for as long as their account has it."""


NO_BASELINE = PersonBaseline()


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleBaseline:
    """One rule that assigns training, as a run stores it so that the next run can notice edits."""

    name: str
    content: tuple[str, ...]
    """The ids of the courses and learning paths that the rule assigned."""
    when: Conditions
    unless: Conditions
    cycle: Cycle | None
    counts_starts_from: date | None = None
    """The day from which the rule has had `due_before_start`."""


class Loss(StrEnum):
    """The changes to people's employment that suggest a damaged export, if many come at once."""

    ROWS = "rows"
    """Someone who works here has lost a row, on the roster or in a file joined to it."""
    VANISHED = "vanished"
    """Someone who works here has gone from a roster whose leavers ordinarily stay on it."""
    LEAVERS = "leavers"
    """Someone's row has become a leaver's, and no earlier export had their end date."""
    END_DATES = "end_dates"
    """Someone who works here has gained an end date, or an earlier one."""
    REOPENED = "reopened"
    """A leaver is active again, with no new start date."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Night:
    """The figures of one day's accepted runs, from which later runs learn what is usual."""

    day: date
    days: int = 1
    """How many days' changes the export brought. It is more than 1 after days without a run."""
    working: Mapping[str, int] = field(default_factory=dict)
    """How many active people each roster had, by the roster's name."""
    losses: Mapping[Loss, int] = field(default_factory=dict)
    """How many people were affected by each kind of loss."""
    changed: tuple[str, ...] = ()
    """The place in the config of each file whose rows had changed."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FileActivity:
    """When an exported file last changed, and how large its roster had been."""

    changed_on: date
    most_working: int
    """The most active people that the file's roster had in the months up to that day."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Baseline:
    """What a run of the whole roster stores for the next run to compare with, such as the rules.

    A run that is stopped by a safety limit stores none. What is known about each person is stored
    separately, as a `PersonBaseline`.
    """

    day: date
    rules: tuple[RuleBaseline, ...]
    rows_without_id: int
    receiver_since: date | None
    """The day since which the config has had credentials for the receiver of events."""
    equivalents: Equivalents = ()
    ignored: Mapping[str, str] = field(default_factory=dict)
    """The email on the roster of each person who was in `policy.ignore`, by their HR id."""
    similar_values: tuple[str, ...] | None = None
    """The roster's values that resembled a rule's and missed it. `None` means no run has looked."""
    vital_headers: tuple[str, ...] = ()
    """The headers of the columns from which people's statuses, dates and roles were read."""
    unread_headers: tuple[str, ...] = ()
    """The headers of the columns that were not read, and that sound as if they show leavers."""
    left_out: tuple[tuple[str, str], ...] = ()
    """Each field and value that `include` has left out, at this run or an earlier one."""
    file_names: tuple[str, ...] = ()
    """The file name or pattern that the config had for each roster that is read from disk."""
    nights: tuple[Night, ...] = ()
    """The figures of the last months' accepted runs, oldest first."""
    busy_files: Mapping[str, FileActivity] = field(default_factory=dict)
    """The files that changed on most nights up to their last change, by place in the config."""
    undated_files: tuple[str, ...] = ()
    """The place in the config of each file whose `max_age` has ever been checked by its rows."""
