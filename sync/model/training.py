"""The values for completions, and for the report of who is trained and who is not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, tzinfo
from enum import StrEnum
from typing import NamedTuple

from sync.model.accounts import Content
from sync.model.baseline import Equivalents, Required
from sync.model.bulk import bulk_value
from sync.model.decisions import Decision
from sync.model.people import Person
from sync.model.profiles import Profile
from sync.model.views import Concern

SOON_DAYS = 14
"""A start or a deadline is soon if it is at most this many days away.

Someone who starts soon already counts in the training figures.
"""
EXPIRING_DAYS = 60
"""A report lists the completed training that expires within this many days."""
DAY = 24 * 3600
"""The number of seconds in a day."""


@dataclass(frozen=True, slots=True)
class Completion:
    """The fact that someone completed a course or a learning path.

    Whose it is follows from `account` or else from the HR id, email and name, any of which may be
    blank.
    """

    account: str
    external_id: str
    email: str
    content: str
    """The content's SKU or, on a platform without SKUs, its id."""
    at: float
    """When the content was completed, as a Unix timestamp."""
    first_name: str = ""
    last_name: str = ""


@dataclass(frozen=True, slots=True)
class OtherEvent:
    """A well-formed event from the platform that is not a completion, and is only stored."""

    type: str
    body: str


@dataclass(frozen=True, slots=True)
class UnreadableEvent:
    """An event that could not be understood, which is kept for a human to look at."""

    number: int
    body: str
    problem: str
    received_at: datetime


@dataclass(frozen=True, slots=True)
class Untied:
    """A stored completion that has not been matched to a person yet."""

    number: int
    completion: Completion
    received_at: float
    open: bool
    """Whether a roster may still match the completion to a person.

    This becomes false once a run has accepted a roster that lacks the completion's person.
    """


@dataclass(frozen=True, slots=True)
class Tie:
    """A match between stored completions and someone on the roster who has no account yet."""

    person: str
    first_name: str
    numbers: tuple[int, ...]
    """The numbers under which the state stores the completions."""
    last_name: str = ""
    email: str = ""


class Reset(NamedTuple):
    """A re-enrolment that wiped an account's progress in one course or learning path."""

    at: float
    """When it was made, as a Unix timestamp."""
    renews: float
    """The timestamp of the latest completion that was known then."""
    requested: bool
    """Whether a human asked for it. If not, a rule's renewal made it."""


@dataclass(frozen=True, slots=True)
class Training:
    """When each account last completed each piece of content, and when its progress was reset."""

    completions: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The timestamp of the latest completion, by content id and then by account id."""
    resets: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The timestamp of each reset that no completion has followed, by content and account id."""
    requested: frozenset[tuple[str, str]] = frozenset()
    """The content id and account id of each of those resets that a human asked for."""
    without_equivalents: Training | None = None
    """The value that `with_equivalents` made this value from, if that is how it was made."""
    zone: tzinfo | None = UTC
    """The time zone in which days are counted. `None` is this machine's zone."""

    def day_of(self, seconds: float) -> date:
        """Returns the organisation's day at the timestamp of a completion or a reset."""
        return day_of(seconds, self.zone)

    def completed(self, account: str, content: str) -> float | None:
        """Returns when the account last completed the content, or `None` if it never has."""
        return self.completions.get(content, {}).get(account)

    def reset(self, account: str, content: str) -> float | None:
        """Returns when the account's progress in the content was last reset, as a timestamp.

        The result is `None` if it never was, or if the account has completed the content since.
        """
        return self.resets.get(content, {}).get(account)

    def with_equivalents(self, groups: Equivalents) -> Training:
        """Returns a copy in which completing any content in a group counts for the whole group.

        Each of `groups` has the ids of courses or paths that the config declares to be equivalent.
        """
        completions = dict(self.completions)
        resets = dict(self.resets)
        for group in groups:
            latest: dict[str, float] = {}
            for id in group:
                for account, at in completions.get(id, {}).items():
                    latest[account] = max(at, latest.get(account, 0))
            for id in group:
                resets[id] = _resets_still_open(
                    resets.get(id, {}), own=completions.get(id, {}), latest_in_group=latest
                )
                completions[id] = latest
        return Training(
            completions=completions,
            resets=resets,
            requested=self.requested,
            without_equivalents=self,
            zone=self.zone,
        )


def _resets_still_open(
    resets: Mapping[str, float], *, own: Mapping[str, float], latest_in_group: Mapping[str, float]
) -> dict[str, float]:
    """Returns the resets of one course after which no equivalent course has been completed.

    A reset is a re-enrolment that wipes an account's progress. Each mapping has timestamps by
    account id. `own` has the latest completions of the course itself, and `latest_in_group` has the
    latest completions of the course or any of its equivalents.
    """
    still_open = {}
    for account, reset_at in resets.items():
        latest = latest_in_group.get(account, 0)
        if latest < reset_at or latest == own.get(account):
            still_open[account] = reset_at
    return still_open


@dataclass(frozen=True, slots=True)
class Feed:
    """Counts and dates of the stored completions, by which to judge whether any may be missing."""

    completions: int
    earliest: datetime | None
    """The time of the oldest completion on record, in the zone in which days are counted."""
    first_event: datetime | None
    last_event: datetime | None
    """When the latest event was received or fetched."""
    unattributed: int
    """How many of the completions could not be matched to an account."""


class Progress(StrEnum):
    """The statuses that a person's training can have, in order from the worst to the best."""

    NO_ACCOUNT = "no_account"
    OVERDUE = "overdue"
    EXPIRED = "expired"
    PENDING = "pending"
    EXEMPT = "exempt"
    COMPLETE = "complete"


@bulk_value
class Requirement:
    """Where a person stands with one course or learning path, as a report shows it."""

    content: Content
    progress: Progress
    completed: date | None = None
    due: date | None = None
    """The deadline or, if the content is complete or expired, the day of its expiry."""
    renewing: bool = False
    """Whether the content is complete and its renewal has opened."""
    allowance: Decision | None = None
    """The exemption or extension that keeps the person from being late, if one is in force."""
    needed_since: date | None = None
    """The day on which the content was first required, if the person has never completed it."""


@bulk_value
class Trainee:
    """One person in a training report."""

    person: Person
    progress: Progress
    """The worst status among the person's requirements."""
    requirements: tuple[Requirement, ...]
    locations: tuple[str, ...]
    """The names of the person's locations."""
    note: str
    """Why the person has no account or is not working, in words. It is blank if neither is so."""
    is_needed: bool
    """Whether the person is working, or starts within `SOON_DAYS` days."""
    account: str | None = None
    """The id of the account whose completions were counted."""
    last_day: date | None = None
    """In a report on a period, the person's last day at work in it. Their status is that day's."""

    @property
    def is_urgent(self) -> bool:
        return self.is_needed and self.progress not in (Progress.COMPLETE, Progress.EXEMPT)

    @property
    def is_renewing(self) -> bool:
        return any(each.renewing for each in self.requirements)


@dataclass(frozen=True, slots=True)
class PastAccount:
    """An account that was open on a day in the past, as the last run up to that day left it."""

    account: str
    profile: Profile
    """The account's fields. The profile's `external_id` is the HR id."""
    required: tuple[Required, ...]
    working: bool
    ignored: bool
    """Whether the account's owner was in `policy.ignore` on that day."""
    held: bool
    """Whether the account's owner was held on that day."""
    in_doubt: bool
    """Whether the account may have been somebody else's on that day."""
    resets: Mapping[str, Reset]
    """By content id, the last reset of the account's progress."""


class Share(NamedTuple):
    """How many people were fully trained on one day, out of how many people counted."""

    day: date
    trained: int
    people: int


@dataclass(frozen=True, slots=True)
class TrainingReport:
    """Everything that the `report` command shows about who is trained."""

    made_at: datetime
    rehearsal: bool
    feed: Feed
    where: tuple[str, ...]
    known_since: date | None
    """The first day of which the state knows who had an open account."""
    as_of: date | None
    """The day in the past that the report is about. It is `None` for a report about today."""
    files: tuple[str, ...] = ()
    trainees: tuple[Trainee, ...] = ()
    """The people in the report, with the urgent cases first and then from the worst status on."""
    warnings: tuple[str, ...] = ()
    concerns: tuple[Concern, ...] = ()
    trend: tuple[Share, ...] = ()
    since: date | None = None
    """The first day of the period that the report is about, if it is about more than one day."""
    statuses: tuple[Progress, ...] = ()
    """The statuses to which `--status` has limited the people. It is empty if there is no limit."""
    out_of: int = 0
    """How many people the report had before it was limited to those statuses."""

    @property
    def day(self) -> date:
        """Returns the day that the report is about."""
        return self.as_of or self.made_at.date()

    @property
    def expiring(self) -> list[tuple[Trainee, Requirement]]:
        """Returns the completed training that expires within `EXPIRING_DAYS`, the soonest first."""
        last_day = self.day + timedelta(days=EXPIRING_DAYS)
        expiring = []
        for trainee in self.trainees:
            if trainee.last_day not in (None, self.day):
                continue  # Nothing is going to expire for someone who has left.
            for item in trainee.requirements:
                if item.progress is Progress.COMPLETE and item.due and item.due <= last_day:
                    expiring.append((trainee, item))
        return sorted(expiring, key=lambda pair: pair[1].due or last_day)


def moment_of(seconds: float) -> datetime:
    """Returns the date and time of a Unix timestamp, in UTC."""
    return datetime.fromtimestamp(seconds, UTC)


def day_of(seconds: float, zone: tzinfo | None) -> date:
    """Returns the day of a Unix timestamp in `zone`, where `None` is this machine's zone."""
    return datetime.fromtimestamp(seconds, zone).date()
