"""Showing and saving a plan or an outcome, the same way for every command."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import sync
from sync.cli.console import log, say, show, show_json
from sync.errors import ExitCode, InputError
from sync.model import Outcome, Plan
from sync.reports.terminal import SHOWN, change_lines, outcome_lines, plan_lines
from sync.system.files import write_private
from sync.wording import commands, flags_of

if TYPE_CHECKING:
    from sync.config import Config

_SHOWN_AFTER_A_GUARD = 3
"""How many changes of each action are shown as examples when a guard has stopped a run."""


@dataclass(frozen=True)
class PlanOutput:
    """The flags that say where a command's plan is to be saved, and how it is to be shown."""

    out: Path | None
    html: Path | None
    csv: Path | None
    json: bool
    full: bool

    def present(self, plan: Plan, config: Config, *inputs: Path | None) -> ExitCode:
        """Saves and prints the plan, and returns its exit code.

        `inputs` are any further files that the command has read, which must not be overwritten.
        """
        from sync.planfile import plan_document
        from sync.reports.csv import plan_sheet
        from sync.reports.html import plan_page

        refuse_to_overwrite(
            config, [self.out, self.html, self.csv], *map(Path, plan.origin.files), *inputs
        )
        if self.out:
            sync.save_plan(plan, self.out)
        if self.html:
            write_private(self.html, plan_page(plan, config.target.rate_limit))
        if self.csv:
            write_private(self.csv, plan_sheet(plan))
        if self.json:
            show_json(plan_document(plan))
        else:
            most = None if self.full else SHOWN
            show(plan_lines(plan, most, flags_of(config.path, config.is_rehearsal)))
            if self.out:
                say("", f"Saved. To carry it out: {_apply_command(self.out, plan, config)}")
        return plan.exit_code


def present_outcome(outcome: Outcome, config: Config, json: bool, full: bool) -> ExitCode:
    """Prints what a run did, logs why it stopped if it did, and returns its exit code.

    `json` prints it as JSON. `full` lists every change and problem, and not only the first few.
    """
    from sync.planfile import outcome_document

    plan = outcome.plan
    if json:
        show_json(outcome_document(outcome))
    else:
        most = None if full else SHOWN
        show(outcome_lines(outcome, most, flags_of(config.path, config.is_rehearsal)))
        if full:
            show(change_lines(plan.changes, plan.locations, most=None))
        elif outcome.exit_code is ExitCode.GUARD:
            show(change_lines(plan.changes, plan.locations, most=_SHOWN_AFTER_A_GUARD))
    if outcome.exit_code is ExitCode.GUARD:
        command = _apply_command(Path(outcome.saved_plan), plan, config)
        log.error("%s Nothing was changed. If the roster is right: %s", outcome.stopped, command)
    elif outcome.stopped:
        log.error("%s", outcome.stopped)
    return outcome.exit_code


def refuse_to_overwrite(config: Config, outputs: list[Path | None], *inputs: Path | None) -> None:
    """Raises an error if writing one of the `outputs` would overwrite a file that is in use.

    Those are the other outputs, the `inputs`, the config, and the files that the config names, such
    as the rosters and the state. `--csv roster.csv` is an easy slip.
    """
    in_use = [config.path, config.path.parent / ".env", *config.target.files]
    suffixes = ("", "-wal", "-shm", ".lock", ".write.lock", ".count")
    in_use += [Path(f"{config.state}{suffix}") for suffix in suffixes]
    for roster in config.all_rosters.values():
        in_use += roster.files
    in_use += [path for path in inputs if path]
    taken = {path.resolve() for path in in_use}
    for path in outputs:
        if path is None:
            continue
        if path.resolve() in taken:
            raise InputError(f"{path}: this command reads or writes that file. Name another.")
        taken.add(path.resolve())


def _apply_command(path: Path, plan: Plan, config: Config) -> str:
    """Returns the command line that applies the plan which is saved at `path`."""
    command = commands.apply(path, force=bool(plan.alarms))
    return command.line(flags_of(config.path, config.is_rehearsal))
