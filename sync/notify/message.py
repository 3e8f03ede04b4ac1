"""A run in a few lines of plain text, for mail and chat."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sync.errors import ExitCode, RosterSyncError
from sync.model import Cause, Hold, Outcome, Verdict
from sync.reports.phrasing import outcome_summary, who
from sync.text import command, counted, printable

NAMED = 5


def outcome_message(config: Path, outcome: Outcome, new_holds: Sequence[Hold]) -> tuple[str, str]:
    """A title and a body."""
    failed = outcome.having(Verdict.FAILED)
    steps = [hold for hold in new_holds if hold.cause is Cause.MANUAL_STEP]
    held = [hold for hold in new_holds if hold.cause is not Cause.MANUAL_STEP]
    lines = [f"Run {outcome.run}: {''.join(outcome_summary(outcome))}", outcome.stopped]
    if outcome.exit_code is ExitCode.GUARD:
        headline = "stopped by a guard"
        way_on = command(
            "apply", Path(outcome.saved_plan).resolve(), "--force", "-c", config.resolve()
        )
        lines.append(f"If the roster is right: {way_on}")
    elif outcome.stopped:
        headline = "the run ended early"
    elif failed:
        headline = f"{counted(len(failed), 'change')} failed"
    else:
        new = {"manual step": steps, "new hold": held}
        counts = [counted(len(holds), noun) for noun, holds in new.items() if holds]
        headline = " and ".join(counts) or "the run finished"
    lines += _some("Failed", [f"{who(r.change.name, r.change.person)}: {r.error}" for r in failed])
    lines += _some("Manual step", list(map(_hold, steps)))
    lines += _some("Newly held", list(map(_hold, held)))
    if outcome.report:
        lines.append(f"Report: {Path(outcome.report).resolve()}")
    return _title(config, headline), "\n".join(printable(line) for line in lines if line)


def failure_message(config: Path, error: Exception) -> tuple[str, str]:
    if isinstance(error, RosterSyncError):
        lines = [*str(error).splitlines()[:NAMED], f"Exit code {error.exit_code}."]
    else:  # Its text could have anything in it.
        lines = [f"An unexpected {type(error).__name__}. The job's own output has the details."]
    return _title(config, "the run failed"), "\n".join(map(printable, lines))


def _hold(hold: Hold) -> str:
    row = f" on row {hold.rows[0]}" if hold.rows and not hold.person else ""
    return f"{who(hold.name, hold.person)}{row}: {hold.message}"


def _title(config: Path, headline: str) -> str:
    which = "" if config.stem == "roster-sync" else f" ({printable(config.stem)})"
    return f"roster-sync{which}: {headline}"


def _some(label: str, items: Sequence[str]) -> Iterator[str]:
    yield from (f"{label}: {item}" for item in items[:NAMED])
    if len(items) > NAMED:
        yield f"... and {len(items) - NAMED:,} more."
