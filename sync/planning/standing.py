"""Who is active: what a row's status and dates mean for the account."""

from datetime import date

from sync.config import Policy
from sync.model import Row, Standing, Status


def standing_of(row: Row, policy: Policy, today: date) -> tuple[Standing, str]:
    if row.status is Status.INACTIVE:
        if policy.future_end == "keep" and row.end and max(today, row.start or today) <= row.end:
            return Standing.DORMANT, f"leaves after {row.end}"
        return Standing.INACTIVE, "inactive by status"
    if has_ended(row, today):
        return Standing.INACTIVE, f"last day was {row.end}"
    if row.status is Status.LEAVE:
        keep = policy.on_leave == "keep"
        return Standing.DORMANT if keep else Standing.INACTIVE, "on leave"
    if row.start and (row.start - today).days > policy.start_lead_days:
        return Standing.DORMANT, f"does not start until {row.start}"
    return Standing.ACTIVE, "active on the roster"


def has_ended(row: Row, today: date) -> bool:
    """Whether the end date has passed, with no later start."""
    return bool(row.end and row.end < today and not (row.start and row.start > row.end))
