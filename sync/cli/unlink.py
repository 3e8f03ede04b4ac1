"""The `roster-sync unlink` command, which takes a wrong account away from a person."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show
from sync.runtime import Runtime
from sync.wording import flags_of


def unlink(
    runtime: Runtime,
    id: Annotated[str, typer.Argument(metavar="ID", help="The person's HR id.")],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    note: options.Note = "",
    sandbox: options.Sandbox = False,
) -> None:
    """Say that the account which is linked to someone is not theirs."""
    from sync.job import unlink as job
    from sync.reports.decisions import unlinked_lines

    with configured(config, sandbox, runtime, offline=True) as settings:
        decision = job.unlink(settings, id.strip(), runtime, note=note)
        show(unlinked_lines(decision, flags_of(config, sandbox)))
