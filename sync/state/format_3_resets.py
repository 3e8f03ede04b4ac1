"""The part of the step to format 3 that records which resets a human asked for."""

import json
import sqlite3
from bisect import bisect_right
from typing import NamedTuple

_DAY = 24 * 3600


class _Span(NamedTuple):
    """A stretch of time within which a run dated its resets."""

    start: float
    end: float
    is_on_request: bool


def mark_requested_resets(db: sqlite3.Connection) -> None:
    """Marks each stored reset as asked for by a human or not, going by the history of runs.

    The timeline's copies are marked too, so the timeline must already have format 3's columns.
    """
    db.execute("ALTER TABLE resets ADD COLUMN requested INTEGER NOT NULL DEFAULT 0")
    spans = _spans(db)
    latest = {}
    query = "SELECT account, content, id, at FROM resets JOIN content ON number = content"
    for account, number, content, at in db.execute(query).fetchall():
        requested = _was_requested(spans, earliest=at, latest=at)
        latest[account, content, int(at)] = requested
        db.execute(
            "UPDATE resets SET requested = ? WHERE account = ? AND content = ?",
            (requested, account, number),
        )
    query = "SELECT number, account, resets FROM timeline WHERE resets != '[]'"
    for number, account, text in db.execute(query).fetchall():
        resets = json.loads(text)
        for reset in resets:
            # The timeline has whole seconds, so the exact time decides wherever it is still known.
            at = reset["at"]
            by_the_second = _was_requested(spans, earliest=at, latest=at + 1)
            reset["requested"] = int(latest.get((account, reset["content"], at), by_the_second))
        marked = json.dumps(resets, ensure_ascii=False, separators=(",", ":"))
        db.execute("UPDATE timeline SET resets = ? WHERE number = ?", (marked, number))


def _spans(db: sqlite3.Connection) -> list[_Span]:
    """Returns the times at which each past run may have dated a reset, the earliest first."""
    spans = []
    query = "SELECT command, planned_at, started_at, finished_at FROM runs"
    for command, planned_at, started_at, finished_at in db.execute(query):
        is_on_request = command == "content"
        end = finished_at or started_at + _DAY
        spans.append(_Span(start=started_at, end=end, is_on_request=is_on_request))
        if planned_at:  # A reset that a human makes by hand has the time of the plan that asked.
            spans.append(_Span(start=planned_at, end=planned_at, is_on_request=is_on_request))
    return sorted(spans)


def _was_requested(spans: list[_Span], *, earliest: float, latest: float) -> bool:
    """Whether a reset that is dated between two timestamps was asked for by a human.

    The answer is yes if no run accounts for it, so that nobody is wrongly called trained.
    """
    begun = bisect_right(spans, latest, key=lambda span: span.start)
    if not begun or spans[begun - 1].end < earliest:
        return True
    return spans[begun - 1].is_on_request
