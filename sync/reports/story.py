"""What `explain` and `history` print."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import tzinfo

from rich.text import Text

from sync.errors import ExitCode
from sync.model import Account, Explanation, PastChange, Run, Standing, Verdict
from sync.reports.phrasing import moment, place, shown, who
from sync.reports.terminal import Lines, change_lines, detail_lines, line
from sync.words import listed


def explanation_lines(story: Explanation, zone: tzinfo | None) -> Lines:
    person = story.person
    standing = "its row is held" if person.problem else person.why
    yield line((who(person.profile.name, person.id), "bold"), f": {standing}")
    for row in person.rows:
        yield from _heading(f"As read from {place(story.roster, (row.number,))}")
        yield from _field_lines(Account("", True, row.profile), story.locations)
        for label, value in {"status": row.status, "start": row.start, "end": row.end}.items():
            if value:
                yield _pair(label, str(value))
    yield from _account_lines(story)
    if story.rules:
        idle = (
            "" if person.standing is Standing.ACTIVE else " (not applied while they are not active)"
        )
        yield from _heading(f"Assignment rules{idle}")
    for rule in story.rules:
        verdict = ("  yes  ", "green") if rule.matches else ("  no   ", "dim")
        yield line(verdict, f"{rule.name}: {listed(rule.content)}", (f"  # {rule.why}", "dim"))
    if story.link:
        yield from _heading("Completions")
        yield from (line(f"  {at.date()}  {name}") for name, at in story.completions)
        if not story.completions:
            yield line("  None is on record.")
    yield from _next_run_lines(story)
    yield from _heading("History")
    yield from past_lines(story.past, story.locations, zone)
    if not story.past:
        yield line("  No run has changed anything for them.")


def _account_lines(story: Explanation) -> Lines:
    account, link = story.account, story.link
    yield from _heading(f"Account {account.id}" if account else "Account")
    if account is None:
        yield line(
            f"  Account {link.account.id} could not be read." if link else "  None is linked."
        )
        return
    yield _pair("status", shown(account, "status", {}))
    yield from _field_lines(account, story.locations)
    for content in sorted(link.enrolled | link.unsure, key=str) if link else ():
        yield _pair(
            "enrolled" if link and content in link.enrolled else "unconfirmed", str(content)
        )


def _next_run_lines(story: Explanation) -> Lines:
    yield from _heading("The next run")
    for hold in story.holds:
        yield line(("  ! held: ", "yellow"), hold.message)
        yield line((f"    {hold.fix}", "dim"))
    if story.change:
        _, *lines = change_lines([story.change], story.locations, None)
        yield from lines
    elif story.ignored:
        yield line("  leaves them alone: they are in policy.ignore.")
    elif not story.holds:
        yield line("  changes nothing.")
    yield from (line(("  Warning: ", "yellow"), warning) for warning in story.warnings)


def runs_lines(runs: Sequence[Run], zone: tzinfo | None) -> Lines:
    if not runs:
        yield line("There have been no runs.")
        return
    yield line((f"{'Run':>5}  {'Started':<22}{'Command':<9}{'Exit':<6}Result", "bold"))
    for run in runs:
        started = moment(run.started_at.astimezone(zone))
        exit_code = "-" if run.exit_code is None else run.exit_code
        yield line(f"{run.number:>5}  {started:<22}{run.command:<9}{exit_code:<6}{_result(run)}")


def run_lines(
    run: Run, changes: Iterable[PastChange], locations: Mapping[str, str], zone: tzinfo | None
) -> Lines:
    yield line((f"Run {run.number}: ", "bold"), _result(run))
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
    yield from (_pair(label, value) for label, value in facts.items() if value)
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


def _result(run: Run) -> str:
    counts = {**run.verdicts, "held": run.held}
    counts["skipped"] = run.planned - sum(run.verdicts.values())
    parts = [f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items() if count]
    notes = ["guards overridden"] * run.forced + ["killed, or still going"] * (not run.finished_at)
    notes += ["stopped by a guard"] * (run.exit_code == ExitCode.GUARD)
    return ", ".join([*parts, *notes]) or "nothing to do"


def _heading(title: str) -> Lines:
    yield line()
    yield line((title, "bold"))


def _pair(label: str, value: str) -> Text:
    return line(f"  {label:<13}{value}")


def _field_lines(account: Account, locations: Mapping[str, str]) -> Lines:
    for name in account.profile.stated:
        yield _pair(name, shown(account, name, locations))
