"""Stopping before any write if this machine's date is not the platform's."""

from sync.applying.session import Session
from sync.model import DAY, Plan

_LONGEST_DAY = 25 * 3600
"""The most seconds between two nightly runs, which is when the clocks go back for winter."""


def check_clock(session: Session, plan: Plan) -> None:
    """Raises `ClockError` if this machine's clock is more than a day from the platform's.

    If no reply has given the platform's time yet, a request is made for it. That request is left
    out when the plan has nothing to do and the last run was within about a day.
    """
    has_work = bool(plan.changes or plan.findings.steps)
    session.target.check_clock(ask=has_work or _clock_may_have_jumped(session))


def _clock_may_have_jumped(session: Session) -> bool:
    """Whether the last run seems to have started over a day ago, or a day or more from now."""
    latest = session.state.runs.latest(1)
    if not latest:
        return False
    gap = session.runtime.wall_clock.now() - latest[0].started_at.timestamp()
    return gap <= -DAY or gap > _LONGEST_DAY
