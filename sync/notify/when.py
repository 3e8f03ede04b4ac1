"""When a notification goes out, and when the heartbeat does."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sync.config import Config, salvage_notify
from sync.errors import ExitCode, InputError, RosterSyncError
from sync.model import Outcome, Verdict
from sync.notify.message import failure_message, outcome_message
from sync.notify.send import ping, send
from sync.state import State

log = logging.getLogger(__name__)


def notify(config: Config, state: State, outcome: Outcome) -> None:
    """Sends on a new hold, a failure or an unfinished run, and otherwise as `notify.when` says."""
    holds = state.holds
    finished = outcome.exit_code in (ExitCode.OK, ExitCode.ATTENTION) and not outcome.stopped
    for problem in config.unset_in("notify"):
        log.warning("%s", problem)
    # A state that can't be written must not stop the notification that says so.
    new = list(outcome.holds)
    with suppress(RosterSyncError):
        new = holds.replace(outcome.holds, everyone=outcome.plan.origin.everyone and finished)
    trouble = bool(new or not finished or outcome.having(Verdict.FAILED))
    wanted = {"problems": False, "changes": bool(outcome.having(Verdict.DONE)), "always": True}
    if config.notify.urls and (trouble or wanted[config.notify.when]):
        title, body = outcome_message(config.path, outcome, new)
        # If nobody got it, the holds are announced again tomorrow.
        if send(config.notify, title, body, trouble=trouble):
            with suppress(RosterSyncError):
                holds.mark_announced(outcome.holds)
    if finished:
        ping(config.notify)


@contextmanager
def notify_on_failure(config: Config) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        send(config.notify, *failure_message(config.path, error), trouble=True)
        raise


def notify_of_broken_config(config: Path, error: InputError) -> None:
    send(salvage_notify(config), *failure_message(config, error), trouble=True)
