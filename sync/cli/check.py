"""The `roster-sync check` command, which validates the files and the credentials."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import log, show, show_json
from sync.errors import ExitCode, InputError
from sync.reports.check import check_document, check_lines
from sync.reports.terminal import SHOWN
from sync.runtime import Runtime
from sync.text import listed
from sync.wording import flags_of


def check(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    offline: Annotated[
        bool, typer.Option("--offline", help="Only read the files. Needs no credentials.")
    ] = False,
    roster: options.RosterFile = None,
    json: options.Json = False,
    full: options.Full = False,
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """Validate the config, the roster, the catalog and the credentials."""
    from sync.job.check import check_files, check_platform

    with configured(config, sandbox, runtime, json=json, offline=offline) as settings:
        result = check_files(settings, runtime, roster)
    if json:
        show_json(check_document(result))
    else:
        show(check_lines(result, None if full else SHOWN, flags_of(config, sandbox)))
    if result.problems:
        raise InputError(*result.problems)
    if not (offline or sandbox):
        check_platform(settings, result, runtime)
        log.info("The credentials work at %s.", settings.target.url)
    elif missing := settings.target.missing:
        log.info(
            "Still needed to reach the real platform: %s.",
            listed(f"target.{key}" for key in missing),
        )
    return ExitCode.ATTENTION if result.holds else ExitCode.OK
