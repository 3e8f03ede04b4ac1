"""Telling someone, since nobody watches cron."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sync.config import Notify, salvage_notify
from sync.errors import ExitCode, InputError, RosterSyncError
from sync.job.session import Session
from sync.model import Outcome, Verdict
from sync.notifying import ping, send
from sync.reports.notice import failure_notice, outcome_notice

log = logging.getLogger(__name__)


def announce(session: Session, outcome: Outcome) -> None:
    config, holds = session.config, session.state.holds
    finished = outcome.exit_code in (ExitCode.OK, ExitCode.ATTENTION) and not outcome.stopped
    for problem in config.unset_in("notify"):
        log.warning("%s", problem)
    # A state that can't be written must not keep the news of that from going out.
    new = list(outcome.holds)
    with suppress(RosterSyncError):
        new = holds.replace(outcome.holds, everyone=outcome.plan.origin.everyone and finished)
    trouble = bool(new or not finished or outcome.having(Verdict.FAILED))
    wanted = {"problems": False, "changes": bool(outcome.having(Verdict.DONE)), "always": True}
    if config.notify.urls and (trouble or wanted[config.notify.when]):
        title, body = outcome_notice(config.path, outcome, new)
        # If nobody got it, the holds are still news tomorrow.
        if send(config.notify, title, body, trouble=trouble):
            with suppress(RosterSyncError):
                holds.mark_announced(outcome.holds)
    if finished:
        ping(config.notify)


@contextmanager
def announcing_failure(config: Path, settings: Notify) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        send(settings, *failure_notice(config, error), trouble=True)
        raise


def announce_broken_config(config: Path, error: InputError) -> None:
    send(salvage_notify(config), *failure_notice(config, error), trouble=True)
