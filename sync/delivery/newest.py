"""Chooses tonight's export from among the files that match a glob."""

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
"""How long after its last change an empty file is taken for an upload in progress."""


@dataclass(frozen=True)
class Match:
    """A file that matches a glob."""

    path: str
    name: str
    changed_at: float
    size: int


def newest(pattern: str, matches: Iterable[Match]) -> tuple[Match, tuple[str, ...]]:
    """Returns the newest finished export, and each other file's name with why it was not chosen.

    Raises `InputError` if no match is a finished export.
    """
    now = time.time()
    matches = list(matches)
    reasons = {match: _why_unusable(match, pattern, now) for match in matches}
    usable = [match for match in matches if not reasons[match]]
    if not usable:
        only = f" but {matches[0].name}, which is {reasons[matches[0]]}" if matches else ""
        raise InputError(
            f"{pattern}: no file matches{only}. Check the path, and that the export ran."
        )
    best = max(usable, key=lambda match: _recency(match, now))
    for match in usable:
        reasons[match] = "older" if _recency(match, now).is_plausible else "dated in the future"
    others = [match for match in matches if match is not best]
    others.sort(key=lambda match: match.changed_at, reverse=True)
    return best, tuple(f"{match.name} ({reasons[match]})" for match in others)


@dataclass(frozen=True, order=True)
class _Recency:
    """How recent a file is, as a sort key. The fields are compared in order."""

    is_plausible: bool
    """Whether the file is dated no more than a day into the future."""
    day: float
    time_in_name: str
    changed_at: float
    name: str


def _recency(match: Match, now: float) -> _Recency:
    # A date in the name comes first, since copying an old export gives the file a new time.
    if in_name := _time_in(match.name):
        day, time_in_name = in_name
    else:
        day = match.changed_at // DAY * DAY
        time_in_name = ""
    return _Recency(
        is_plausible=max(day, match.changed_at) <= now + DAY,
        day=day,
        time_in_name=time_in_name,
        changed_at=match.changed_at,
        name=match.name,
    )


def _why_unusable(match: Match, pattern: str, now: float) -> str:
    """Returns why a file that matches the glob `pattern` can't be HR's export, or blank if it can.

    The file may be an upload in progress, or a by-product such as a lock file or a backup.
    """
    name_pattern = re.split(r"[/\\]", pattern)[-1]

    def is_named_like(kind: re.Pattern[str]) -> bool:
        # A pattern such as *.tmp asks for just such names, so they are not held against a file.
        return bool(kind.search(match.name)) and not kind.search(name_pattern)

    has_just_begun = match.size == 0 and abs(now - match.changed_at) < JUST_BEGUN_SECONDS
    if is_named_like(_UNFINISHED) or has_just_begun:
        return "an upload in progress"
    if is_named_like(_BY_PRODUCT):
        return "not an export"
    return ""


def _time_in(name: str) -> tuple[float, str] | None:
    """Returns the date in a file's name as a timestamp, and the digits of any time after it.

    Returns `None` if the name has no date.
    """
    if found := _DAY_IN_NAME.search(name):
        with suppress(ValueError):
            day = datetime(int(found[1]), int(found[2]), int(found[3]), tzinfo=UTC)
            return day.timestamp(), re.sub(r"\D", "", found[4] or "")
    return None
