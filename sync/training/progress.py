"""Where someone stands with a requirement: complete, pending, overdue or expired."""

from collections.abc import Iterable
from datetime import date, timedelta

from sync.model import Progress, Required, Training, day_of

RANK = {progress: rank for rank, progress in enumerate(Progress)}
DAYS_TO_RENEW = 30
"""After a renewal opens, if the rule has no `due_in`."""


def progress_of(
    item: Required, account: str | None, training: Training, today: date
) -> tuple[Progress, date | None, date | None]:
    """The progress, the day of the latest completion, and the day it is due or expires."""
    completed = training.completed(account, item.content) if account else None
    day = day_of(completed) if completed else None
    if account and day:
        expires = None if item.renew_days is None else day + timedelta(item.renew_days)
        if expires and expires <= today:
            return Progress.EXPIRED, day, expires
        if not training.reset(account, item.content):
            return Progress.COMPLETE, day, expires
    due = item.due_days and _opened(item, account, training, today) + timedelta(item.due_days)
    late = Progress.OVERDUE if due and due < today else Progress.PENDING
    return late if account else Progress.NO_ACCOUNT, day, due or None


def renewal_deadline(
    item: Required, expired: date, account: str, training: Training, today: date
) -> date:
    """A renewal opens only on the day of expiry, so everyone needs some time to take it."""
    opened = max(expired, _opened(item, account, training, today))
    return opened + timedelta(item.due_days or DAYS_TO_RENEW)


def worst(progress: Iterable[Progress]) -> Progress:
    return min(progress, key=RANK.__getitem__, default=Progress.PENDING)


def _opened(item: Required, account: str | None, training: Training, today: date) -> date:
    """When it was first required or, if that is later, reset."""
    reset = training.reset(account, item.content) if account else None
    day = day_of(reset) if reset else item.since
    # Give a day's room for time zones. Any further ahead, and a wrong clock has dated it.
    return max(day, item.since) if (day - today).days <= 1 else item.since
