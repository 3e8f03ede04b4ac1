"""Which of the files that match a glob is tonight's export."""

import re
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from sync.errors import InputError
from sync.model import DAY

_UNFINISHED = re.compile(
    r"(\.(filepart|part|partial|crdownload|download|upload(ing)?|inprogress|incomplete|te?mp|!sync)"
    r"|[._-]te?mp\.\w+|\.(part|partial)\.\w+)$",
    re.IGNORECASE,
)
# Office programs leave lock files beside a file that is open.
_BY_PRODUCT = re.compile(
    r"^(~\$|\.)|(~|\.(bak|old|orig|lock|log|md5|sha\d*(sum)?|sig|done|ok|ready|swp|pdf|docx?|html?))$",
    re.IGNORECASE,
)
_DAY_IN_NAME = re.compile(r"(?<!\d)(20\d\d)[-_.]?(\d\d)[-_.]?(\d\d)([-_ T]?\d\d[-_.:]?\d\d)?")
JUST_BEGUN_SECONDS = 60


@dataclass(frozen=True)
class Match:
    path: str
    name: str
    changed_at: float
    size: int


def newest(pattern: str, matches: Iterable[Match]) -> tuple[Match, tuple[str, ...]]:
    """The one to read, and each other with the reason why not."""
    now, matches = time.time(), list(matches)
    reasons = {each: _why_not(each, pattern, now) for each in matches}
    whole = [each for each in matches if not reasons[each]]
    if not whole:
        only = f" but {matches[0].name}, which is {reasons[matches[0]]}" if matches else ""
        raise InputError(
            f"{pattern}: no file matches{only}. Check the path, and that the export ran."
        )

    # Copying or restoring an old export makes it the newest by time, but not by name.
    def recency(each: Match) -> tuple[bool, float, str, float, str]:
        day, hour = _time_in(each.name) or (each.changed_at // DAY * DAY, "")
        return max(day, each.changed_at) <= now + DAY, day, hour, each.changed_at, each.name

    best = max(whole, key=recency)
    reasons |= {each: "older" if recency(each)[0] else "dated in the future" for each in whole}
    others = sorted((each for each in matches if each is not best), key=lambda it: -it.changed_at)
    return best, tuple(f"{each.name} ({reasons[each]})" for each in others)


def _why_not(match: Match, pattern: str, now: float) -> str:
    def is_like(kind: re.Pattern[str]) -> bool:
        # Unless the pattern asks for just such names.
        return bool(kind.search(match.name) and not kind.search(re.split(r"[/\\]", pattern)[-1]))

    if is_like(_UNFINISHED) or (
        not match.size and abs(now - match.changed_at) < JUST_BEGUN_SECONDS
    ):
        return "an upload in progress"
    return "not an export" if is_like(_BY_PRODUCT) else ""


def _time_in(name: str) -> tuple[float, str] | None:
    """The day, and the digits of any time that follows it."""
    if found := _DAY_IN_NAME.search(name):
        with suppress(ValueError):
            day = datetime(int(found[1]), int(found[2]), int(found[3]), tzinfo=UTC)
            return day.timestamp(), re.sub(r"\D", "", found[4] or "")
    return None
