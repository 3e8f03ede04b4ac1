"""The `roster-sync plan` command, which shows what a run would change."""

from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.configured import configured
from sync.cli.output import PlanOutput
from sync.errors import ExitCode
from sync.runtime import Runtime


def plan(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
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
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """The dry run: show what would change, and change nothing."""
    with configured(config, sandbox, runtime, json=json) as settings:
        made = sync.plan(
            settings,
            roster=roster,
            only=only or (),
            partial=partial,
            recheck=recheck,
            runtime=runtime,
        )
        output = PlanOutput(out=out, html=html, csv=csv, json=json, full=full)
        return output.present(made, settings)
