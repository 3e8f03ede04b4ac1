"""The `roster-sync extend` command, which gives someone a later deadline."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show
from sync.model import DecisionKind
from sync.runtime import Runtime
from sync.wording import flags_of


def extend(
    runtime: Runtime,
    who: options.Who,
    content: options.Content,
    until: Annotated[str, typer.Option(metavar="DATE", help="The new deadline, as YYYY-MM-DD.")],
    note: options.Note,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sandbox: options.Sandbox = False,
) -> None:
    """Give someone a later deadline for a course."""
    from sync.job.allow import allow
    from sync.reports.decisions import allowed_lines

    with configured(config, sandbox, runtime, offline=True) as settings:
        kind = DecisionKind.EXTEND
        made = allow(settings, kind, who.strip(), content, runtime, until=until, note=note)
        show(allowed_lines(made.decision, made.replaced, flags_of(config, sandbox)))
