"""Picks the row that counts today, where a roster has several dated rows for one job."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple


class _Moment(NamedTuple):
    """When a row takes effect: the day, and then the hour, minute and second."""

    day: date
    time: tuple[int, int, int]


def superseded(
    jobs: Sequence[tuple[str, str]], days: Sequence[date | None], cells: Sequence[str], today: date
) -> set[int]:
    """Returns the positions of the rows that another row of the same job overrides today.

    For each row, `jobs` has the HR id and job id, `days` has the effective date, and `cells` has
    that date's text, which may include a time. A job's latest row up to today counts or, if all its
    rows are in the future, its earliest. Rows with the same moment all count, as two jobs would.
    """
    moments_by_job: dict[tuple[str, str], dict[int, _Moment]] = defaultdict(dict)
    for position, (job, day) in enumerate(zip(jobs, days, strict=True)):
        hr_id, _ = job
        if day and hr_id:
            moments_by_job[job][position] = _Moment(day, _time_in(cells[position]))
    left_out: set[int] = set()
    for moments in moments_by_job.values():
        in_effect = [moment for moment in moments.values() if moment.day <= today]
        current = max(in_effect) if in_effect else min(moments.values())
        left_out.update(position for position, moment in moments.items() if moment != current)
    return left_out


def _time_in(cell: str) -> tuple[int, int, int]:
    """Returns the hour, minute and second in a date cell, or midnight if the cell has no time."""
    found = re.search(r"(\d\d?):(\d\d)(?::(\d\d))?\s*([ap]m)?", cell.lower())
    if not found:
        return 0, 0, 0
    hour = int(found[1])
    if found[4] == "am":
        hour = hour % 12
    elif found[4] == "pm":
        hour = hour % 12 + 12
    return hour, int(found[2]), int(found[3] or 0)
