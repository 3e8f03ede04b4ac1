"""A run in a few lines of plain text, for mail and chat."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from sync.errors import ExitCode, RosterSyncError
from sync.model import Cause, ItemType, OpenItem, Outcome, Verdict
from sync.reports.phrasing import TITLES, acknowledging, by_kind, lowered, outcome_summary, who
from sync.text import command, counted, listed, printable, with_flags

IN_FULL = 5
MOST_NAMED = 500
"""Of each kind. A mail or a chat message much longer than that might not arrive."""


def outcome_message(
    config: Path, outcome: Outcome, new: Sequence[OpenItem], reminders: Sequence[OpenItem] = ()
) -> tuple[str, str]:
    """A title and a body."""
    failed = outcome.having(Verdict.FAILED)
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
    elif reminders and not new:
        headline = f"reminder of {_counts(reminders, '')}"
    else:
        headline = _counts(new, "new ") or "the run finished"
    if outcome.stopped:
        tried = {
            each.change.person for each in outcome.results if each.verdict is not Verdict.UNFINISHED
        }
        waiting = [who(it.name, it.person) for it in outcome.plan.changes if it.person not in tried]
        lines += [f"Not done yet: {listed(waiting, MOST_NAMED)}."] * bool(waiting)
    names = [who(result.change.name, result.change.person) for result in failed]
    lines += (
        f"Failed: {name}: {each.error}" for name, each in zip(names, failed[:IN_FULL], strict=False)
    )
    lines += _the_rest(names)
    lines += _item_lines(new, "Newly held", "Concern")
    lines += _item_lines(reminders, "Still held", "Still a concern")
    if outcome.report:
        lines.append(f"Report: {Path(outcome.report).resolve()}")
    body = "\n".join(printable(line) for line in lines if line)
    return _title(config, headline), with_flags(body, ["-c", config.resolve()])


def log_lines(new: Sequence[OpenItem]) -> Iterator[str]:
    """Holds in brief, since they make the run exit 1, which prints them in full."""
    holds = [item for item in new if item.type is ItemType.HOLD]
    for kind, group in by_kind(holds):
        names = listed((who(item.name, item.person) for item in group), MOST_NAMED)
        yield f"Newly held ({lowered(TITLES[kind])}): {names}."
    yield from _item_lines([item for item in new if item.type is ItemType.CONCERN], "", "")


def _counts(items: Sequence[OpenItem], adjective: str) -> str:
    nouns = Counter(
        "manual step" if item.kind == Cause.MANUAL_STEP else f"{adjective}{item.type}"
        for _, group in by_kind(items)
        for item in group
    )
    return listed(counted(count, noun) for noun, count in nouns.items())


def _item_lines(items: Sequence[OpenItem], held: str, concern: str) -> Iterator[str]:
    """A few of each kind in full, and the rest by name."""
    for kind, group in by_kind(items):
        for fix, alike in groupby(group[:IN_FULL], key=lambda item: item.fix):
            for item in alike:
                if item.type is ItemType.CONCERN:
                    yield f"{concern}: {item.message}" if concern else item.message
                else:
                    label = "Manual step" if kind == Cause.MANUAL_STEP else held
                    yield f"{label}: {who(item.name, item.person)}: {item.message}"
            yield f"  {fix} {acknowledging(group)}".rstrip()
        yield from _the_rest(
            [who(it.name, it.person) if it.person or it.name else it.subject for it in group]
        )


def _the_rest(names: Sequence[str]) -> Iterator[str]:
    if rest := names[IN_FULL:]:
        yield f"... and {len(rest):,} more: {listed(rest, MOST_NAMED)}."


def failure_message(config: Path, error: Exception) -> tuple[str, str]:
    if isinstance(error, RosterSyncError):
        lines = [*str(error).splitlines()[:IN_FULL], f"Exit code {error.exit_code}."]
    else:  # Its text could have anything in it.
        lines = [f"An unexpected {type(error).__name__}. The job's own output has the details."]
    return _title(config, "the run failed"), "\n".join(map(printable, lines))


def _title(config: Path, headline: str) -> str:
    which = "" if config.stem == "roster-sync" else f" ({printable(config.stem)})"
    return f"roster-sync{which}: {headline}"
