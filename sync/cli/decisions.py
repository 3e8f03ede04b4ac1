"""The `roster-sync decisions` command, which lists decisions, and its subcommand `cancel`."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show, show_json
from sync.runtime import Runtime


def decisions(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    with_past: Annotated[
        bool,
        typer.Option("--all", help="Also list the decisions that have ended or were cancelled."),
    ] = False,
    json: options.Json = False,
    sandbox: options.Sandbox = False,
) -> None:
    """List the decisions that are in force, or cancel one."""
    from sync.job import decisions as job
    from sync.reports.decisions import decisions_document, decisions_lines

    with configured(config, sandbox, runtime, json=json, offline=True) as settings:
        today = runtime.now(settings.timezone).date()
        found = job.decisions(settings, today, with_past=with_past)
        if json:
            show_json(decisions_document(found, today))
        else:
            show(decisions_lines(found, today))


def cancel(
    runtime: Runtime,
    number: Annotated[
        int,
        typer.Argument(metavar="NUMBER", help="The decision's number, as `decisions` lists it."),
    ],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sandbox: options.Sandbox = False,
) -> None:
    """Take a decision back."""
    from sync.job import decisions as job
    from sync.reports.decisions import cancelled_lines

    with configured(config, sandbox, runtime, offline=True) as settings:
        cancelled = job.cancel(settings, number, runtime)
        show(cancelled_lines(cancelled.decision, is_linked_again=cancelled.is_linked_again))


SUBCOMMANDS = (cancel,)
