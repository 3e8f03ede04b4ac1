"""`roster-sync init`."""

from pathlib import Path
from typing import Annotated

import typer

from sync.cli import options
from sync.cli.console import say
from sync.cli.output import config_flag
from sync.errors import ExitCode
from sync.runtime import Runtime
from sync.text import command, listed


def init(
    runtime: Runtime,
    roster: Annotated[Path, typer.Argument(metavar="ROSTER", help="An export from HR.")],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet to read.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's encoding.")] = None,
) -> ExitCode:
    """Write a commented config, with columns and statuses guessed from a roster."""
    from sync.job.init import write_first_config

    guess = write_first_config(roster, config, sheet, encoding)
    say(f"Wrote {config}.", "")
    say(*(f"  {field:<13}{listed(column, last='or')}" for field, column in guess.columns.items()))
    notes = [f"  {key}: {note}" for key, note in guess.notes.items()]
    if notes:
        say("", "To look at, each marked in the file:", *notes)
    say("", f"Next: {command('check', '--offline', *config_flag(config))}")
    return ExitCode.ATTENTION if guess.missing else ExitCode.OK
