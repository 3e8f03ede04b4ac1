"""Past runs and their changes, as lines for the terminal."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import tzinfo

from sync.errors import ExitCode
from sync.model import PastChange, Run, Verdict
from sync.reports.phrasing import moment, who
from sync.reports.terminal import Lines, detail_lines, labelled, line


def runs_lines(runs: Sequence[Run], zone: tzinfo | None) -> Lines:
    """Yields a table with a line for each run."""
    if not runs:
        yield line("There have been no runs.")
        return
    yield line((f"{'Run':>5}  {'Started':<22}{'Command':<9}{'Exit':<6}Result", "bold"))
    for run in runs:
        started = moment(run.started_at.astimezone(zone))
        exit_code = "-" if run.exit_code is None else run.exit_code
        yield line(f"{run.number:>5}  {started:<22}{run.command:<9}{exit_code:<6}{result_of(run)}")


def run_lines(
    run: Run, changes: Iterable[PastChange], locations: Mapping[str, str], zone: tzinfo | None
) -> Lines:
    """Yields a past run's result, time, operator and file, and then each of its changes.

    `locations` has the name to show for each location id.
    """
    yield line((f"Run {run.number}: ", "bold"), result_of(run))
    started = moment(run.started_at.astimezone(zone))
    if run.finished_at:
        started += f", took {(run.finished_at - run.started_at).total_seconds():,.0f} s"
    facts = {
        "started": started,
        "by": f"{run.operator}, with `{run.command}`",
        "file": run.roster,
        "sha256": run.roster_sha256,
        "guards": "overridden with --force" if run.forced else "not overridden",
        "exit code": "" if run.exit_code is None else str(run.exit_code),
        "stopped": run.stopped,
        "report": run.report,
    }
    for label, value in facts.items():
        if value:
            yield labelled(label, value)
    yield line()
    yield from past_lines(changes, locations, zone, dated=False)


def past_lines(
    changes: Iterable[PastChange],
    locations: Mapping[str, str],
    zone: tzinfo | None,
    dated: bool = True,
) -> Lines:
    """Yields terminal lines for each change of a past run: whose it was, its result and details.

    With `dated`, each change also shows the number of its run and its time in `zone`. `locations`
    has the name to show for each location id.
    """
    for past in changes:
        change = past.change
        succeeded = past.verdict in (Verdict.DONE, Verdict.ALREADY_DONE)
        when = f"run {past.run}, {moment(past.at.astimezone(zone))}: " if dated else ""
        yield line(
            f"  {when}{change.action} {who(change.name, change.person)}: ",
            (past.verdict.replace("_", " "), "green" if succeeded else "red"),
            (f"  # {past.detail or change.why}", "dim"),
        )
        yield from detail_lines(change, locations)


def result_of(run: Run) -> str:
    """Summarises a run in a few words, such as "12 done, 1 held"."""
    counts = {**run.verdicts, "held": run.held}
    counts["skipped"] = run.planned - sum(run.verdicts.values())
    parts = [f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items() if count]
    if run.forced:
        parts.append("guards overridden")
    if not run.finished_at:
        parts.append("killed, or still going")
    if run.exit_code == ExitCode.GUARD:
        parts.append("stopped by a guard")
    return ", ".join(parts) or "nothing to do"
