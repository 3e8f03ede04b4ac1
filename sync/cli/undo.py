"""The `roster-sync undo` command, which plans to reverse a run."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.output import PlanOutput
from sync.errors import ExitCode
from sync.runtime import Runtime


def undo(
    runtime: Runtime,
    run: Annotated[str, typer.Argument(metavar="RUN", help="A run's number, or `last`.")],
    out: options.Out,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    html: options.Html = None,
    csv: options.Csv = None,
    json: options.Json = False,
    full: options.Full = False,
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """Make a plan that reverses a run."""
    from sync.job import undo as job

    with configured(config, sandbox, runtime, json=json) as settings:
        plan = job.undo(settings, run, runtime)
        output = PlanOutput(out=out, html=html, csv=csv, json=json, full=full)
        return output.present(plan, settings)
