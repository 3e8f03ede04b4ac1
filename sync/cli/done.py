"""`roster-sync done`."""

from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.console import say
from sync.runtime import Runtime


def done(
    runtime: Runtime,
    id: Annotated[str, typer.Argument(metavar="ID", help="An HR id, or a kind of concern.")],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
) -> None:
    """Say that a manual step has been taken, or that you know of a concern."""
    from sync.job import done as job

    for note in job.done(sync.load_config(config, offline=True), id.strip(), runtime):
        say(f"Noted: {note}.")
