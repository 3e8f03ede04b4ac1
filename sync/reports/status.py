"""What `status` prints."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Any

from pydantic_core import to_jsonable_python
from rich.text import Text

from sync.model import ItemType, OpenItem, Overview, Progress, Run
from sync.reports.history import result_of
from sync.reports.phrasing import TITLES, by_kind, lowered, moment, who
from sync.reports.terminal import Lines, labelled, line, more_line
from sync.text import counted, listed
from sync.wording import Flags, printed, wording_of
from sync.wording.commands import joined
from sync.wording.concerns.concern import how_to_acknowledge
from sync.wording.views import message_of, name_of

_HEADINGS = {ItemType.HOLD: "Held", ItemType.CONCERN: "Concern"}


def status_lines(overview: Overview, most: int | None, flags: Flags) -> Lines:
    now, run, items = overview.now, overview.last_run, _open(overview)
    counts = [counted(len(items[type]), type) for type in ItemType if items[type]]
    if overview.needs_attention:
        yield line(("Needs attention" + (f": {listed(counts)}." if counts else "."), "bold red"))
    else:
        yield line(("All is well.", "bold green"))
    yield from (line(("  ! ", "red"), problem) for problem in _problems(overview))
    if run:
        ending = "" if run.exit_code is None else f", exit {run.exit_code}"
        when = _when(run.started_at, now)
        yield labelled("last run", f"{run.number}, {when}{ending}: {result_of(run)}")
    yield labelled("training", _training(overview))
    yield labelled("last event", _when(overview.last_event, now) if overview.last_event else "none")
    if silenced := sum(item.acknowledged for item in overview.items):
        yield labelled("acknowledged", counted(silenced, "concern"))
    if failures := items[ItemType.FAILURE]:
        yield from _group_lines("Failed", failures, now.date(), most, flags)
    for type, heading in _HEADINGS.items():
        for kind, group in by_kind(items[type]):
            yield from _group_lines(
                f"{heading}: {lowered(TITLES[kind])}", group, now.date(), most, flags
            )


def status_document(overview: Overview) -> dict[str, Any]:
    now, items = overview.now, _open(overview)

    def of_run(run: Run | None) -> dict[str, Any] | None:
        if run is None:
            return None
        return {**to_jsonable_python(run), "age_hours": _hours(run.started_at, now)}

    def of_items(items: Sequence[OpenItem]) -> list[dict[str, Any]]:
        return [
            {
                "cause" if item.type is ItemType.HOLD else "kind": item.kind,
                "person": item.person,
                "name": name_of(item.problem),
                "message": message_of(item.problem),
                "fix": printed(wording_of(item.problem).fix),
                "since": item.since.isoformat(),
                "age_days": _days(item, now.date()),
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
        "training": {key: overview.training.get(key, 0) for key in Progress},
        "last_event": last_event and last_event.isoformat(),
    }


def _open(overview: Overview) -> dict[ItemType, list[OpenItem]]:
    """The oldest first."""
    items = sorted(overview.items, key=lambda item: (item.since, item.subject))
    return {
        type: [it for it in items if it.type is type and not it.acknowledged] for type in ItemType
    }


def _problems(overview: Overview) -> list[str]:
    """Returns what is wrong with the runs themselves, each as its message followed by its fix."""
    wordings = [wording_of(problem) for problem in overview.problems]
    return [f"{wording.message} {printed(wording.fix)}" for wording in wordings]


def _group_lines(
    title: str, group: Sequence[OpenItem], today: date, most: int | None, flags: Flags
) -> Lines:
    """Yields the items of one kind under a heading. People with the same message share a line."""
    yield line()
    yield line((f"{title} ({len(group):,})", "bold yellow"))
    alike = defaultdict(list)
    for item in group:
        # A concern's message names its own people, so two concerns never share a line.
        subject = item.subject if item.type is ItemType.CONCERN else ""
        alike[message_of(item.problem), wording_of(item.problem).fix, subject].append(item)
    shown = list(alike.values())[:most]
    advice = how_to_acknowledge([item.problem for item in group])
    for fix, with_this_fix in groupby(shown, key=lambda items: wording_of(items[0].problem).fix):
        for items in with_this_fix:
            yield _item_line(items, today, name_everyone=most is None)
        if fix:
            yield line((f"    {printed(joined([fix, advice]), flags)}", "dim"))
    yield from more_line(list(alike), most, "of these")


def _item_line(items: Sequence[OpenItem], today: date, *, name_everyone: bool) -> Text:
    """Returns the one line for some items that have the same message, with the first one's age."""
    first = items[0]
    text = " ".join(message_of(first.problem).split())
    people = [(name_of(item.problem), item.person) for item in items]
    names = [who(name, id) for name, id in people if name or id]
    if names and first.type is not ItemType.CONCERN:
        text = f"{listed(names, len(names) if name_everyone else 2)}: {text}"
    days = _days(first, today)
    age = f"for {counted(days, 'day')}" if days else "since today"
    return line(("  ! ", "yellow"), text, (f"  # {age}", "dim"))


def _training(overview: Overview) -> str:
    totals = overview.training
    complete, people = totals.get(Progress.COMPLETE, 0), sum(totals.values())
    rest = (
        f"{totals[key]:,} {key.replace('_', ' ')}" for key in list(Progress)[:-1] if totals.get(key)
    )
    return ", ".join([f"{complete:,} of {counted(people, 'person', 'people')} complete", *rest])


def _when(then: datetime, now: datetime) -> str:
    hours = max(0, int(_hours(then, now)))
    age = counted(hours, "hour") if hours < 48 else counted(hours // 24, "day")
    return f"{moment(then.astimezone(now.tzinfo))} ({age if hours else 'under an hour'} ago)"


def _hours(then: datetime, now: datetime) -> float:
    return round((now - then).total_seconds() / 3600, 1)


def _days(item: OpenItem, today: date) -> int:
    return max(0, (today - item.since).days)
