"""The list of commands."""

from __future__ import annotations

from typing import Annotated

import typer

from sync.cli import demo, events, looking, migrating, nightly, settling, setup, state
from sync.cli.surroundings import Command, Format, Quiet, Verbose, surrounded

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit codes: 0 all well; 1 some people are held or failed; 2 bad usage, config or "
    "input; 3 stopped by a guard; 4 platform unreachable or credentials refused; 5 another run "
    "is going; 130 interrupted.",
)

_PANELS: dict[str, tuple[Command, ...]] = {
    "Getting started": (demo.demo, setup.init, setup.check, setup.sandbox),
    "Syncing": (nightly.plan, nightly.apply, nightly.run),
    "Looking into things": (looking.explain, looking.history, events.report),
    "Settling holds": (settling.link, settling.done),
    "One-off migrations": (migrating.adopt, migrating.content, migrating.undo),
}
for panel, commands in _PANELS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(surrounded(command))


def _add_group(name: str, about: str, panel: str, *commands: Command) -> None:
    group = typer.Typer(no_args_is_help=True)
    for command in commands:
        group.command()(surrounded(command))
    app.add_typer(group, name=name, help=about, rich_help_panel=panel)


_add_group(
    "events",
    "Receive, import or test completions.",
    "Syncing",
    *(events.serve, events.import_, events.test),
)
_add_group(
    "state",
    "Export, import or back up the mapping of ids to accounts.",
    "One-off migrations",
    *(state.export, state.import_, state.backup),
)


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
