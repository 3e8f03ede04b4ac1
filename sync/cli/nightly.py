"""plan, apply and run."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.options import DEFAULT_CONFIG
from sync.cli.presenting import PlanOutput, present_outcome
from sync.errors import ExitCode, InputError
from sync.runtime import Runtime


def plan(
    runtime: Runtime,
    config: options.ConfigFile = DEFAULT_CONFIG,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the plan, for `apply`.")
    ] = None,
    html: options.Html = None,
    csv: options.Csv = None,
    roster: options.RosterFile = None,
    only: options.Only = None,
    partial: options.Partial = False,
    recheck: options.Recheck = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """The dry run: show what would change, and change nothing."""
    settings = sync.load_config(config)
    made = sync.plan(
        settings, roster=roster, only=only or (), partial=partial, recheck=recheck, runtime=runtime
    )
    return PlanOutput(out, html, csv, json, full).present(made, settings)


def apply(
    runtime: Runtime,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A file from `--out`.")],
    config: options.ConfigFile = DEFAULT_CONFIG,
    force: Annotated[bool, typer.Option("--force", help="Override the plan's guards.")] = False,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Carry out a saved plan, and nothing else."""
    settings = sync.load_config(config)
    outcome = sync.apply(settings, sync.load_plan(plan), force=force, runtime=runtime)
    return present_outcome(outcome, settings, json, full)


def run(
    runtime: Runtime,
    config: options.ConfigFile = DEFAULT_CONFIG,
    roster: options.RosterFile = None,
    only: options.Only = None,
    partial: options.Partial = False,
    recheck: options.Recheck = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Plan, check the guards and apply: the command for cron."""
    from sync.job.announcing import announce_broken_config

    try:
        settings = sync.load_config(config)
    except InputError as error:
        announce_broken_config(config, error)
        raise
    outcome = sync.run(
        settings, roster=roster, only=only or (), partial=partial, recheck=recheck, runtime=runtime
    )
    return present_outcome(outcome, settings, json, full)
