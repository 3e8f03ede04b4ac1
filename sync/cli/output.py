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
from sync.wording import Command, flags_of

if TYPE_CHECKING:
    from sync.config import Config


@dataclass(frozen=True)
class PlanOutput:
    out: Path | None
    html: Path | None
    csv: Path | None
    json: bool
    full: bool

    def present(self, plan: Plan, config: Config, *inputs: Path | None) -> ExitCode:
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
            show(
                plan_lines(
                    plan, None if self.full else SHOWN, flags_of(config.path, config.is_rehearsal)
                )
            )
            if self.out:
                say("", f"Saved. To carry it out: {_apply_command(self.out, plan, config)}")
        return plan.exit_code


def present_outcome(outcome: Outcome, config: Config, json: bool, full: bool) -> ExitCode:
    from sync.planfile import outcome_document

    plan = outcome.plan
    if json:
        show_json(outcome_document(outcome))
    else:
        show(
            outcome_lines(
                outcome, None if full else SHOWN, flags_of(config.path, config.is_rehearsal)
            )
        )
        if full or outcome.exit_code is ExitCode.GUARD:
            show(change_lines(plan.changes, plan.locations, None if full else 3))
    if outcome.exit_code is ExitCode.GUARD:
        way_on = _apply_command(Path(outcome.saved_plan), plan, config)
        log.error("%s Nothing was changed. If the roster is right: %s", outcome.stopped, way_on)
    elif outcome.stopped:
        log.error("%s", outcome.stopped)
    return outcome.exit_code


def refuse_to_overwrite(config: Config, outputs: list[Path | None], *inputs: Path | None) -> None:
    """`--csv roster.csv` is an easy slip to make."""
    state = (Path(f"{config.state}{suffix}") for suffix in ("", "-wal", "-shm", ".lock"))
    ours = (
        config.path,
        config.path.parent / ".env",
        *state,
        *(path for roster in config.all_rosters.values() for path in roster.files),
        *config.target.files,
        *inputs,
    )
    taken = {path.resolve() for path in ours if path}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(f"{path}: this command reads or writes that file. Name another.")
        taken.add(path.resolve())


def _apply_command(path: Path, plan: Plan, config: Config) -> str:
    arguments = (str(path), "--force") if plan.alarms else (str(path),)
    return Command("apply", arguments).line(flags_of(config.path, config.is_rehearsal))
