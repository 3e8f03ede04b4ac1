"""Storing the open items that a run leaves, and announcing the new ones on stderr."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date

from sync.config import Config
from sync.errors import RosterSyncError, StorageError
from sync.model import Outcome, Plan
from sync.model.problems.failures import RunFailed
from sync.notify.message import log_lines
from sync.open_items import life
from sync.open_items.audience import due_on_stderr
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.state.deliveries import Reminded
from sync.wording import flags_of

log = logging.getLogger(__name__)


def record_outcome(state: State, outcome: Outcome, config: Config, today: date) -> None:
    """Logs the problems that are due on stderr, and updates the state's list of open problems.

    Problems that have ended are deleted from the list. The digests that are due are recorded as
    due, so that it is noticed if they never go.
    """
    stored = state.open_items.all(today)
    after = life.after_run(outcome, stored, today)
    last_reminder = state.deliveries.last_reminder(Reminded.ON_STDERR)
    due = due_on_stderr(after.standing, config.notify.remind, last_reminder, today)
    for line in log_lines(due.items, flags_of(config.path, config.is_rehearsal)):
        log.warning("%s", line)
    with state.database.transaction():
        state.open_items.remove(after.ended)
        # An item that compares equal may still have a new row number or error text to show.
        state.open_items.put(after.standing)
        state.open_items.put(replace(item, logged=True) for item in due.items)
        if due.is_reminder:
            state.deliveries.record_reminder(Reminded.ON_STDERR, today)
        if outcome.routing and outcome.plan.origin.everyone:
            state.deliveries.expect({each.recipient for each in outcome.routing.digests}, today)


def record_one_off_concerns(state: State, plan: Plan) -> None:
    """Stores the plan's concerns about one-off events, as not yet announced.

    Once tonight's export and config are accepted, no later run can find such an event again. So it
    is stored before the first write, in case this run is killed before it has told anyone.
    """
    items = [
        life.opened(concern.problem, plan.origin.today)
        for concern in plan.concerns
        if concern.problem.happened_once
    ]
    if items:
        stored = state.open_items.all()
        state.open_items.put(item for item in items if item.key not in stored)


@contextmanager
def recording_failure(config: Config, runtime: Runtime, *, everyone: bool) -> Iterator[None]:
    """Stores any error that leaves the block, for the `status` command, and raises it again.

    Nothing is stored unless the run covers the whole roster, which `everyone` says, and there is a
    state that can be written.
    """
    try:
        yield
    except Exception as error:
        if everyone and config.state.exists() and not isinstance(error, StorageError):
            is_ours = isinstance(error, RosterSyncError)
            text = str(error) if is_ours else f"An unexpected {type(error).__name__}."
            item = life.opened(RunFailed(error=text), runtime.now(config.timezone).date())
            with (
                suppress(RosterSyncError),
                open_state(config.state, None, zone=config.timezone) as state,
            ):
                state.open_items.put([life.continued(item, state.open_items.all())])
        raise
