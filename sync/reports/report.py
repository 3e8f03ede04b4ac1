"""The training report, for the terminal, as a web page, as a spreadsheet and as JSON."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from itertools import groupby
from typing import Any

from pydantic_core import to_jsonable_python
from rich.text import Text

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
from sync.reports.html import Bar, render
from sync.reports.most_urgent import most_urgent
from sync.reports.phrasing import file_names, moment, who
from sync.reports.terminal import Lines, concern_lines, line, more_line
from sync.text import counted, listed
from sync.wording import Flags
from sync.wording.decisions import allowance_of
from sync.wording.names import files_and_rows

LABELS = {
    Progress.COMPLETE: "Complete",
    Progress.EXEMPT: "Exempt",
    Progress.PENDING: "Pending",
    Progress.EXPIRED: "Expired",
    Progress.OVERDUE: "Overdue",
    Progress.NO_ACCOUNT: "No account",
}
URGENT = f"Working, or starting within {SOON_DAYS} days, and not trained"
EXPIRING = f"Expiring in the next {EXPIRING_DAYS} days"
_BAR_WIDTH = 20


def report_lines(report: TrainingReport, most: int | None, flags: Flags) -> Lines:
    """Yields the report on who has completed their training, as lines for the terminal.

    `most` limits how many entries of each list are shown. With `None`, everyone is listed,
    including the people who are trained. `flags` are command-line options, such as `--config`, to
    add to any command that is suggested.
    """
    overall, bars = _bars(report)
    yield line((_share_with_status(report), "bold")) if report.statuses else _headline(overall)
    if scope := _scope(report):
        yield line(scope)
    yield line((_coverage(report), "dim"))
    for warning in report.warnings:
        yield line(("Warning: ", "yellow"), warning)
    if urgent := [trainee for trainee in report.trainees if trainee.is_urgent]:
        yield line()
        yield line(
            (f"{_urgent_title(report)}: {counted(len(urgent), 'person', 'people')}", "bold red")
        )
        yield from _trainee_lines(urgent, most)
    yield from _expiring_lines(report.expiring, most)
    yield from concern_lines(_other_concerns(report), report.made_at.date(), most, flags)
    yield from _not_urgent_lines(report, most)
    if not report.statuses:
        yield from _location_lines(bars)


def _urgent_title(report: TrainingReport) -> str:
    return "Working at the end of the period, and not trained" if report.since else URGENT


def _share_with_status(report: TrainingReport) -> str:
    """Says how many people have the statuses that `--status` asked for, and out of how many."""
    labels = listed((LABELS[status].lower() for status in report.statuses), last="or")
    people = counted(report.out_of, "person", "people")
    return f"{labels.capitalize()}: {len(report.trainees):,} of {people}."


def _headline(overall: Bar) -> Text:
    """Returns the line that says how many people are trained, and how many overdue and so on.

    `overall` has the number of people with each training status.
    """
    complete = overall.parts[Progress.COMPLETE]
    trained = f"{complete:,} of {counted(overall.total, 'person', 'people')} ({_rate(overall)})."
    others = [
        f"{overall.parts[progress]:,} {LABELS[progress].lower()}"
        for progress in Progress
        if progress is not Progress.COMPLETE and overall.parts[progress]
    ]
    not_trained = f" {', '.join(others)}." if others else ""
    return line(("Trained: ", "bold"), trained, (not_trained, "yellow"))


def _expiring_lines(expiring: Sequence[tuple[Trainee, Requirement]], most: int | None) -> Lines:
    """Yields the report's section on the completed training that expires soon, if there is any.

    `most` limits how many entries of each list are shown, and `None` shows them all.
    """
    if not expiring:
        return
    yield line()
    yield line((f"{EXPIRING} ({len(expiring):,})", "bold"))
    for trainee, item in expiring[:most]:
        name = who(trainee.person.profile.name, trainee.person.id)
        renewing = ", renewing" if item.renewing else ""
        yield line(f"  {item.due}  {name}: {item.content}", (renewing, "dim"))
    yield from more_line(expiring, most, "expiries")


def _not_urgent_lines(report: TrainingReport, most: int | None) -> Lines:
    """Yields the report's section on the people whose training is not urgent.

    Training is urgent if it is incomplete and the person is working or about to start. `most`
    limits how many people of each status are shown. People who are fully trained are listed only if
    it is `None`, or if `--status` asks for them.
    """
    not_urgent = [trainee for trainee in report.trainees if not trainee.is_urgent]
    if exempt := [trainee for trainee in not_urgent if trainee.progress is Progress.EXEMPT]:
        yield line()
        yield from _trainee_lines(exempt, most)
    others = [trainee for trainee in not_urgent if trainee.progress is not Progress.EXEMPT]
    if most is None or report.statuses:
        heading = "Everyone else" if len(others) < len(report.trainees) else "People"
    else:
        heading = f"Not working {'at the end' if report.since else 'now'}, and not trained"
        others = [trainee for trainee in others if trainee.progress is not Progress.COMPLETE]
    if others:
        yield line()
        yield line((heading, "bold"))
        yield from _trainee_lines(others, most)


def _location_lines(bars: Sequence[Bar]) -> Lines:
    """Yields a text chart of the share of people who are trained at each location, if any.

    Each of `bars` has one location's number of people with each training status.
    """
    if not bars:
        return
    yield line()
    yield line(("Trained, by location", "bold"))
    for bar in bars:
        done = bar.parts[Progress.COMPLETE]
        filled = _BAR_WIDTH * done // bar.total
        figures = f" {_rate(bar):>4}  {bar.label} ({done:,} of {bar.total:,})"
        yield line("  ", ("#" * filled, "green"), ("." * (_BAR_WIDTH - filled), "dim"), figures)


def _trainee_lines(trainees: Iterable[Trainee], most: int | None) -> Lines:
    """Yields lines for people and their courses, under a heading for each training status.

    The people must be sorted by status. `most` limits how many are shown under each heading. With
    `None`, all are shown, and so are the courses that they have completed.
    """
    for progress, grouped in groupby(trainees, key=lambda trainee: trainee.progress):
        group = list(grouped)
        yield line((f"{LABELS[progress]} ({len(group):,})", "bold"))
        for trainee in group[:most]:
            name = who(trainee.person.profile.name, trainee.person.id)
            note = f"  {trainee.note}" if trainee.note else ""
            yield line(f"  {name}", (note, "yellow"))
            for item in trainee.requirements:
                if most is None or item.progress not in (Progress.COMPLETE, Progress.NO_ACCOUNT):
                    yield line(
                        f"      {LABELS[item.progress].lower():<11}{item.content}",
                        (f"  {dates_of(item)}".rstrip(), "dim"),
                    )
        yield from more_line(group, most, "people")


def report_page(report: TrainingReport) -> bytes:
    """Returns the report as one web page."""
    overall, bars = _bars(report)
    return render(
        "report.html",
        report=report,
        overall=overall,
        bars=bars,
        labels=LABELS,
        rate=_rate,
        dates=dates_of,
        files_and_rows=files_and_rows,
        id_and_locations=_id_and_locations,
        urgent=[trainee for trainee in report.trainees if trainee.is_urgent],
        most_urgent=most_urgent(report),
        concerns=_other_concerns(report),
        coverage=_coverage(report),
        place_names=sorted(bar.label for bar in bars),
        roster=report.files[0] if report.files else "",
        files=file_names(report.files),
        scope=_scope(report),
        share_with_status=_share_with_status(report),
        titles=(_urgent_title(report), EXPIRING),
        rehearsal=report.rehearsal,
    )


def report_document(report: TrainingReport) -> dict[str, Any]:
    """Returns the document that `report --json` prints."""
    overall, bars = _bars(report)
    return {
        "format": "roster-sync report",
        "version": 1,
        "made_at": report.made_at.isoformat(),
        "as_of": to_jsonable_python(report.as_of),
        "since": to_jsonable_python(report.since),
        "known_since": to_jsonable_python(report.known_since),
        "where": report.where,
        "statuses": report.statuses,
        "feed": to_jsonable_python(asdict(report.feed)),
        "warnings": report.warnings,
        "concerns": to_jsonable_python([concern.as_document() for concern in report.concerns]),
        "totals": {key: overall.parts[key] for key in Progress},
        "locations": {bar.label: {key: bar.parts[key] for key in Progress} for bar in bars},
        "expiring": [
            {"id": trainee.person.id, "sku": item.content.sku, "expires": str(item.due)}
            for trainee, item in report.expiring
        ],
        "people": [_trainee_document(trainee) for trainee in report.trainees],
    }


def _trainee_document(trainee: Trainee) -> dict[str, Any]:
    # A status is turned into a string here, since enums make a large document much slower to print.
    content = [
        {
            "sku": item.content.sku,
            "name": item.content.name,
            "status": str(item.progress),
            "completed": item.completed.isoformat() if item.completed else None,
            "due": item.due.isoformat() if item.due else None,
            "renewing": item.renewing,
            "note": allowance_of(item.allowance) if item.allowance else "",
        }
        for item in trainee.requirements
    ]
    notes = [allowance_of(item.allowance) for item in trainee.requirements if item.allowance]
    return {
        "id": trainee.person.id,
        "name": trainee.person.profile.name,
        "email": trainee.person.profile.email,
        "locations": trainee.locations,
        "status": str(trainee.progress),
        "urgent": trainee.is_urgent,
        "renewing": trainee.is_renewing,
        "note": " ".join([*notes, trainee.note]).strip() if notes else trainee.note,
        "last_day": trainee.last_day.isoformat() if trainee.last_day else None,
        "content": content,
    }


def _other_concerns(report: TrainingReport) -> list[Concern]:
    """Returns the problems that the report lists, apart from overdue or expired training.

    The people with such training are shown in the report's lists of people anyway.
    """
    shown_elsewhere = (ConcernKind.OVERDUE, ConcernKind.EXPIRED)
    return [concern for concern in report.concerns if concern.kind not in shown_elsewhere]


def _bars(report: TrainingReport) -> tuple[Bar, list[Bar]]:
    """Counts people by training status, and returns a chart bar for all and one for each location.

    The location with the lowest share of trained people comes first.
    """
    places: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for trainee in report.trainees:
        for name in trainee.locations:
            places[name][trainee.progress] += 1
    bars = [Bar(label=name, parts=parts) for name, parts in sorted(places.items())]
    bars.sort(key=lambda bar: bar.parts[Progress.COMPLETE] / bar.total)
    overall = Bar(label="", parts=Counter(trainee.progress for trainee in report.trainees))
    return overall, bars


def _rate(bar: Bar) -> str:
    """Returns the percentage of a bar's people who are trained, such as "87%".

    It is rounded down, so that 100% means everyone.
    """
    return f"{100 * bar.parts[Progress.COMPLETE] // (bar.total or 1)}%"


def _id_and_locations(trainee: Trainee) -> str:
    return " · ".join(filter(None, (trainee.person.id, "; ".join(trainee.locations))))


def dates_of(item: Requirement) -> str:
    """Returns a person's dates for one course, as in "completed 2025-03-01, expires 2026-03-01".

    It adds "renewing" if the course is complete and the time for retaking it has begun. An
    exemption or an extension takes the place of the dates.
    """
    if item.allowance:
        return allowance_of(item.allowance)
    verb = {Progress.COMPLETE: "expires", Progress.EXPIRED: "expired"}.get(item.progress, "due")
    days = {"completed": item.completed, verb: item.due}
    dates = [f"{label} {day}" for label, day in days.items() if day]
    if item.renewing:
        dates.append("renewing")
    return ", ".join(dates)


def _scope(report: TrainingReport) -> str:
    """Says how `--where`, `--as-of` and `--since` limit the report, if any of them was given."""
    where = f"Only people with {listed(report.where)}." if report.where else ""
    if report.since and report.known_since:
        if where:
            where += " Anyone who had no account is left out, as their details are not on record."
        records = f"The records go back to {report.known_since}"
        if report.since < report.known_since:
            records += ", so anyone who left before that day is missing"
        return (
            f"Everyone who worked from {report.since} to {report.day}, each with their status on "
            f"their last day in that period. {records}. {where}"
        ).strip()
    if not report.as_of:
        return where
    return (
        f"As of {report.as_of}: everyone who had an open account then. The records go back to "
        f"{report.known_since}. {where}"
    ).strip()


def _coverage(report: TrainingReport) -> str:
    """Says how many course completions are on record, and since when.

    If the platform has reported completions as events, it also says when the first and the last
    event arrived.
    """
    feed = report.feed
    zone = report.made_at.tzinfo
    on_record = "on record for these people" if report.where else "on record"
    if feed.earliest is None:
        return f"There are no completions {on_record}."
    text = f"{counted(feed.completions, 'completion')} {on_record}, since {feed.earliest.date()}."
    if feed.first_event and feed.last_event:
        first = feed.first_event.astimezone(zone)
        last = feed.last_event.astimezone(zone)
        text += f" Events have come since {first.date()}, the last at {moment(last)}."
    return text
