"""The `roster-sync report` command, which shows who is trained."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.console import show, show_json
from sync.cli.output import refuse_to_overwrite
from sync.reports.terminal import SHOWN
from sync.runtime import Runtime
from sync.system.files import write_private
from sync.wording import flags_of


def report(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    html: options.Html = None,
    csv: options.Csv = None,
    roster: options.RosterFile = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=VALUE",
            help="Only people with this value in a field or column. Can be repeated.",
        ),
    ] = None,
    status: Annotated[
        list[str] | None,
        typer.Option(
            "--status",
            metavar="STATUS",
            help="Only people with this training status, such as overdue. Can be repeated.",
        ),
    ] = None,
    as_of: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="DATE", help="Show the report as it stood on that day."
        ),
    ] = None,
    since: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="DATE", help="Cover everyone who worked from that day on."
        ),
    ] = None,
    json: options.Json = False,
    full: Annotated[
        bool, typer.Option("--full", help="List everyone, including those who are trained.")
    ] = False,
    sandbox: options.Sandbox = False,
) -> None:
    """Show who is trained, due and overdue."""
    from sync.job import report as job
    from sync.reports.report import report_lines
    from sync.reports.report_document import report_document
    from sync.reports.report_page import report_page
    from sync.reports.report_sheet import report_sheet

    with configured(config, sandbox, runtime, json=json, offline=True) as settings:
        made = job.report(
            settings,
            runtime,
            roster,
            where=where or (),
            as_of=as_of.date() if as_of else None,
            since=since.date() if since else None,
            statuses=status or (),
            trend=bool(html),
        )
        refuse_to_overwrite(settings, [html, csv], *map(Path, made.files))
        if html:
            write_private(html, report_page(made))
        if csv:
            write_private(csv, report_sheet(made))
        if json:
            show_json(report_document(made))
        else:
            show(report_lines(made, None if full else SHOWN, flags_of(config, sandbox)))
