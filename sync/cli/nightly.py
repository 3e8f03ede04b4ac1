"""plan, apply and run."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, NoReturn

import typer

import sync
from sync.cli import options
from sync.cli.console import log, say, show, show_json, surroundings
from sync.cli.options import DEFAULT_CONFIG
from sync.errors import ExitCode
from sync.model import Outcome, Plan
from sync.reports.terminal import SHOWN, change_lines, outcome_lines, plan_lines
from sync.words import command


def plan(
    context: typer.Context,
    config: options.ConfigFile = DEFAULT_CONFIG,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the plan, for `apply`.")
    ] = None,
    roster: options.RosterFile = None,
    only: options.Only = None,
    partial: options.Partial = False,
    recheck: options.Recheck = None,
    json: options.Json = False,
    full: options.Full = False,
) -> None:
    """The dry run: show what would change, and change nothing."""
    with surroundings(context) as runtime:
        made = sync.plan(
            sync.load_config(config),
            roster=roster,
            only=only or (),
            partial=partial,
            recheck=recheck,
            runtime=runtime,
        )
        present_plan(made, config, out, json, full)


def apply(
    context: typer.Context,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A file from `plan --out`.")],
    config: options.ConfigFile = DEFAULT_CONFIG,
    force: Annotated[bool, typer.Option("--force", help="Override the plan's guards.")] = False,
    json: options.Json = False,
    full: options.Full = False,
) -> None:
    """Carry out a saved plan, and nothing else."""
    with surroundings(context) as runtime:
        settings = sync.load_config(config)
        outcome = sync.apply(settings, sync.load_plan(plan), force=force, runtime=runtime)
        _present_outcome(outcome, config, json, full)


def run(
    context: typer.Context,
    config: options.ConfigFile = DEFAULT_CONFIG,
    roster: options.RosterFile = None,
    only: options.Only = None,
    partial: options.Partial = False,
    recheck: options.Recheck = None,
    json: options.Json = False,
    full: options.Full = False,
) -> None:
    """Plan, check the guards and apply: the command for cron."""
    with surroundings(context) as runtime:
        outcome = sync.run(
            sync.load_config(config),
            roster=roster,
            only=only or (),
            partial=partial,
            recheck=recheck,
            runtime=runtime,
        )
        _present_outcome(outcome, config, json, full)


def present_plan(plan: Plan, config: Path, out: Path | None, json: bool, full: bool) -> NoReturn:
    from sync.planfile import plan_document

    if out:
        sync.save_plan(plan, out)
    if json:
        show_json(plan_document(plan))
    else:
        show(plan_lines(plan, None if full else SHOWN))
        if out:
            say("", f"Saved. To carry it out: {_apply_command(out, plan, config)}")
    raise typer.Exit(plan.exit_code)


def _present_outcome(outcome: Outcome, config: Path, json: bool, full: bool) -> NoReturn:
    from sync.planfile import outcome_document

    most, plan = None if full else SHOWN, outcome.plan
    if json:
        show_json(outcome_document(outcome))
    else:
        show(outcome_lines(outcome, most))
        if full or outcome.exit_code is ExitCode.GUARD:
            show(change_lines(plan.changes, plan.locations, None if full else 3))
    if outcome.exit_code is ExitCode.GUARD:
        way_on = _apply_command(Path(outcome.saved_plan), plan, config)
        log.error("%s Nothing was changed. If the roster is right: %s", outcome.stopped, way_on)
    elif outcome.stopped:
        log.error("%s", outcome.stopped)
    raise typer.Exit(outcome.exit_code)


def _apply_command(path: Path, plan: Plan, config: Path) -> str:
    force = ["--force"] if plan.alarms else []
    return command("apply", path, *force, *(["-c", config] if config != DEFAULT_CONFIG else []))
