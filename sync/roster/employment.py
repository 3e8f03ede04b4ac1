"""Reads what each row of a roster says of when its person works: the status and the dates."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from functools import partial

from sync.model import HoldReason, Profile, Status
from sync.model.problems.holds.rows import EffectiveDateBlank
from sync.roster import fields
from sync.roster.cells import Cells
from sync.roster.dates import read_date
from sync.roster.job_history import superseded


@dataclass(kw_only=True)
class Employment:
    """The status and the dates of each row of a table, in lists that go by the row's position."""

    statuses: list[Status | None]
    starts: list[date | None]
    rehires: list[date | None]
    ends: list[date | None]

    def latest_start(self, position: int) -> date | None:
        """Returns the later of a row's start date and its rehire date."""
        return _later(self.starts[position], self.rehires[position])

    def is_rehired(self, position: int) -> bool:
        """Whether a row has a rehire date, and that date is later than any start date."""
        start, rehire = self.starts[position], self.rehires[position]
        return rehire is not None and (start is None or rehire > start)


def read_employment(cells: Cells, order: str) -> Employment:
    """Reads each row's status and dates, where `order` says if the day or the month is first.

    Without a status column, every row is active.
    """
    date_problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
    starts = _dates(cells, "start_date", order, date_problems)
    rehires = _dates(cells, "rehire_date", order, date_problems)
    ends = _dates(cells, "end_date", order, date_problems)
    statuses: list[Status | None] = [Status.ACTIVE] * len(starts)
    if cells.settings.columns.status:
        statuses = cells.read("status", fields.status_reader(cells.settings), blank=None)
    for position, problems in date_problems.items():
        # Whatever the dates are, they can't make an inactive row active.
        if statuses[position] is not Status.INACTIVE:
            cells.identity_problems[position].extend(problems)
    return Employment(statuses=statuses, starts=starts, rehires=rehires, ends=ends)


def _dates(
    cells: Cells, field: str, order: str, problems: defaultdict[int, list[HoldReason]]
) -> list[date | None]:
    """Returns a date field's value in each row, or `None` where it is blank or unreadable.

    `order` says whether the day or the month comes first. The reason why a cell can't be read
    is added to `problems`, under its row's position.
    """
    reader = partial(read_date, order=order, field=field, zone=cells.settings.timezone)
    return cells.read(field, reader, blank=None, problems=problems)


def apply_job_history(
    cells: Cells, profiles: list[Profile], employment: Employment, order: str, today: date
) -> set[int]:
    """Returns the positions of the rows that another dated row of the same job supersedes.

    It also changes `employment` for each row whose effective date is in the future. An inactive
    row counts as active until then, and any other row doesn't start before then.
    """
    if not cells.settings.columns.effective_date:
        return set()
    problems = cells.identity_problems
    days = _dates(cells, "effective_date", order, problems)
    job_ids = cells.read("job_id", str, blank="", problems=problems)
    jobs = [(each.external_id, job) for each, job in zip(profiles, job_ids, strict=True)]
    rows_per_job = Counter(jobs)
    for position, day in enumerate(days):
        if day is None:
            if rows_per_job[jobs[position]] > 1 and position not in problems:
                problems[position].append(EffectiveDateBlank())
        elif day > today:
            if employment.statuses[position] is Status.INACTIVE:
                employment.statuses[position] = Status.ACTIVE
            else:
                employment.starts[position] = _later(employment.starts[position], day)
    # The date of a misaligned row may be another column's.
    trusted_days = [
        None if number in cells.table.misaligned else day
        for number, day in zip(cells.numbers, days, strict=True)
    ]
    return superseded(jobs, trusted_days, cells.texts("effective_date"), today)


def _later(first: date | None, second: date | None) -> date | None:
    """Returns the later of two dates, or the only date if the other is `None`."""
    return max(first, second) if first and second else first or second
