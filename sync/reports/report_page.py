"""The training report as a web page."""

from sync.model import Trainee, TrainingReport
from sync.reports.html import render
from sync.reports.most_urgent import most_urgent
from sync.reports.phrasing import file_names
from sync.reports.report_parts import (
    EXPIRING,
    LABELS,
    bars_of,
    coverage_of,
    dates_of,
    other_concerns,
    rate_of,
    scope_of,
    share_with_status,
    urgent_title,
)
from sync.wording.row_places import files_and_rows


def report_page(report: TrainingReport) -> bytes:
    """Returns the report as one web page."""
    overall, bars = bars_of(report)
    return render(
        "report.html",
        report=report,
        overall=overall,
        bars=bars,
        labels=LABELS,
        rate=rate_of,
        dates=dates_of,
        files_and_rows=files_and_rows,
        id_and_locations=_id_and_locations,
        urgent=[trainee for trainee in report.trainees if trainee.is_urgent],
        most_urgent=most_urgent(report),
        concerns=other_concerns(report),
        coverage=coverage_of(report),
        place_names=sorted(bar.label for bar in bars),
        roster=report.files[0] if report.files else "",
        files=file_names(report.files),
        scope=scope_of(report),
        share_with_status=share_with_status(report),
        titles=(urgent_title(report), EXPIRING),
        rehearsal=report.rehearsal,
    )


def _id_and_locations(trainee: Trainee) -> str:
    return " · ".join(filter(None, (trainee.person.id, "; ".join(trainee.locations))))
