"""Who is active: what a row's status and dates mean for the account."""

from collections.abc import Iterable
from datetime import date

from sync.config import Policy
from sync.model import Row, Standing, Status


def standing_of(row: Row, policy: Policy, today: date) -> tuple[Standing, str]:
    """Returns whether a row calls for an open account today, and the reason in a few words."""
    if row.status is Status.INACTIVE:
        if policy.future_end == "keep" and row.end and max(today, row.start or today) <= row.end:
            return Standing.DORMANT, f"leaves after {row.end}"
        return Standing.INACTIVE, "listed as inactive"
    if has_ended(row, today):
        return Standing.INACTIVE, f"last day was {row.end}"
    if row.status is Status.LEAVE:
        standing = Standing.DORMANT if policy.on_leave == "keep" else Standing.INACTIVE
        return standing, "on leave"
    if row.start and (row.start - today).days > policy.start_lead_days:
        return Standing.DORMANT, f"does not start until {row.start}"
    return Standing.ACTIVE, "active on the roster"


def is_a_leavers(row: Row, policy: Policy, today: date) -> bool:
    """Whether a row's status or dates say that the job is over."""
    standing, _ = standing_of(row, policy, today)
    return standing is Standing.INACTIVE


def has_ended(row: Row, today: date) -> bool:
    """Whether a row's end date has passed, and no later start date shows a rehire."""
    if row.end is None or row.end >= today:
        return False
    return not (row.start and row.start > row.end)


def expected_from(jobs: Iterable[Row]) -> date | None:
    """Returns the first day on which someone with these jobs is expected at work.

    It is `None` if every job is on leave. A job without a start date has always been under way.
    """
    starts = [job.start or date.min for job in jobs if job.status is not Status.LEAVE]
    return min(starts, default=None)
