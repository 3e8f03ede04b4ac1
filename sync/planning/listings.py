"""How many jobs the roster lists for each person, and which of their end dates were foreseen."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from sync.config import Policy
from sync.model import ONE_JOB, EndDate, Listing, Person, Row, Standing, Status
from sync.planning.standing import is_a_leavers

NOTICE_DAYS = 7
"""An end date is foreseen if accepted exports had it this long before it took effect."""


def listing_tonight(
    person: Person, before: Listing, policy: Policy, joined_rows: Mapping[str, int], today: date
) -> Listing:
    """Returns the numbers of a person's rows and jobs tonight, and the end dates of those jobs.

    `before` is the same from the last accepted run. `joined_rows` has, by HR id, how many rows the
    joined files have. A leaver keeps the jobs of their last day, which show whether their leaving
    was foreseen, and so does someone whose rows are missing or can't be read.
    """
    rows = person.rows
    if not rows:
        return before if person.standing is Standing.INACTIVE else replace(before, rows=0)
    has_no_joined_row = joined_rows.get(person.id) == 0
    # Nearly everyone is such a person, so this keeps a large plan fast.
    if len(rows) == 1 and before is ONE_JOB and not has_no_joined_row:
        row = rows[0]
        if row.status is Status.INACTIVE and person.standing is Standing.INACTIVE:
            return ONE_JOB
        if row.status is Status.ACTIVE and row.end is None:
            return ONE_JOB

    distinct = _distinct(rows)
    count = 0 if has_no_joined_row else len(distinct)
    if any(row.identity_problems for row in rows):
        return replace(before, rows=count)
    on_leave = all(job.status is Status.LEAVE for job in person.jobs)
    if person.standing is Standing.INACTIVE:
        return before if before.on_leave == on_leave else replace(before, on_leave=on_leave)
    jobs = [row for row in distinct if not is_a_leavers(row, policy, today)]
    known_since = {end.day: min(end.known_since, today) for end in before.ends}
    # An end date that has passed on a job that goes on is from before a rehire.
    days = sorted(job.end for job in jobs if job.end and job.end >= (job.start or date.min))
    ends = tuple(EndDate(day=day, known_since=known_since.get(day, today)) for day in days)
    return Listing(rows=count, jobs=len(jobs), ends=ends, on_leave=on_leave)


def jobs_due_to_end(listing: Listing, today: date, notice_days: int = 0) -> int:
    """Returns how many of the listed jobs have reached their last day by `today`.

    Only end dates count that were known `notice_days` before they took effect. So a date that came
    at short notice does not become foreseen while a safety limit stops the runs.
    """
    count = 0
    for end in listing.ends:
        days_known = (end.day - end.known_since).days
        if end.day < today:
            days_known += 1  # It took effect on the day after the last day.
        if end.day <= today and days_known >= notice_days:
            count += 1
    return count


def _distinct(rows: Sequence[Row]) -> Sequence[Row]:
    """Returns the rows without those that only repeat another."""
    if len(rows) == 1:
        return rows
    by_meaning = {
        (row.roster, row.profile, row.status, row.start, row.end, row.facts): row for row in rows
    }
    return list(by_meaning.values())
