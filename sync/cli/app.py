"""The list of commands."""

from importlib import import_module
from typing import Annotated

import typer

from sync.cli.as_command import Format, Quiet, Verbose, as_command
from sync.cli.help import PlainCommand, PlainGroup

app = typer.Typer(
    cls=PlainGroup,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 it went through; 1 some people are held or failed; 2 bad usage, config "
    "or input; 3 stopped by a guard; 4 platform unreachable or credentials refused; 5 another "
    "run is going; 130 interrupted.",
)

_PANELS = {
    "Getting started": ("demo", "init", "check", "verify", "sandbox"),
    "Syncing": ("plan", "apply", "run", "events"),
    "Looking into things": ("status", "explain", "history", "report"),
    "Settling holds": ("link", "done"),
    "One-off migrations": ("adopt", "content", "undo", "state"),
}
"""Each is a module here, with a function of its own name or else `SUBCOMMANDS`."""

for panel, names in _PANELS.items():
    for name in names:
        module = import_module(f"sync.cli.{name}")
        if hasattr(module, "SUBCOMMANDS"):
            group = typer.Typer(cls=PlainGroup, no_args_is_help=True)
            for command in module.SUBCOMMANDS:
                group.command(cls=PlainCommand)(as_command(command))
            app.add_typer(group, name=name, help=module.__doc__, rich_help_panel=panel)
        else:
            app.command(cls=PlainCommand, rich_help_panel=panel)(as_command(getattr(module, name)))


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
