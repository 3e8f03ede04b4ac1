"""Recording when and how a person has left, for later runs to compare with."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sync.model import PersonBaseline, Row, Status, Stored
from sync.planning.standing import has_ended

STATUS_LAG_DAYS = 31
"""How many days after someone's last day HR may enter it, and still count as being on time."""


def of_a_leaver(
    baseline: PersonBaseline,
    before: PersonBaseline,
    id: str,
    rows: Sequence[Row],
    jobs: Sequence[Row],
    stored: Stored,
    today: date,
) -> PersonBaseline:
    """Returns `baseline`, tonight's record of a leaver, with when and how they left added.

    `before` is the record that the last run stored. `rows` are all the person's roster rows,
    and `jobs` are those of the rows that make them a leaver.
    """
    ends = [
        job.end
        for job in jobs
        if job.end and job.status is not Status.INACTIVE and has_ended(job, today)
    ]
    end = max(ends, default=None)
    return replace(
        baseline,
        # Nobody can be sure that a row which can't be read is a leaver's.
        working=any(row.identity_problems for row in rows),
        left=min(before.left or today, today),
        end=end,
        left_on_time=end is not None and _left_on_time(id, end, before, stored, today),
        dropped=None if rows else before.dropped,
    )


def _left_on_time(id: str, end: date, before: PersonBaseline, stored: Stored, today: date) -> bool:
    """Whether a person's end date was on the roster by about the time that they left.

    If so, a status that still says active merely lags. An end date that appears more than
    `STATUS_LAG_DAYS` late may be a mistake. `before` is what the last run stored about them.
    """
    if before.left:
        return before.left_on_time
    link = stored.links.get(id)
    if id not in stored.people and not (link and link.account.active):
        return link is not None
    last_run = min(stored.baseline.day, today) if stored.baseline else today
    return (last_run - end).days <= STATUS_LAG_DAYS
