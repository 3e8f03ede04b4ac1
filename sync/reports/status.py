"""What `status` prints."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from pydantic_core import to_jsonable_python

from sync.model import ItemType, OpenItem, Overview, Progress, Run
from sync.reports.history import result_of
from sync.reports.phrasing import TITLES, acknowledging, by_kind, lowered, moment, who
from sync.reports.terminal import Lines, labelled, line, more_line
from sync.text import counted, listed

_HEADINGS = {ItemType.HOLD: "Held", ItemType.CONCERN: "Concern"}


def status_lines(overview: Overview, most: int | None) -> Lines:
    now, run, items = overview.now, overview.last_run, _open(overview)
    counts = [counted(len(items[type]), type) for type in ItemType if items[type]]
    if overview.needs_attention:
        yield line(("Needs attention" + (f": {listed(counts)}." if counts else "."), "bold red"))
    else:
        yield line(("All is well.", "bold green"))
    yield from (line(("  ! ", "red"), problem) for problem in overview.problems)
    if run:
        ending = "" if run.exit_code is None else f", exit {run.exit_code}"
        when = _when(run.started_at, now)
        yield labelled("last run", f"{run.number}, {when}{ending}: {result_of(run)}")
    yield labelled("training", _training(overview))
    yield labelled("last event", _when(overview.last_event, now) if overview.last_event else "none")
    if silenced := sum(item.acknowledged for item in overview.items):
        yield labelled("acknowledged", counted(silenced, "concern"))
    if failures := items[ItemType.FAILURE]:
        yield from _group_lines("Failed", failures, now.date(), most)
    for type, heading in _HEADINGS.items():
        for kind, group in by_kind(items[type]):
            yield from _group_lines(f"{heading}: {lowered(TITLES[kind])}", group, now.date(), most)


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
                **{name: getattr(item, name) for name in ("person", "name", "message", "fix")},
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
        "problems": overview.problems,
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


def _group_lines(title: str, group: Sequence[OpenItem], today: date, most: int | None) -> Lines:
    """People who have the same message share a line."""
    yield line()
    yield line((f"{title} ({len(group):,})", "bold yellow"))
    alike = defaultdict(list)
    for item in group:
        alike[item.message, item.fix, item.type is ItemType.CONCERN and item.subject].append(item)
    shown = list(alike.values())[:most]
    for items, following in zip(shown, [*shown[1:], None], strict=True):
        item = items[0]
        names = [who(it.name, it.person) for it in items if it.name or it.person]
        named = names and item.type is not ItemType.CONCERN
        subject = f"{listed(names, 2 if most else len(names))}: " if named else ""
        age = f"for {counted(days, 'day')}" if (days := _days(item, today)) else "since today"
        yield line(
            ("  ! ", "yellow"), subject, " ".join(item.message.split()), (f"  # {age}", "dim")
        )
        if item.fix and not (following and following[0].fix == item.fix):
            yield line((f"    {item.fix} {acknowledging(group)}".rstrip(), "dim"))
    yield from more_line(list(alike), most, "of these")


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
