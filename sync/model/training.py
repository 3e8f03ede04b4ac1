"""Who has completed what, and who has not."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from enum import StrEnum

from sync.model.accounts import Content
from sync.model.concerns import Concern
from sync.model.people import Person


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

    def completed(self, account: str, content: str) -> float | None:
        return self.completions.get(content, {}).get(account)

    def reset(self, account: str, content: str) -> float | None:
        return self.resets.get(content, {}).get(account)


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


@dataclass(frozen=True, slots=True)
class Requirement:
    content: Content
    progress: Progress
    completed: date | None = None
    due: date | None = None
    """For completed content, the day on which it expires."""


@dataclass(frozen=True, slots=True)
class Trainee:
    person: Person
    progress: Progress
    """The worst of their requirements."""
    requirements: tuple[Requirement, ...]
    locations: tuple[str, ...]
    """Names."""
    note: str


@dataclass(frozen=True, slots=True)
class TrainingReport:
    made_at: datetime
    files: tuple[str, ...]
    rehearsal: bool
    trainees: tuple[Trainee, ...]
    """The untrained first."""
    feed: Feed
    warnings: tuple[str, ...]
    concerns: tuple[Concern, ...]


DAY = 24 * 3600
"""In seconds."""


def moment_of(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def day_of(seconds: float) -> date:
    return moment_of(seconds).date()
