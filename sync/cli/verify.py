"""The `roster-sync verify` command, which tests our assumptions on a real Academy."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.console import log, show, show_json
from sync.errors import ExitCode
from sync.reports.verify import verify_document, verify_lines
from sync.runtime import Runtime
from sync.text import printable


def verify(
    runtime: Runtime,
    email: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="An address for the throwaway account. No real person may use it.",
        ),
    ],
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    yes: Annotated[bool, typer.Option("--yes", help="Don't ask first.")] = False,
    json: options.Json = False,
    transcript: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save each request and reply to this file, without secrets."
        ),
    ] = None,
) -> ExitCode:
    """Check on your test site that Academy behaves as expected, with one throwaway account."""
    from sync.job import verify as job

    def agrees(what: str) -> bool:
        """Tells the user `what` is about to happen, and returns whether to go ahead."""
        if yes:
            log.info("%s", what)
            return True
        print(f"{printable(what)}\nGo ahead? [y/N] ", end="", file=sys.stderr, flush=True)
        return sys.stdin.readline().strip().lower() in ("y", "yes")

    settings = sync.load_config(config)
    findings = job.verify(settings, email, runtime, agrees=agrees, transcript=transcript)
    if json:
        show_json(verify_document(settings.target.url, findings))
    else:
        show(verify_lines(findings))
    if any(finding.is_alarming for finding in findings):
        return ExitCode.ATTENTION
    return ExitCode.OK
