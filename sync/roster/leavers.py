"""Finding the people who have surely left, whatever is wrong with their other cells."""

from collections.abc import Iterable
from datetime import date

from sync.model import Row, Status


def left_by_status(rows: Iterable[Row]) -> set[str]:
    """Returns the HR ids all of whose rows have a leaver's status."""
    left: set[str] = set()
    others = {""}
    for row in rows:
        ids = left if row.status is Status.INACTIVE else others
        ids.add(row.profile.external_id)
    return left - others


def left_by_end_date(rows: Iterable[Row], today: date) -> set[str]:
    """Returns the HR ids all of whose rows have an end date that has passed, and no later start."""
    left: set[str] = set()
    others = {""}
    for row in rows:
        has_ended = row.end is not None and (row.start or row.end) <= row.end < today
        ids = left if has_ended else others
        ids.add(row.profile.external_id)
    return left - others
