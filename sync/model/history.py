"""Past runs and changes, and what `explain` shows of one person."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from sync.model.accounts import Account, Content, Link, Rewrite
from sync.model.open_items import OpenItem
from sync.model.people import Person
from sync.model.plans import Change, Verdict
from sync.model.problems.runs import RunsProblem
from sync.model.training import Progress
from sync.model.views import Concern, Hold


@dataclass(frozen=True, slots=True)
class Run:
    number: int
    command: str
    operator: str
    started_at: datetime
    finished_at: datetime | None
    """`None` if the run is still going, or was killed."""
    exit_code: int | None
    roster: str
    roster_sha256: str
    forced: bool
    """Guards were overridden."""
    planned: int
    held: int
    stopped: str
    report: str
    verdicts: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class PastChange:
    run: int
    at: datetime
    account: str
    change: Change
    verdict: Verdict
    detail: str


@dataclass(frozen=True, slots=True)
class RuleCheck:
    name: str
    content: tuple[Content, ...]
    matches: bool
    why: str


@dataclass(frozen=True, slots=True)
class Explanation:
    person: Person
    ignored: bool
    account: Account | None
    link: Link | None
    rules: tuple[RuleCheck, ...]
    change: Change | None
    holds: tuple[Hold, ...]
    warnings: tuple[str, ...]
    concerns: tuple[Concern, ...]
    completions: tuple[tuple[str, datetime], ...]
    """What was completed and when, oldest first."""
    past: tuple[PastChange, ...]
    roster: str
    locations: Mapping[str, str]
    rewrites: Mapping[str, Rewrite]
    """By field."""


@dataclass(frozen=True, slots=True)
class Overview:
    """What `status` shows."""

    now: datetime
    last_run: Run | None
    last_full_run: Run | None
    """The latest that synced the whole roster."""
    problems: tuple[RunsProblem, ...]
    """What is wrong with the runs themselves, such as that none has been made lately."""
    items: tuple[OpenItem, ...]
    training: Mapping[Progress, int]
    last_event: datetime | None

    @property
    def needs_attention(self) -> bool:
        return bool(self.problems) or not all(item.acknowledged for item in self.items)
