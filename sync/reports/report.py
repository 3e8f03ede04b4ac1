"""What `report` shows: for the terminal, a web page, a spreadsheet and scripts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any

from pydantic_core import to_jsonable_python

from sync.model import (
    EXPIRING_DAYS,
    SOON_DAYS,
    Concern,
    ConcernKind,
    Progress,
    Requirement,
    Trainee,
    TrainingReport,
)
from sync.reports.csv import sheet
from sync.reports.html import Bar, render
from sync.reports.phrasing import file_names, moment, who
from sync.reports.terminal import Lines, concern_lines, line, more_line
from sync.text import counted, listed
from sync.wording import Flags
from sync.wording.names import files_and_rows

LABELS = {
    Progress.COMPLETE: "Complete",
    Progress.PENDING: "Pending",
    Progress.EXPIRED: "Expired",
    Progress.OVERDUE: "Overdue",
    Progress.NO_ACCOUNT: "No account",
}
URGENT = f"Working, or starting within {SOON_DAYS} days, and not trained"
EXPIRING = f"Expiring in the next {EXPIRING_DAYS} days"
_BAR_WIDTH = 20


def report_lines(report: TrainingReport, most: int | None, flags: Flags) -> Lines:
    overall, bars = _rates(report)
    rest = ", ".join(
        f"{overall.parts[key]:,} {LABELS[key].lower()}"
        for key in Progress
        if key is not Progress.COMPLETE and overall.parts[key]
    )
    trained = (
        f"{overall.parts[Progress.COMPLETE]:,} of {counted(overall.total, 'person', 'people')}"
    )
    yield line(
        ("Trained: ", "bold"), f"{trained} ({_rate(overall)}).", (rest and f" {rest}.", "yellow")
    )
    if scope := _scope(report):
        yield line(scope)
    yield line((_coverage(report), "dim"))
    yield from (line(("Warning: ", "yellow"), warning) for warning in report.warnings)
    if urgent := [each for each in report.trainees if each.is_urgent]:
        yield line()
        yield line((f"{URGENT}: {counted(len(urgent), 'person', 'people')}", "bold red"))
        yield from _by_status(urgent, most)
    if expiring := report.expiring:
        yield line()
        yield line((f"{EXPIRING} ({len(expiring):,})", "bold"))
        for each, item in expiring[:most]:
            name = who(each.person.profile.name, each.person.id)
            yield line(
                f"  {item.due}  {name}: {item.content}", (", renewing" * item.renewing, "dim")
            )
        yield from more_line(expiring, most, "expiries")
    yield from concern_lines(_not_in_the_list(report), report.made_at.date(), most, flags)
    others = [each for each in report.trainees if not each.is_urgent]
    others = (
        others if most is None else [it for it in others if it.progress is not Progress.COMPLETE]
    )
    if others:
        yield line()
        yield line(
            ("Everyone else" if most is None else "Not working now, and not trained", "bold")
        )
        yield from _by_status(others, most)
    if bars:
        yield line()
        yield line(("Trained, by location", "bold"))
    for bar in bars:
        done = bar.parts[Progress.COMPLETE]
        filled = _BAR_WIDTH * done // bar.total
        figures = f" {_rate(bar):>4}  {bar.label} ({done:,} of {bar.total:,})"
        yield line("  ", ("#" * filled, "green"), ("." * (_BAR_WIDTH - filled), "dim"), figures)


def _by_status(trainees: Iterable[Trainee], most: int | None) -> Lines:
    for progress, grouped in groupby(trainees, key=lambda each: each.progress):
        group = list(grouped)
        yield line((f"{LABELS[progress]} ({len(group):,})", "bold"))
        for each in group[:most]:
            yield line(
                f"  {who(each.person.profile.name, each.person.id)}",
                (f"  {each.note}" if each.note else "", "yellow"),
            )
            for item in each.requirements:
                if most is None or item.progress not in (Progress.COMPLETE, Progress.NO_ACCOUNT):
                    yield line(
                        f"      {LABELS[item.progress].lower():<11}{item.content}",
                        (f"  {_dates(item)}".rstrip(), "dim"),
                    )
        yield from more_line(group, most, "people")


def report_page(report: TrainingReport) -> bytes:
    overall, bars = _rates(report)
    return render(
        "report.html",
        report=report,
        overall=overall,
        bars=bars,
        labels=LABELS,
        rate=_rate,
        dates=_dates,
        files_and_rows=files_and_rows,
        id_and_locations=_id_and_locations,
        urgent=[each for each in report.trainees if each.is_urgent],
        concerns=_not_in_the_list(report),
        coverage=_coverage(report),
        place_names=sorted(bar.label for bar in bars),
        roster=next(iter(report.files), ""),
        files=file_names(report.files),
        scope=_scope(report),
        titles=(URGENT, EXPIRING),
        rehearsal=report.rehearsal,
    )


def report_sheet(report: TrainingReport) -> bytes:
    header = "id name email locations content sku status completed due note"
    return sheet(header.split(), _rows(report))


def _rows(report: TrainingReport) -> Iterator[tuple[object, ...]]:
    for each in report.trainees:
        profile = each.person.profile
        start = each.person.id, profile.name, profile.email, "; ".join(each.locations)
        for item in each.requirements:
            content = item.content.name, item.content.sku
            note = f"{'Renewing. ' * item.renewing}{each.note}".strip()
            yield *start, *content, item.progress, item.completed, item.due, note
        if not each.requirements:
            yield *start, "", "", each.progress, "", "", each.note


def report_document(report: TrainingReport) -> dict[str, Any]:
    overall, bars = _rates(report)
    people = [
        {
            "id": each.person.id,
            "name": each.person.profile.name,
            "email": each.person.profile.email,
            "locations": each.locations,
            "status": str(each.progress),  # An enum is slow to serialise.
            "urgent": each.is_urgent,
            "renewing": each.is_renewing,
            "note": each.note,
            "content": [
                {
                    "sku": item.content.sku,
                    "name": item.content.name,
                    "status": str(item.progress),
                    "completed": item.completed and item.completed.isoformat(),
                    "due": item.due and item.due.isoformat(),
                    "renewing": item.renewing,
                }
                for item in each.requirements
            ],
        }
        for each in report.trainees
    ]
    return {
        "format": "roster-sync report",
        "version": 1,
        "made_at": report.made_at.isoformat(),
        "as_of": to_jsonable_python(report.as_of),
        "known_since": to_jsonable_python(report.known_since),
        "where": report.where,
        "feed": to_jsonable_python(asdict(report.feed)),
        "warnings": report.warnings,
        "concerns": to_jsonable_python([concern.as_document() for concern in report.concerns]),
        "totals": {key: overall.parts[key] for key in Progress},
        "locations": {bar.label: {key: bar.parts[key] for key in Progress} for bar in bars},
        "expiring": [
            {"id": each.person.id, "sku": item.content.sku, "expires": str(item.due)}
            for each, item in report.expiring
        ],
        "people": people,
    }


def _not_in_the_list(report: TrainingReport) -> list[Concern]:
    """The report's list of people already shows who is overdue or expired."""
    listed = (ConcernKind.OVERDUE, ConcernKind.EXPIRED)
    return [concern for concern in report.concerns if concern.kind not in listed]


def _rates(report: TrainingReport) -> tuple[Bar, list[Bar]]:
    """Of everyone, and of each location with the lowest first."""
    places: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for each in report.trainees:
        for name in each.locations:
            places[name][each.progress] += 1
    bars = [Bar(name, parts) for name, parts in sorted(places.items())]
    bars.sort(key=lambda bar: bar.parts[Progress.COMPLETE] / bar.total)
    return Bar("", Counter(each.progress for each in report.trainees)), bars


def _rate(bar: Bar) -> str:
    # Rounded down: 100% has to mean everyone.
    return f"{100 * bar.parts[Progress.COMPLETE] // (bar.total or 1)}%"


def _id_and_locations(each: Trainee) -> str:
    return " · ".join(filter(None, (each.person.id, "; ".join(each.locations))))


def _dates(item: Requirement) -> str:
    verb = {Progress.COMPLETE: "expires", Progress.EXPIRED: "expired"}.get(item.progress, "due")
    days = {"completed": item.completed, verb: item.due}
    dates = [f"{label} {day}" for label, day in days.items() if day]
    return ", ".join(dates + ["renewing"] * item.renewing)


def _scope(report: TrainingReport) -> str:
    where = f"Only people with {listed(report.where)}." if report.where else ""
    if not report.as_of:
        return where
    return (
        f"As of {report.as_of}: everyone who had an open account then. The records go back to "
        f"{report.known_since}. {where}"
    ).strip()


def _coverage(report: TrainingReport) -> str:
    feed, zone = report.feed, report.made_at.tzinfo
    if feed.earliest is None:
        return "There are no completions on record."
    text = f"{counted(feed.completions, 'completion')} on record, since {feed.earliest.date()}."
    if feed.first_event and feed.last_event:
        first, last = feed.first_event.astimezone(zone), feed.last_event.astimezone(zone)
        text += f" Events have come since {first.date()}, the last at {moment(last)}."
    return text
