"""Export, import or back up the mapping of ids to accounts."""

from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.console import log, say
from sync.cli.output import refuse_to_overwrite
from sync.runtime import Runtime
from sync.text import counted

Output = Annotated[Path, typer.Argument(metavar="FILE", help="The file to write.")]


def export(
    runtime: Runtime, file: Output, config: options.ConfigFile = options.DEFAULT_CONFIG
) -> None:
    """Write the mapping of ids to accounts as CSV."""
    from sync.job.state import export_mapping

    settings = sync.load_config(config, offline=True)
    refuse_to_overwrite(settings, [file])
    say(f"Wrote {counted(export_mapping(settings, file), 'account')} to {file}.")


def import_(
    runtime: Runtime,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The mapping, as CSV.")],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    roster: options.RosterFile = None,
) -> None:
    """Store a mapping with the columns id and account, or id and old id. One bad row stops it."""
    from sync.job.state import import_mapping

    done = import_mapping(sync.load_config(config), file, roster, runtime)
    say(f"Mapped {counted(done.changed, 'id')}; {done.unchanged:,} needed no change.")
    say("Nothing has changed on the platform. `roster-sync plan` shows what the next run will do.")
    if done.absent:
        log.warning(
            "The roster does not have %s from this file. The next run deactivates those accounts.",
            counted(done.absent, "id"),
        )


def backup(
    runtime: Runtime, file: Output, config: options.ConfigFile = options.DEFAULT_CONFIG
) -> None:
    """Write a consistent copy of the state, even while a run is going."""
    from sync.job.state import back_up

    settings = sync.load_config(config, offline=True)
    refuse_to_overwrite(settings, [file])
    back_up(settings, file)
    say(f"Copied {settings.state} to {file}.")


SUBCOMMANDS = export, import_, backup
