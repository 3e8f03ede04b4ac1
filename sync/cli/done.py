"""`roster-sync done`."""

import sync
from sync.cli import options
from sync.cli.console import say
from sync.runtime import Runtime


def done(
    runtime: Runtime, id: options.Id, config: options.ConfigFile = options.DEFAULT_CONFIG
) -> None:
    """Say that the manual step for this person has been taken."""
    from sync.job import done as job

    for note in job.done(sync.load_config(config, offline=True), id.strip(), runtime):
        say(f"Noted: {note}.")
