"""Past runs and changes, and what `explain` shows of one person."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from sync.model.accounts import Account, Content, Link
from sync.model.holds import Hold
from sync.model.people import Person
from sync.model.plans import Change, Verdict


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
    completions: tuple[tuple[str, datetime], ...]
    """What was completed and when, oldest first."""
    past: tuple[PastChange, ...]
    roster: str
    locations: Mapping[str, str]
