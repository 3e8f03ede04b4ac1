"""Receive, import, withdraw or test completions."""

import math
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import log, say, show
from sync.errors import ExitCode, InputError, StoppedError
from sync.runtime import Runtime
from sync.text import counted
from sync.wording import flags_of


class DateOrder(StrEnum):
    MONTH_FIRST = "month-first"
    DAY_FIRST = "day-first"


def serve(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    host: Annotated[
        str | None, typer.Option(help="The address to listen on, instead of events.host.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port to listen on, instead of events.port."),
    ] = None,
) -> None:
    """Receive Academy's completion events at POST /events."""
    from sync.config import is_loopback
    from sync.job.events import receiving

    settings = sync.load_config(config, offline=True)
    with receiving(settings, runtime, host, port) as url, suppress(StoppedError):
        log.info("Receiving events at %s/events. Ctrl-C stops it.", url)
        if not is_loopback(url):
            log.warning("This is plain HTTP, password included. Put a TLS proxy in front of it.")
        runtime.sleep_until(math.inf)


def import_(
    runtime: Runtime,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Who completed what, and when."),
    ] = None,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    dates: Annotated[
        DateOrder | None,
        typer.Option(
            metavar="ORDER", help="month-first or day-first, if the file doesn't show it."
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=HEADER",
            help="Name the column that has the person, content, date or status, or one to ignore.",
        ),
    ] = None,
    status: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORD=yes|no", help="Whether this status means completed. Can be repeated."
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Store nothing, and show what would change.")
    ] = False,
    skip_unknown: Annotated[
        bool, typer.Option("--skip-unknown", help="Leave out content that the catalog lacks.")
    ] = False,
    everything: Annotated[
        bool,
        typer.Option(
            "--all", help="Without a file, fetch all completions and not only the new ones."
        ),
    ] = False,
) -> None:
    """Load completions from a table or, without one, from NextThought."""
    from sync.cli.import_lines import import_lines
    from sync.job.events import import_completions

    settings = sync.load_config(config, offline=True)
    loaded = import_completions(
        settings,
        file,
        dates,
        runtime,
        column or (),
        statuses=status or (),
        skip_unknown=skip_unknown,
        everything=everything,
        dry_run=dry_run,
    )
    say(*import_lines(loaded))
    if loaded.unattributed and not dry_run:
        log.warning(
            "From this and any earlier files and events, %s could not be matched to anyone on the "
            "roster. The next run lists those that you have not acknowledged.",
            counted(loaded.unattributed, "completion"),
        )


def test(
    runtime: Runtime,
    who: options.Who,
    content: options.Content,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    url: Annotated[
        str | None, typer.Option(help="Send this event, AND ALL LATER ONES, to this address.")
    ] = None,
) -> ExitCode:
    """Have Praesidium's test environment post a completion, which then counts as a real one."""
    from sync.config.values import parse_url
    from sync.job.events import send_test_event

    if url is not None:
        try:
            url = parse_url(url)
        except ValueError as error:
            raise InputError(f"--url: {error}") from None
        log.warning("--url redirects all later events too, until it is given again.")
    if send_test_event(sync.load_config(config), who.strip(), content, url, runtime):
        say("The test event was sent, and has arrived.")
        return ExitCode.OK
    say(
        "The test event was sent, and has not arrived yet. Check that `events serve` is running "
        "and reachable, and look in its log for a refused password."
    )
    return ExitCode.ATTENTION


def unreadable(runtime: Runtime, config: options.ConfigFile = options.DEFAULT_CONFIG) -> None:
    """Show the events that arrived and could not be read."""
    from sync.job.events import unreadable_events

    events = unreadable_events(sync.load_config(config, offline=True))
    for event in events:
        say(f"{event.received_at:%Y-%m-%d %H:%M} UTC: {event.problem}")
        say(*event.body.splitlines(), "")
    if not events:
        say("Every event could be read.")


def withdraw(
    runtime: Runtime,
    who: options.Who,
    content: options.Content,
    note: options.Note,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    sandbox: options.Sandbox = False,
) -> None:
    """Say that someone's latest completion of a course was a mistake."""
    from sync.job import withdraw as job
    from sync.reports.decisions import withdrawn_lines

    with configured(config, sandbox, runtime, offline=True) as settings:
        made = job.withdraw(settings, who.strip(), content, runtime, note=note)
        show(withdrawn_lines(made.decision, made.earlier, flags_of(config, sandbox)))


SUBCOMMANDS = serve, import_, withdraw, test, unreadable
