"""The `roster-sync adopt` command, which plans to take over existing accounts."""

from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.console import log
from sync.cli.output import PlanOutput, refuse_to_overwrite
from sync.errors import ExitCode
from sync.runtime import Runtime
from sync.text import counted


def adopt(
    runtime: Runtime,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The platform's user export.")],
    out: options.Out,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    deactivate_unmatched: Annotated[
        bool,
        typer.Option(
            "--deactivate-unmatched",
            help="Deactivate the accounts that match nobody on the roster.",
        ),
    ] = False,
    decisions: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The file of doubtful matches, with yes or no filled in."
        ),
    ] = None,
    roster: options.RosterFile = None,
    html: options.Html = None,
    csv: options.Csv = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Make a plan that takes over the accounts in the platform's user export."""
    from sync.job import adopt as job

    settings = sync.load_config(config)
    pairs = out.parent / f"{out.stem}-doubtful.csv"
    refuse_to_overwrite(settings, [out, html, csv, pairs], file, *map(Path, roster or ()))
    plan, undecided = job.adopt(
        settings,
        export=file,
        pairs_file=pairs,
        answers_file=decisions,
        roster=roster,
        deactivate_unmatched=deactivate_unmatched,
        runtime=runtime,
    )
    output = PlanOutput(out=out, html=html, csv=csv, json=json, full=full)
    exit_code = output.present(plan, settings, decisions)
    if undecided:
        log.warning(
            "%s to decide in %s. Write yes or no in its first column, then run this again with "
            "--decisions and that file.",
            counted(undecided, "doubtful pair"),
            pairs,
        )
    return exit_code
