"""Who has completed what, and who has not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from sync.model.accounts import Content
from sync.model.baseline import Equivalents, Required
from sync.model.bulk import bulk_value
from sync.model.people import Person
from sync.model.profiles import Profile
from sync.model.views import Concern


@dataclass(frozen=True, slots=True)
class Completion:
    """It belongs to the account, id or email: the first of these that the state knows."""

    account: str
    external_id: str
    email: str
    content: str
    """A SKU or, on a platform without any, an id."""
    at: float
    first_name: str = ""


@dataclass(frozen=True, slots=True)
class OtherEvent:
    """A well-formed event of a type that means nothing to us yet."""

    type: str
    body: str


@dataclass(frozen=True, slots=True)
class UnreadableEvent:
    number: int
    body: str
    problem: str
    received_at: datetime


@dataclass(frozen=True, slots=True)
class Untied:
    """A stored completion that is nobody's yet."""

    number: int
    completion: Completion
    received_at: float
    open: bool
    """No accepted roster has been without its person since it arrived."""


@dataclass(frozen=True, slots=True)
class Tie:
    """Completions that belong to someone on the roster who has no account yet."""

    person: str
    first_name: str
    numbers: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Training:
    """The latest moment of each kind, by content id and then by account id."""

    completions: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    resets: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Only those that no completion has followed."""
    without_equivalents: Training | None = None

    def completed(self, account: str, content: str) -> float | None:
        return self.completions.get(content, {}).get(account)

    def reset(self, account: str, content: str) -> float | None:
        return self.resets.get(content, {}).get(account)

    def with_equivalents(self, groups: Equivalents) -> Training:
        """As if each completion had been one of all in its group."""
        completions, resets = dict(self.completions), dict(self.resets)
        for group in groups:
            latest: dict[str, float] = {}
            for id in group:
                for account, at in completions.get(id, {}).items():
                    latest[account] = max(at, latest.get(account, 0))
            for id in group:
                own, completions[id] = completions.get(id, {}), latest
                resets[id] = {
                    account: at
                    for account, at in resets.get(id, {}).items()
                    if latest.get(account, 0) < at or latest[account] == own.get(account)
                }
        return Training(completions, resets, self)


@dataclass(frozen=True, slots=True)
class Feed:
    """How far the completions on record can be trusted."""

    completions: int
    earliest: datetime | None
    first_event: datetime | None
    last_event: datetime | None
    """When it was received, or fetched."""
    unattributed: int


class Progress(StrEnum):
    """Worst first."""

    NO_ACCOUNT = "no_account"
    OVERDUE = "overdue"
    EXPIRED = "expired"
    PENDING = "pending"
    COMPLETE = "complete"


@bulk_value
class Requirement:
    content: Content
    progress: Progress
    completed: date | None = None
    due: date | None = None
    """For completed content, the day on which it expires."""
    renewing: bool = False
    """It is complete, and its renewal has opened."""


@bulk_value
class Trainee:
    person: Person
    progress: Progress
    """The worst of their requirements."""
    requirements: tuple[Requirement, ...]
    locations: tuple[str, ...]
    """Names."""
    note: str
    """Why the person has no account or is not working, in words. It is blank if neither is so."""
    is_needed: bool
    """They are working, or start within `SOON_DAYS`."""

    @property
    def is_urgent(self) -> bool:
        return self.is_needed and self.progress is not Progress.COMPLETE

    @property
    def is_renewing(self) -> bool:
        return any(each.renewing for each in self.requirements)


@dataclass(frozen=True, slots=True)
class PastAccount:
    """One that was open on some day, as a run left it."""

    account: str
    profile: Profile
    """Its `external_id` is the HR id."""
    required: tuple[Required, ...]
    working: bool
    ignored: bool
    """Whether the account's owner was in `policy.ignore` on that day."""
    resets: Mapping[str, tuple[float, float]]
    """By content id: when it was last reset, and the moment of the completion that that renews."""


class Share(NamedTuple):
    day: date
    trained: int
    people: int


@dataclass(frozen=True, slots=True)
class TrainingReport:
    made_at: datetime
    rehearsal: bool
    feed: Feed
    where: tuple[str, ...]
    known_since: date | None
    """The first day of which the state knows who had an open account."""
    as_of: date | None
    files: tuple[str, ...] = ()
    trainees: tuple[Trainee, ...] = ()
    """The urgent first, and then the untrained."""
    warnings: tuple[str, ...] = ()
    concerns: tuple[Concern, ...] = ()
    trend: tuple[Share, ...] = ()

    @property
    def day(self) -> date:
        return self.as_of or self.made_at.date()

    @property
    def expiring(self) -> list[tuple[Trainee, Requirement]]:
        """The soonest first."""
        last = self.day + timedelta(EXPIRING_DAYS)
        pairs = (
            (each, item)
            for each in self.trainees
            for item in each.requirements
            if item.progress is Progress.COMPLETE and item.due and item.due <= last
        )
        return sorted(pairs, key=lambda pair: pair[1].due or last)


SOON_DAYS, EXPIRING_DAYS = 14, 60
DAY = 24 * 3600
"""In seconds."""


def moment_of(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def day_of(seconds: float) -> date:
    return moment_of(seconds).date()
