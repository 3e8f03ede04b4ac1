"""What `report` shows: for the terminal, a web page, a spreadsheet and scripts."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any

from pydantic_core import to_jsonable_python

from sync.model import Concern, ConcernKind, Progress, Requirement, TrainingReport
from sync.reports.csv import sheet
from sync.reports.html import Bar, render
from sync.reports.phrasing import file_names, moment, who
from sync.reports.terminal import Lines, concern_lines, line, more_line
from sync.text import counted

LABELS = {
    Progress.COMPLETE: "Complete",
    Progress.PENDING: "Pending",
    Progress.EXPIRED: "Expired",
    Progress.OVERDUE: "Overdue",
    Progress.NO_ACCOUNT: "No account",
}
_BAR_WIDTH = 20


def report_lines(report: TrainingReport, most: int | None) -> Lines:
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
    yield line((_coverage(report), "dim"))
    yield from (line(("Warning: ", "yellow"), warning) for warning in report.warnings)
    yield from concern_lines(_not_in_the_list(report), report.made_at.date(), most)
    for progress, grouped in groupby(report.trainees, key=lambda each: each.progress):
        if progress is Progress.COMPLETE and most is not None:
            break
        group = list(grouped)
        yield line()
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
    if bars:
        yield line()
        yield line(("Trained, by location", "bold"))
    for bar in bars:
        done = bar.parts[Progress.COMPLETE]
        filled = _BAR_WIDTH * done // bar.total
        figures = f" {_rate(bar):>4}  {bar.label} ({done:,} of {bar.total:,})"
        yield line("  ", ("#" * filled, "green"), ("." * (_BAR_WIDTH - filled), "dim"), figures)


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
        concerns=_not_in_the_list(report),
        coverage=_coverage(report),
        place_names=sorted(bar.label for bar in bars),
        roster=report.files[0],
        files=file_names(report.files),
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
            yield *start, *content, item.progress, item.completed, item.due, each.note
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
            "status": each.progress,
            "note": each.note,
            "content": [
                {
                    "sku": item.content.sku,
                    "name": item.content.name,
                    "status": item.progress,
                    "completed": item.completed and item.completed.isoformat(),
                    "due": item.due and item.due.isoformat(),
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
        "feed": to_jsonable_python(asdict(report.feed)),
        "warnings": report.warnings,
        "concerns": to_jsonable_python(report.concerns),
        "totals": {key: overall.parts[key] for key in Progress},
        "locations": {bar.label: {key: bar.parts[key] for key in Progress} for bar in bars},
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


def _dates(item: Requirement) -> str:
    verb = {Progress.COMPLETE: "expires", Progress.EXPIRED: "expired"}.get(item.progress, "due")
    days = {"completed": item.completed, verb: item.due}
    return ", ".join(f"{label} {day}" for label, day in days.items() if day)


def _coverage(report: TrainingReport) -> str:
    feed, zone = report.feed, report.made_at.tzinfo
    if feed.earliest is None:
        return "There are no completions on record."
    text = f"{counted(feed.completions, 'completion')} on record, since {feed.earliest.date()}."
    if feed.first_event and feed.last_event:
        first, last = feed.first_event.astimezone(zone), feed.last_event.astimezone(zone)
        text += f" Events have come since {first.date()}, the last at {moment(last)}."
    return text
