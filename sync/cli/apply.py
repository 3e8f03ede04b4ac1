"""The `roster-sync apply` command, which carries out a saved plan."""

from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.configured import configured
from sync.cli.output import present_outcome
from sync.errors import ExitCode
from sync.runtime import Runtime


def apply(
    runtime: Runtime,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A plan that was saved with `--out`.")
    ],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    force: Annotated[
        bool, typer.Option("--force", help="Apply the plan even if a guard stops it.")
    ] = False,
    excepting: Annotated[
        list[str] | None,
        typer.Option(
            "--except", metavar="WHO", help="Leave out this id or email. Can be repeated."
        ),
    ] = None,
    json: options.Json = False,
    full: options.Full = False,
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """Carry out a saved plan, and nothing else."""
    with configured(config, sandbox, runtime, json=json, writes=True) as settings:
        outcome = sync.apply(
            settings, sync.load_plan(plan), force=force, excepting=excepting or (), runtime=runtime
        )
        return present_outcome(outcome, settings, json, full)
