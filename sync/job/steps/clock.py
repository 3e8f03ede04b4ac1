"""Stopping before any write if this machine's date is not the platform's."""

from sync.applying.session import Session
from sync.model import DAY, Plan

A_NIGHT = 25 * 3600
"""In seconds, across a change to winter time."""


def check_clock(session: Session, plan: Plan) -> None:
    """A quiet night that follows the last one makes no request for this."""
    now = session.runtime.wall_clock.now()
    gaps = [now - run.started_at.timestamp() for run in session.state.runs.latest(1)]
    jumped = any(not -DAY < gap <= A_NIGHT for gap in gaps)
    session.target.check_clock(ask=bool(jumped or plan.changes or plan.findings.steps))
