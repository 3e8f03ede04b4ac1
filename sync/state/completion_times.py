"""Turns the stored time of a completion into a moment and a day in the organisation's time zone.

An imported completion has a day and no time. Every format of the state stores that day as its last
second in UTC, whatever the zone is. So the completion keeps its day even if the zone changes.
"""

from datetime import UTC, datetime, time, tzinfo
from functools import lru_cache

from sync.model import day_of, moment_of


@lru_cache(maxsize=10_000)
def span_of_imported_day(stored_at: float, zone: tzinfo | None) -> tuple[float, float]:
    """Returns the timestamps of the first and the last second of a stored day in `zone`."""
    day = day_of(stored_at, UTC)
    first = datetime.combine(day, time.min, zone)
    last = datetime.combine(day, time(23, 59, 59), zone)
    return first.timestamp(), last.timestamp()


def dated(stored_at: float, zone: tzinfo | None, *, live: bool) -> datetime:
    """Returns the date and time in `zone` that a stored completion bears.

    A completion that is not `live` was imported, and bears the end of its day.
    """
    if not live:
        _, stored_at = span_of_imported_day(stored_at, zone)
    return moment_of(stored_at).astimezone(zone)


def completed_at(stored_at: float, received_at: float, zone: tzinfo | None, *, live: bool) -> float:
    """Returns the timestamp at which a stored completion counts as having been made.

    Nothing was completed after it was reported, whatever its date says. A completion that is not
    `live` was imported, and counts as made as late on its day in `zone` as that allows.
    """
    if live:
        return min(stored_at, received_at)
    first, last = span_of_imported_day(stored_at, zone)
    return max(first, min(last, received_at))
