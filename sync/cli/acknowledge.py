"""The `roster-sync acknowledge` command, which says that a hold or concern is known."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show
from sync.runtime import Runtime
from sync.wording import flags_of


def acknowledge(
    runtime: Runtime,
    who_or_kind: Annotated[
        str,
        typer.Argument(
            metavar="WHO|KIND", help="An HR id, an email, or a kind of hold or concern."
        ),
    ],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    until: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="The last day, as YYYY-MM-DD. Default: in 30 days."),
    ] = None,
    note: options.Note = "",
    sandbox: options.Sandbox = False,
) -> None:
    """Say that you know of a hold or concern, and need not be told for a while."""
    from sync.job import acknowledge as job
    from sync.reports.decisions import acknowledged_lines

    with configured(config, sandbox, runtime, offline=True) as settings:
        made = job.acknowledge(settings, who_or_kind.strip(), runtime, until=until, note=note)
        show(acknowledged_lines(made.decision, made.items, flags_of(config, sandbox)))
