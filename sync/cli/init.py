"""The command `roster-sync init`, which writes a first config and prints what it guessed."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sync.cli import options
from sync.cli.console import say
from sync.errors import ExitCode
from sync.runtime import Runtime
from sync.text import listed, quoted
from sync.wording import Command, flags_of

if TYPE_CHECKING:
    from sync.roster.guessing.joins import GuessedRoster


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
    from sync.job.init import supervisor_header, write_first_config

    today = runtime.now(zone=None).date()
    rosters = write_first_config(
        files, config, sheet=sheet, encoding=encoding, today=today, member=member
    )
    say(f"Wrote {config}.")
    for name, roster in rosters.items():
        _show_guess(name, roster)
    if header := supervisor_header(rosters):
        hint = "To send them lists of who is late, see `notify` in the config."
        say("", f"{quoted(header)} has supervisors. {hint}")
    plan = Command("plan", (*flags_of(config, sandbox=True), "--html", "plan.html")).line()
    if any(roster.guess.missing for roster in rosters.values()):
        say("", f"Fill in what is marked MISSING, and then: {plan}")
        return ExitCode.ATTENTION
    say("", f"Next: {plan}")
    return ExitCode.OK


def _show_guess(name: str, roster: "GuessedRoster") -> None:
    """Prints what was guessed about a roster: its columns, the files joined to it, and any doubts.

    `name` is the roster's name, which is blank if there is only one roster.
    """
    from sync.roster.guessing.guess import FIELDS

    lines = [""]
    if name:
        lines.append(f"Roster {name}, from {roster.path}")
    for join in roster.joins:
        lines.append(f"  {'join':<15}{join['path']}, by {join['key']}")
    for field in FIELDS:
        if headers := roster.guess.columns.get(field):
            lines.append(f"  {field:<15}{listed(headers, last='or')}")
    if roster.guess.notes:
        lines += ["", "Please check these guesses, which are also marked in the config:"]
    for note in roster.guess.notes:
        lines.append(f"  {note.key}: {note.text}")
    say(*lines)
