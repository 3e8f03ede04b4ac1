"""The `roster-sync exempt` command, which lets someone off a course for a time."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show
from sync.model import DecisionKind
from sync.runtime import Runtime
from sync.wording import flags_of


def exempt(
    runtime: Runtime,
    who: options.Who,
    content: options.Content,
    note: options.Note,
    until: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="The last day, as YYYY-MM-DD. Default: in a year."),
    ] = None,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sandbox: options.Sandbox = False,
) -> None:
    """Say that someone need not take a course, for a time."""
    from sync.job.allow import allow
    from sync.reports.decisions import allowed_lines

    with configured(config, sandbox, runtime, offline=True) as settings:
        kind = DecisionKind.EXEMPT
        made = allow(settings, kind, who.strip(), content, runtime, until=until, note=note)
        show(allowed_lines(made.decision, made.replaced, flags_of(config, sandbox)))
