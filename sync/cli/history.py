"""The `roster-sync history` command, which shows past runs."""

from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show, show_json
from sync.model import PastChange
from sync.reports.history import run_lines, runs_lines
from sync.runtime import Runtime


def history(
    runtime: Runtime,
    run: Annotated[
        str | None, typer.Argument(metavar="[RUN]", help="A run's number, or `last`.")
    ] = None,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    limit: Annotated[
        int, typer.Option(min=1, max=10**9, metavar="N", help="How many runs to list.")
    ] = 30,
    json: options.Json = False,
    sandbox: options.Sandbox = False,
) -> None:
    """List past runs, or show one with each of its changes."""
    from sync.job import history as job
    from sync.planfile import history_document

    with configured(config, sandbox, runtime, json=json, offline=True) as settings:
        zone = settings.timezone
        changes: list[PastChange] = []
        if run is None:
            runs = job.latest_runs(settings, limit)
            lines = runs_lines(runs, zone)
        else:
            found, changes, locations = job.one_run(settings, run)
            runs = [found]
            lines = run_lines(found, changes, locations, zone)
        if json:
            show_json(history_document(runs, changes))
        else:
            show(lines)
