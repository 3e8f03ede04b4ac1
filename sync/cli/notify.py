"""Try out notifications and mail."""

from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import log, say
from sync.errors import ExitCode, InputError
from sync.runtime import Runtime
from sync.text import counted


def test(
    runtime: Runtime,
    address: Annotated[
        str | None,
        typer.Argument(
            metavar="[ADDRESS]", help="The address to send a test mail to, through notify.mail."
        ),
    ] = None,
    to: Annotated[
        str | None,
        typer.Option("--to", metavar="ADDRESS", help="Another way to give that address."),
    ] = None,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
) -> ExitCode:
    """Send a test message to each of notify.urls, and through notify.mail to an address."""
    from sync.job.notify import send_test_messages
    from sync.notify.refusals import refusal_line

    if address is None:
        address = to
    elif to not in (None, address):
        raise InputError("Two addresses were given, and the test takes one. Leave one out.")
    settings = sync.load_config(config, offline=True)
    exit_code = ExitCode.OK
    for where, refusal in send_test_messages(settings, address, runtime):
        if refusal:
            log.error("%s", refusal_line(where, refusal))
            exit_code = ExitCode.ATTENTION
        else:
            say(f"The test message to {where} was accepted.")
    if address is None and settings.notify.mail.url.get_secret_value():
        say("notify.mail was not tested. To test it, add --to and your own address.")
    return exit_code


def preview(
    runtime: Runtime,
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder to write the mails into.")
    ],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    roster: options.RosterFile = None,
    sandbox: options.Sandbox = False,
) -> None:
    """Write each recipient's digest as it would be today, and an index. Sends nothing."""
    from sync.job import notify_preview as job

    with configured(config, sandbox, runtime) as settings:
        written = job.preview(settings, folder, runtime, roster)
    for alarm in written.plan.alarms:
        log.warning("A guard would stop a run now, so no digest would be sent: %s.", alarm.message)
    say(
        f"Wrote {counted(len(written.mails), 'mail')}, and sent none. "
        f"{counted(len(written.for_administrator), 'problem')} would be left for the "
        "administrator.",
        f"Open {written.index.resolve().as_uri()}",
    )


SUBCOMMANDS = (preview, test)
