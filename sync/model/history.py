"""Past runs and changes, and what `explain` shows of one person."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime

from sync.model.accounts import Account, Content, Link, Rewrite
from sync.model.changes import Change
from sync.model.decisions import Decision
from sync.model.open_items import OpenItem
from sync.model.people import Person
from sync.model.problems.runs import RunsProblem
from sync.model.results import Verdict
from sync.model.routes import Deliveries
from sync.model.training import Progress
from sync.model.views import Concern, Hold


@dataclass(frozen=True, slots=True)
class Run:
    """The state's record of one run of a command."""

    number: int
    command: str
    operator: str
    started_at: datetime
    finished_at: datetime | None
    """When the run ended. It is `None` if the run is still going, or was killed."""
    exit_code: int | None
    roster: str
    roster_sha256: str
    forced: bool
    """Whether the run overrode the guards."""
    planned: int
    """How many changes the run's plan had."""
    held: int
    """How many people were held."""
    stopped: str
    """Why the run ended early. It is blank if the run did not end early."""
    report: str
    verdicts: Mapping[str, int]
    """How many of the run's changes ended with each verdict."""


@dataclass(frozen=True, slots=True)
class PastChange:
    """A change that an earlier run set out to make to an account, and how that change ended."""

    run: int
    at: datetime
    account: str
    change: Change
    verdict: Verdict
    detail: str


@dataclass(frozen=True, slots=True)
class RuleCheck:
    """Whether one assignment rule matches a person, with the reason in words."""

    name: str
    content: tuple[Content, ...]
    matches: bool
    why: str


@dataclass(frozen=True, slots=True)
class Explanation:
    """Everything that the `explain` command shows about one person."""

    person: Person
    ignored: bool
    """Whether the person is in `policy.ignore`."""
    account: Account | None
    link: Link | None
    rules: tuple[RuleCheck, ...]
    change: Change | None
    holds: tuple[Hold, ...]
    warnings: tuple[str, ...]
    concerns: tuple[Concern, ...]
    completions: tuple[tuple[str, datetime], ...]
    """The name of the content and the time of each of the person's completions, oldest first."""
    past: tuple[PastChange, ...]
    roster: str
    locations: Mapping[str, str]
    """The name of each location, by its id."""
    rewrites: Mapping[str, Rewrite]
    """The values that the platform keeps in a form of its own, by the name of their field."""
    decisions: tuple[Decision, ...]
    """Every decision about the person, whether or not it is still in force."""
    today: date


@dataclass(frozen=True, slots=True)
class Overview:
    """What the `status` command shows: the last runs, open problems and training totals."""

    now: datetime
    last_run: Run | None
    last_full_run: Run | None
    """The latest run that synced the whole roster."""
    problems: tuple[RunsProblem, ...]
    """What is wrong with the runs themselves, such as that none has been made lately."""
    items: tuple[OpenItem, ...]
    training: Mapping[Progress, int]
    """How many people have each training status."""
    last_event: datetime | None
    deliveries: Deliveries

    @property
    def needs_attention(self) -> bool:
        return bool(self.problems) or any(item.needs_administrator for item in self.items)
