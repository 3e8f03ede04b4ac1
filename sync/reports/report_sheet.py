"""The training report as a spreadsheet."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from sync.model import Progress, Requirement, Trainee, TrainingReport
from sync.reports.csv import sheet
from sync.wording.decisions import allowance_of


class _SheetRow(NamedTuple):
    """One row of the report's sheet. The names of these fields are the sheet's headers."""

    id: str
    name: str
    email: str
    locations: str
    content: str
    sku: str
    status: Progress
    completed: date | None
    due: date | None
    note: str


def report_sheet(report: TrainingReport) -> bytes:
    """Returns the report as CSV, with a row for each piece of content that a person must take.

    A report on a period also has each person's last day in it, and the day on which records begin.
    """
    if report.since is None:
        return sheet(_SheetRow._fields, (row for _, row in _sheet_rows(report.trainees)))
    rows = (
        (*row, trainee.last_day, report.known_since)
        for trainee, row in _sheet_rows(report.trainees)
    )
    return sheet((*_SheetRow._fields, "last_day", "known_since"), rows)


def _sheet_rows(trainees: Iterable[Trainee]) -> Iterator[tuple[Trainee, _SheetRow]]:
    for trainee in trainees:
        if not trainee.requirements:
            yield trainee, _sheet_row(trainee, None)
        for item in trainee.requirements:
            yield trainee, _sheet_row(trainee, item)


def _sheet_row(trainee: Trainee, item: Requirement | None) -> _SheetRow:
    """Returns the CSV row for one course that a person must take.

    `item` is `None` for a person who has no course to take.
    """
    note = trainee.note
    if item and item.allowance:
        note = f"{allowance_of(item.allowance)} {note}"
    if item:
        note = (f"Renewing. {note}" if item.renewing else note).strip()
    return _SheetRow(
        id=trainee.person.id,
        name=trainee.person.profile.name,
        email=trainee.person.profile.email,
        locations="; ".join(trainee.locations),
        content=item.content.name if item else "",
        sku=item.content.sku if item else "",
        status=item.progress if item else trainee.progress,
        completed=item.completed if item else None,
        due=item.due if item else None,
        note=note,
    )
