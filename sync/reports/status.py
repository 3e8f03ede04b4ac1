"""The result of `status`, as lines for the terminal and as a JSON document."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from itertools import groupby
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python
from rich.text import Text

from sync.errors import ExitCode
from sync.model import ItemType, OpenItem, Overview, Progress, Run
from sync.reports.delegated import counts_by_type, delegated_lines, told_document
from sync.reports.history import result_of
from sync.reports.phrasing import TITLES, by_kind, lowered, moment, who
from sync.reports.terminal import Lines, labelled, line, more_line
from sync.text import counted, listed
from sync.wording import Flags, commands, printed, wording_of
from sync.wording.commands import joined
from sync.wording.concerns.concern import how_to_acknowledge
from sync.wording.views import message_about, name_of

_HEADINGS = {ItemType.HOLD: "Held", ItemType.CONCERN: "Concern"}


def status_lines(overview: Overview, most: int | None, flags: Flags) -> Lines:
    """Yields the terminal output of the `status` command.

    It has whether anything needs attention, the last run, the training totals, and the problems
    that are still open. `most` limits how many lines of each kind of problem are shown, and `None`
    shows them all. `flags` are command-line options, such as `--config`, to add to any command that
    is suggested.
    """
    now = overview.now
    run = overview.last_run
    items = _for_the_administrator(overview)
    counts = [counted(len(items[type]), type) for type in ItemType if items[type]]
    if overview.needs_attention:
        headline = f"Needs attention: {listed(counts)}." if counts else "Needs attention."
        yield line((headline, "bold red"))
    else:
        yield line(("All is well.", "bold green"))
    for problem in _problems(overview):
        yield line(("  ! ", "red"), problem)
    if run:
        ending = "" if run.exit_code is None else f", exit {run.exit_code}"
        when = _when(run.started_at, now)
        yield labelled("last run", f"{run.number}, {when}{ending}: {result_of(run)}")
    yield labelled("training", _training(overview))
    yield labelled("last event", _when(overview.last_event, now) if overview.last_event else "none")
    if acknowledged := [item for item in overview.items if item.acknowledged]:
        yield labelled("acknowledged", counts_by_type(acknowledged))
    delegated = [item for item in overview.items if item.is_delegated]
    if delegated:
        yield labelled("in digests", counts_by_type(delegated))
    if failures := items[ItemType.FAILURE]:
        yield from _group_lines("Failed", failures, now.date(), most, flags)
        if run and run.exit_code == ExitCode.GUARD and run.report:
            yield line((f"    {_after_a_guard(Path(run.report), flags)}", "dim"))
    for type, heading in _HEADINGS.items():
        for kind, group in by_kind(items[type]):
            title = f"{heading}: {lowered(TITLES[kind])}"
            yield from _group_lines(title, group, now.date(), most, flags)
    if delegated:
        yield from delegated_lines(delegated, overview.deliveries, most)


def status_document(overview: Overview) -> dict[str, Any]:
    """Returns the document that `status --json` prints."""
    now = overview.now
    items = _for_the_administrator(overview)

    def of_run(run: Run | None) -> dict[str, Any] | None:
        if run is None:
            return None
        return {**to_jsonable_python(run), "age_hours": _hours_between(run.started_at, now)}

    def of_items(items: Sequence[OpenItem]) -> list[dict[str, Any]]:
        return [
            {
                "cause" if item.type is ItemType.HOLD else "kind": item.kind,
                "person": item.person,
                "name": name_of(item.problem),
                "message": message_about(item),
                "fix": printed(wording_of(item.problem).fix),
                "since": item.since.isoformat(),
                "age_days": _days_open(item, now.date()),
                "told": told_document(item, overview.deliveries),
            }
            for item in items
        ]

    last_event = overview.last_event
    return {
        "format": "roster-sync status",
        "version": 1,
        "made_at": now.isoformat(),
        "needs_attention": overview.needs_attention,
        "problems": _problems(overview),
        "last_run": of_run(overview.last_run),
        "last_full_run": of_run(overview.last_full_run),
        **{f"{type}s": of_items(items[type]) for type in ItemType},
        "acknowledged": of_items([item for item in overview.items if item.acknowledged]),
        "delegated": of_items([item for item in overview.items if item.is_delegated]),
        "training": {key: overview.training.get(key, 0) for key in Progress},
        "last_event": last_event.isoformat() if last_event else None,
    }


def _for_the_administrator(overview: Overview) -> dict[ItemType, list[OpenItem]]:
    """Returns the open problems that need the administrator, by type, oldest first."""
    items = sorted(overview.items, key=lambda item: (item.since, item.subject))
    return {
        type: [item for item in items if item.type is type and item.needs_administrator]
        for type in ItemType
    }


def _problems(overview: Overview) -> list[str]:
    """Returns a message and its fix for each problem with the job's runs, such as none of late."""
    wordings = [wording_of(problem) for problem in overview.problems]
    return [f"{wording.message} {printed(wording.fix)}" for wording in wordings]


def _after_a_guard(report: Path, flags: Flags) -> str:
    """Returns what to do about a run that a guard has stopped. Its plan is beside its `report`."""
    force = commands.apply(report.with_suffix(".json"), force=True)
    advice = (
        f"See what it would have changed in {report}. If the export or the config is wrong, "
        "correct that and run the job again. If the changes are right, run "
    )
    return printed((advice, force, "."), flags)


def _group_lines(
    title: str, group: Sequence[OpenItem], today: date, most: int | None, flags: Flags
) -> Lines:
    """Yields a heading and the open problems of one kind, each with its age and how to fix it.

    People with the same message share a line. `most` limits how many such lines are shown, and
    `None` shows them all. `flags` are command-line options, such as `--config`, to add to any
    command that is suggested.
    """
    yield line()
    yield line((f"{title} ({len(group):,})", "bold yellow"))
    alike = defaultdict(list)
    for item in group:
        # A concern's message names its own people, so two concerns never share a line.
        subject = item.subject if item.type is ItemType.CONCERN else ""
        alike[message_about(item), wording_of(item.problem).fix, subject].append(item)
    shown = list(alike.values())[:most]
    advice = how_to_acknowledge([item.problem for item in group])
    for fix, with_this_fix in groupby(shown, key=lambda items: wording_of(items[0].problem).fix):
        for items in with_this_fix:
            yield _item_line(items, today, name_everyone=most is None)
        if fix:
            yield line((f"    {printed(joined([fix, advice]), flags)}", "dim"))
    yield from more_line(list(alike), most, "of these")


def _item_line(items: Sequence[OpenItem], today: date, *, name_everyone: bool) -> Text:
    """Returns one line for several open problems that have the same message.

    The line ends with how long the first problem has been open. It names only the first few of the
    people, unless `name_everyone` is set.
    """
    first = items[0]
    text = " ".join(message_about(first).split())
    people = [(name_of(item.problem), item.person) for item in items]
    names = [who(name, id) for name, id in people if name or id]
    if names and first.type is not ItemType.CONCERN:
        text = f"{listed(names, len(names) if name_everyone else 2)}: {text}"
    days = _days_open(first, today)
    age = f"for {counted(days, 'day')}" if days else "since today"
    return line(("  ! ", "yellow"), text, (f"  # {age}", "dim"))


def _training(overview: Overview) -> str:
    """Says how many people have completed their training, and how many are overdue and so on."""
    totals = overview.training
    complete = totals.get(Progress.COMPLETE, 0)
    parts = [f"{complete:,} of {counted(sum(totals.values()), 'person', 'people')} complete"]
    for progress in Progress:
        if progress is not Progress.COMPLETE and totals.get(progress):
            parts.append(f"{totals[progress]:,} {progress.replace('_', ' ')}")
    return ", ".join(parts)


def _when(then: datetime, now: datetime) -> str:
    """Returns a moment in the time zone of `now`, followed by how long ago it was."""
    hours = max(0, int(_hours_between(then, now)))
    if hours == 0:
        age = "under an hour"
    elif hours < 48:
        age = counted(hours, "hour")
    else:
        age = counted(hours // 24, "day")
    return f"{moment(then.astimezone(now.tzinfo))} ({age} ago)"


def _hours_between(then: datetime, now: datetime) -> float:
    return round((now - then).total_seconds() / 3600, 1)


def _days_open(item: OpenItem, today: date) -> int:
    return max(0, (today - item.since).days)
