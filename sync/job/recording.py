"""A plan carried out with its paper trail: a run in the history, and files in the runs folder."""

from __future__ import annotations

import getpass
import logging
import re
import socket
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from sync.config import Config
from sync.errors import ExitCode, StorageError
from sync.files import write_private
from sync.job.session import Session
from sync.model import Outcome, Plan
from sync.planfile import save_plan
from sync.reports.pages import plan_page

log = logging.getLogger(__name__)

_STAMP = "%Y%m%dT%H%M%SZ"


def carry_out(
    session: Session, plan: Plan, command: str, *, fresh: bool, force: bool = False
) -> Outcome:
    """Applies the plan, unless a guard stops it."""
    config, runs, clock = session.config, session.state.runs, session.runtime.clock
    now = datetime.fromtimestamp(clock.now(), UTC)
    _prune(config, now)
    label = command if plan.origin.command == "plan" else plan.origin.command
    run = runs.begin(plan, label, _operator(), force and bool(plan.alarms), now.timestamp())
    file = None
    if plan.changes or plan.holds:
        file = _folder(config) / f"{config.state.stem}-{now:{_STAMP}}-{run}.json"
        save_plan(plan, file)

    if plan.alarms and not force:
        tripped = "; ".join(alarm.message for alarm in plan.alarms)
        outcome = Outcome(plan, run, (), ExitCode.GUARD, f"A guard stopped the run: {tripped}.")
    else:
        session.state.completions.attribute()  # While the addresses are still the old ones.
        outcome = session.executor.apply(plan, run, fresh=fresh)

    # From here on, a full disk must not keep the outcome from being shown.
    try:
        if file:
            outcome = replace(outcome, saved_plan=str(file))
            page = file.with_suffix(".html")
            write_private(page, plan_page(plan, config.target.rate_limit, outcome))
            outcome = replace(outcome, report=str(page))
    except StorageError as error:
        log.warning("%s", error)
    with suppress(StorageError):
        runs.finish(outcome, clock.now())
    return outcome


def _folder(config: Config) -> Path:
    return config.state.parent / "runs"


def _prune(config: Config, now: datetime) -> None:
    """Deletes this state's old plans and reports, which hold personal data, and nothing else."""
    ours = re.compile(rf"{re.escape(config.state.stem)}-(\d{{8}}T\d{{6}}Z)-\d+\.(json|html)")
    oldest = f"{now - config.keep_runs:{_STAMP}}"
    for path in _folder(config).glob("*"):
        if (found := ours.fullmatch(path.name)) and found[1] < oldest:
            try:
                path.unlink()
            except OSError as error:
                log.warning("%s: could not be pruned (%s). Delete it.", path, error.strerror)


def _operator() -> str:
    try:
        return f"{getpass.getuser()}@{socket.gethostname()}"
    except (KeyError, OSError):  # A container's user may have no name.
        return socket.gethostname()
