"""Reading the `Date` and `Retry-After` headers of an HTTP reply."""

import re
from datetime import UTC
from email.utils import parsedate_to_datetime

import httpx

from sync.runtime import Clock


def server_time(response: httpx.Response) -> float | None:
    """Returns the reply's `Date` in seconds since the epoch, or None if it has no usable date."""
    return _parse_http_date(response.headers.get("Date", ""))


def retry_after(response: httpx.Response, clock: Clock) -> float | None:
    """Returns the seconds that the reply's `Retry-After` asks for, or None if it doesn't say."""
    text = response.headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        return float(text)
    if until := _parse_http_date(text):
        # The wait is measured by the server's own clock, which may not agree with ours.
        now = server_time(response) or clock.now()
        return max(0, until - now)
    return None


def _parse_http_date(text: str) -> float | None:
    """Returns an HTTP date in seconds since the epoch, or None if the text is not a date."""
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
