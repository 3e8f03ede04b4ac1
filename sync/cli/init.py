"""`roster-sync init`."""

from pathlib import Path
from typing import Annotated

import typer

from sync.cli import options
from sync.cli.console import say
from sync.errors import ExitCode
from sync.runtime import Runtime
from sync.text import listed
from sync.wording import Command, flags_of


def init(
    runtime: Runtime,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="ROSTER...", help="Exports from HR: people, or their jobs."),
    ],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet to read.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's encoding.")] = None,
    member: Annotated[str, typer.Option(help="The file to read in a zip.")] = "",
) -> ExitCode:
    """Write a commented config, with columns and statuses guessed from the exports."""
    from sync.job.init import write_first_config

    rosters = write_first_config(files, config, sheet, encoding, runtime.now(None).date(), member)
    say(f"Wrote {config}.")
    for name, roster in rosters.items():
        guess = roster.guess
        say("", *[f"Roster {name}, from {roster.path}"] * bool(name))
        say(*(f"  {'join':<15}{join['path']}, by {join['key']}" for join in roster.joins))
        say(*(f"  {field:<15}{listed(each, last='or')}" for field, each in guess.columns.items()))
        if notes := [f"  {key.split()[0]}: {note}" for key, note in guess.notes.items()]:
            say("", "To look at, each marked in the file:", *notes)
    missing = any(roster.guess.missing for roster in rosters.values())
    plan = Command("plan", (*flags_of(config, sandbox=True), "--html", "plan.html")).line()
    say("", f"Fill in what is marked MISSING, and then: {plan}" if missing else f"Next: {plan}")
    return ExitCode.ATTENTION if missing else ExitCode.OK
