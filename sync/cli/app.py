"""Builds the `roster-sync` command line from the modules that hold its commands."""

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
    epilog="Exit codes: 0 success; 1 some people are held, or their changes failed; 2 bad usage, "
    "config or input; 3 stopped by a guard (a safety limit); 4 platform unreachable or "
    "credentials refused; 5 another run is in progress; 130 interrupted.",
)

_PANELS = {
    "Getting started": ("demo", "init", "check", "verify", "notify", "sandbox"),
    "Syncing": ("plan", "apply", "run", "events"),
    "Looking into things": ("status", "explain", "history", "report", "record"),
    "Settling holds": ("link", "done"),
    "Deciding": ("acknowledge", "exempt", "extend", "unlink", "decisions"),
    "One-off migrations": ("adopt", "content", "undo", "state"),
}
"""The names of the commands, by the section of `--help` that lists them.

Each name is a module in `sync.cli`, which has a function of that name, `SUBCOMMANDS`, or both.
"""


def _add_command(name: str, panel: str) -> None:
    """Adds the command, or the group of subcommands, in the module `sync.cli.NAME` to the app."""
    module = import_module(f"sync.cli.{name}")
    if hasattr(module, "SUBCOMMANDS"):
        own = getattr(module, name, None)
        group = typer.Typer(cls=PlainGroup, no_args_is_help=own is None)
        if own:
            group.callback(invoke_without_command=True)(as_command(own))
        for function in module.SUBCOMMANDS:
            register = group.command(cls=PlainCommand)
            register(as_command(function))
        app.add_typer(group, name=name, help=(own or module).__doc__, rich_help_panel=panel)
    else:
        register = app.command(cls=PlainCommand, rich_help_panel=panel)
        register(as_command(getattr(module, name)))


for panel, names in _PANELS.items():
    for name in names:
        _add_command(name, panel)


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
