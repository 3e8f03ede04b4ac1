"""explain and history."""

from __future__ import annotations

from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.console import say, show, show_json
from sync.cli.options import DEFAULT_CONFIG
from sync.model import PastChange
from sync.reports.story import explanation_lines, run_lines, runs_lines
from sync.runtime import Runtime


def explain(
    runtime: Runtime,
    who: Annotated[str, typer.Argument(metavar="WHO", help="An HR id or an email.")],
    config: options.ConfigFile = DEFAULT_CONFIG,
    roster: options.RosterFile = None,
) -> None:
    """Why one person has, or lacks, something: their row, account, rules and past."""
    from sync.job import looking

    settings = sync.load_config(config)
    for number, story in enumerate(looking.explain(settings, who.strip(), runtime, roster)):
        if number:
            say("", "-" * 40, "")
        show(explanation_lines(story, settings.roster.timezone))


def history(
    runtime: Runtime,
    run: Annotated[
        str | None, typer.Argument(metavar="[RUN]", help="A run's number, or `last`.")
    ] = None,
    config: options.ConfigFile = DEFAULT_CONFIG,
    limit: Annotated[int, typer.Option(min=1, max=10**9, help="How many runs to list.")] = 30,
    json: options.Json = False,
) -> None:
    """List past runs, or show one with each of its changes."""
    from sync.job import looking
    from sync.planfile import history_document

    settings = sync.load_config(config, offline=True)
    zone = settings.roster.timezone
    changes: list[PastChange] = []
    if run is None:
        runs = looking.latest_runs(settings, limit)
        lines = runs_lines(runs, zone)
    else:
        found, changes, locations = looking.one_run(settings, run)
        runs, lines = [found], run_lines(found, changes, locations, zone)
    if json:
        show_json(history_document(runs, changes))
    else:
        show(lines)
