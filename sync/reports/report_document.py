"""The training report as JSON."""

from dataclasses import asdict
from typing import Any

from pydantic_core import to_jsonable_python

from sync.model import Progress, Trainee, TrainingReport
from sync.reports.report_parts import bars_of
from sync.wording.decisions import allowance_of


def report_document(report: TrainingReport) -> dict[str, Any]:
    """Returns the document that `report --json` prints."""
    overall, bars = bars_of(report)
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
