"""The `roster-sync done` command, which records what a human has settled."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import say
from sync.runtime import Runtime
from sync.wording import flags_of, printed


def done(
    runtime: Runtime,
    id: Annotated[str, typer.Argument(metavar="ID", help="An HR id, or a kind of concern.")],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sandbox: options.Sandbox = False,
) -> None:
    """Say that a manual step has been taken, or answer a question about an account."""
    from sync.job import done as job

    with configured(config, sandbox, runtime, offline=True) as settings:
        for note in job.done(settings, id.strip(), runtime):
            say(f"Noted: {printed(note, flags_of(config, sandbox))}")
