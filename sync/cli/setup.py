"""init, check and sandbox."""

from __future__ import annotations

import gc
import math
from contextlib import suppress
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

import sync
from sync.cli import options
from sync.cli.console import log, say, show, show_json
from sync.cli.options import DEFAULT_CONFIG
from sync.cli.presenting import config_flag
from sync.errors import ExitCode, InputError, StoppedError
from sync.reports.reading import reading_document, reading_lines
from sync.reports.terminal import SHOWN
from sync.runtime import Runtime
from sync.words import command, counted, listed


def init(
    runtime: Runtime,
    roster: Annotated[Path, typer.Argument(metavar="ROSTER", help="An export from HR.")],
    config: options.ConfigFile = DEFAULT_CONFIG,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet to read.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's encoding.")] = None,
) -> ExitCode:
    """Write a commented config, with columns and statuses guessed from a roster."""
    from sync.job.starting import write_first_config

    guess = write_first_config(roster, config, sheet, encoding)
    say(f"Wrote {config}.", "")
    say(*(f"  {field:<13}{listed(column, last='or')}" for field, column in guess.columns.items()))
    notes = [f"  {key}: {note}" for key, note in guess.notes.items()]
    if notes:
        say("", "To look at, each marked in the file:", *notes)
    say("", f"Next: {command('check', '--offline', *config_flag(config))}")
    return ExitCode.ATTENTION if guess.missing else ExitCode.OK


def check(
    runtime: Runtime,
    config: options.ConfigFile = DEFAULT_CONFIG,
    offline: Annotated[
        bool, typer.Option("--offline", help="Only read the files. Needs no credentials.")
    ] = False,
    roster: options.RosterFile = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Validate the config, the roster, the catalog and the credentials."""
    from sync.job.checking import check_files, check_platform

    settings = sync.load_config(config, offline=offline)
    reading = check_files(settings, runtime, roster)
    if json:
        show_json(reading_document(reading))
    else:
        show(reading_lines(reading, None if full else SHOWN))
    if reading.problems:
        raise InputError(*reading.problems)
    if not offline:
        check_platform(settings, reading, runtime)
        log.info("The credentials work at %s.", settings.target.url)
    elif missing := settings.target.missing:
        log.info("Still needed before a plan: %s.", listed(f"target.{key}" for key in missing))
    return ExitCode.ATTENTION if reading.holds else ExitCode.OK


def sandbox(
    runtime: Runtime,
    config: options.ConfigFile = DEFAULT_CONFIG,
    data: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Where it keeps its accounts.", show_default="beside the state"
        ),
    ] = None,
    other_client: Annotated[
        list[str] | None,
        typer.Option(metavar="EMAIL", help="An address that another client has. Can be repeated."),
    ] = None,
    rate_limit: Annotated[
        int | None,
        typer.Option(
            min=1, help="Requests a second before it answers 429.", show_default="target.rate_limit"
        ),
    ] = None,
    latency: Annotated[float, typer.Option(min=0, help="Seconds before each reply.")] = 0,
    faults: Annotated[
        float, typer.Option(min=0, max=1, help="The share of requests that fail.")
    ] = 0,
    seed: Annotated[int, typer.Option(help="Decides which requests fail, and how.")] = 0,
) -> None:
    """Serve an imitation of the platform at target.url, to rehearse with your own files."""
    from sync.config import is_loopback
    from sync.job.rehearsal import sandbox_file, sandbox_for
    from sync.sandbox import Conditions
    from sync.serving import serving

    settings = sync.load_config(config)
    target, url = settings.target, urlsplit(settings.target.url)
    if not is_loopback(target.url) or url.scheme != "http" or not url.port or url.path:
        raise InputError(
            f"{config}: target.url: the sandbox serves on this machine only. To rehearse, use "
            "a copy of the config with `url: http://127.0.0.1:8765` and a `state` of its own."
        )
    conditions = Conditions(
        rate_limit=rate_limit or math.ceil(target.rate_limit),
        latency=latency,
        fault_rate=faults,
        seed=seed,
        duplicate_window=target.duplicate_window,
    )
    file = data or sandbox_file(settings)
    server = sandbox_for(settings, conditions, runtime.clock, file, other_client or ())
    with serving(server.app, url.hostname or "", url.port) as address, suppress(StoppedError):
        accounts = counted(len(server.imitation.accounts()), "account")
        log.info("Sandbox at %s, with %s in %s. Ctrl-C stops it.", address, accounts, file)
        log.info("To see what it holds: %s/sandbox/accounts", address)
        gc.freeze()  # A long collection would bunch up arrivals, and pass for the client's fault.
        runtime.sleep_until(math.inf)
