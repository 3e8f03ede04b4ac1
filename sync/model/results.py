"""What came of applying a plan, for each change and for the whole run."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from sync.errors import ExitCode
from sync.model.changes import Change, Totals
from sync.model.digests import Routing
from sync.model.plans import Plan
from sync.model.views import Concern, Hold


class Verdict(StrEnum):
    """The ways in which applying one change can end."""

    DONE = "done"
    ALREADY_DONE = "already_done"
    HELD = "held"
    FAILED = "failed"
    UNFINISHED = "unfinished"
    """The run ended before the change was complete."""


@dataclass(frozen=True, slots=True)
class Result:
    """How applying one change ended."""

    change: Change
    verdict: Verdict
    hold: Hold | None = None
    error: str = ""


@dataclass(frozen=True, slots=True)
class Outcome:
    """What came of applying a plan."""

    plan: Plan
    run: int
    """The run's number in the state."""
    results: tuple[Result, ...]
    exit_code: ExitCode
    stopped: str = ""
    """Why the run ended early, if it did."""
    saved_plan: str = ""
    """Where the plan was saved, if it changes or holds anything."""
    report: str = ""
    """The path of the HTML page that was written beside the saved plan."""
    routing: Routing | None = field(default=None, repr=False)
    """Whom the digests tell of each problem. Only a `run` that no guard stopped has this."""

    def having(self, verdict: Verdict) -> tuple[Result, ...]:
        """Returns the results that have the given verdict."""
        return tuple(result for result in self.results if result.verdict is verdict)

    @property
    def totals(self) -> Totals:
        """Returns the totals of the changes that this run made."""
        return Totals.of(result.change for result in self.having(Verdict.DONE))

    @property
    def concerns(self) -> tuple[Concern, ...]:
        return self.plan.concerns

    @property
    def finished(self) -> bool:
        """Whether the run reached its plan's end, even if some changes were skipped or failed."""
        return self.exit_code in (ExitCode.OK, ExitCode.ATTENTION) and not self.stopped

    @property
    def holds(self) -> tuple[Hold, ...]:
        """Returns a record for each person whose change was held back for a human to look at.

        Those that planning found come first, and then those that arose while the plan was applied.
        """
        return self.plan.holds + tuple(result.hold for result in self.results if result.hold)
