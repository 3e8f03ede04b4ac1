"""The work of `decisions` and `decisions cancel`: listing decisions, and taking one back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.deciding import deciding, operator
from sync.job.unlink import link_again
from sync.model import Cancellation, Decision
from sync.runtime import Runtime
from sync.state import open_state


def decisions(config: Config, today: date, *, with_past: bool) -> list[Decision]:
    """Returns the decisions that are in force, oldest first, and the others too if `with_past`."""
    with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
        stored = state.decisions.all(today)
    return [decision for decision in stored if with_past or decision.is_in_force(today)]


@dataclass(frozen=True)
class Cancelled:
    """A decision that has just been taken back."""

    decision: Decision
    is_linked_again: bool
    """Whether the decision had unlinked an account, and that link has been restored."""


def cancel(config: Config, number: int, runtime: Runtime) -> Cancelled:
    """Takes back the decision with this number, which must be in force. It stays on record."""
    today = runtime.now(config.timezone).date()
    with deciding(config, "decisions cancel", today) as state:
        decision = _in_force(state.decisions.all(today), number, today)
        decision = replace(decision, cancelled=Cancellation(day=today, author=operator()))
        state.decisions.update(decision)
        is_linked_again = decision.link is not None and link_again(state, decision, today)
    return Cancelled(decision=decision, is_linked_again=is_linked_again)


def _in_force(stored: Sequence[Decision], number: int, today: date) -> Decision:
    """Returns the decision with this number, or raises an error unless it is in force."""
    decision = next((each for each in stored if each.number == number), None)
    if decision is None:
        problem = f"there is no decision {number}"
    elif decision.cancelled:
        problem = f"decision {number} was taken back on {decision.cancelled.day} already"
    elif decision.has_run_out(today):
        problem = f"decision {number} ended on {decision.until}"
    else:
        return decision
    raise InputError(f"decisions cancel: {problem}. `roster-sync decisions` lists those in force.")
