"""What `history` prints."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import tzinfo

from sync.errors import ExitCode
from sync.model import PastChange, Run, Verdict
from sync.reports.phrasing import moment, who
from sync.reports.terminal import Lines, detail_lines, labelled, line


def runs_lines(runs: Sequence[Run], zone: tzinfo | None) -> Lines:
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
    yield line((f"Run {run.number}: ", "bold"), result_of(run))
    took = (
        f", took {(run.finished_at - run.started_at).total_seconds():,.0f} s"
        if run.finished_at
        else ""
    )
    facts = {
        "started": moment(run.started_at.astimezone(zone)) + took,
        "by": f"{run.operator}, with `{run.command}`",
        "file": run.roster,
        "sha256": run.roster_sha256,
        "guards": "overridden with --force" if run.forced else "not overridden",
        "exit code": "" if run.exit_code is None else str(run.exit_code),
        "stopped": run.stopped,
        "report": run.report,
    }
    yield from (labelled(label, value) for label, value in facts.items() if value)
    yield line()
    yield from past_lines(changes, locations, zone, dated=False)


def past_lines(
    changes: Iterable[PastChange],
    locations: Mapping[str, str],
    zone: tzinfo | None,
    dated: bool = True,
) -> Lines:
    for past in changes:
        change, well = past.change, past.verdict in (Verdict.DONE, Verdict.ALREADY_DONE)
        when = f"run {past.run}, {moment(past.at.astimezone(zone))}: " if dated else ""
        yield line(
            f"  {when}{change.action} {who(change.name, change.person)}: ",
            (past.verdict.replace("_", " "), "green" if well else "red"),
            (f"  # {past.detail or change.why}", "dim"),
        )
        yield from detail_lines(change, locations)


def result_of(run: Run) -> str:
    counts = {**run.verdicts, "held": run.held}
    counts["skipped"] = run.planned - sum(run.verdicts.values())
    parts = [f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items() if count]
    notes = ["guards overridden"] * run.forced + ["killed, or still going"] * (not run.finished_at)
    notes += ["stopped by a guard"] * (run.exit_code == ExitCode.GUARD)
    return ", ".join([*parts, *notes]) or "nothing to do"
