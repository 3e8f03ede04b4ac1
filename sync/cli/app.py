"""The list of commands."""

from __future__ import annotations

from typing import Annotated

import typer

from sync.cli import demo, looking, nightly, settling, setup
from sync.cli.surroundings import Format, Quiet, Verbose, surrounded

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 all well; 1 some people are held or failed; 2 bad usage, config or "
    "input; 3 stopped by a guard; 4 platform unreachable or credentials refused; 5 another run "
    "is going; 130 interrupted.",
)

for panel, commands in {
    "Getting started": (demo.demo, setup.init, setup.check, setup.sandbox),
    "Syncing": (nightly.plan, nightly.apply, nightly.run),
    "Looking into things": (looking.explain, looking.history),
    "Settling holds": (settling.link, settling.done),
}.items():
    for function in commands:
        app.command(rich_help_panel=panel)(surrounded(function))


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"roster-sync {version('roster-sync')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
    quiet: Quiet = False,
    verbose: Verbose = False,
    log_format: Format = None,
) -> None:
    """Keeps the accounts in Praesidium Academy in step with an HR roster."""
