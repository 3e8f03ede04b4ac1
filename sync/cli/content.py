"""The `roster-sync content` command, which plans to change many people's content at once."""

from enum import StrEnum
from typing import Annotated

import typer

from sync.cli import options
from sync.cli.configured import configured
from sync.cli.output import PlanOutput
from sync.errors import ExitCode, InputError
from sync.model import Verb
from sync.runtime import Runtime


class ContentAction(StrEnum):
    ENROLL = "enroll"
    REMOVE = "remove"
    REENROLL = "reenroll"


def content(
    runtime: Runtime,
    action: Annotated[ContentAction, typer.Argument(metavar="enroll|remove|reenroll")],
    content: Annotated[
        list[str], typer.Argument(metavar="CONTENT...", help="SKUs, names or UUIDs.")
    ],
    out: options.Out,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    only: options.Only = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=VALUE",
            help="Only people with this value in a field or column. Can be repeated.",
        ),
    ] = None,
    everyone: Annotated[
        bool, typer.Option("--everyone", help="Everyone who has not left.")
    ] = False,
    roster: options.RosterFile = None,
    html: options.Html = None,
    csv: options.Csv = None,
    json: options.Json = False,
    full: options.Full = False,
    sandbox: options.Sandbox = False,
) -> ExitCode:
    """Make a plan that enrols, unenrols or re-enrols many people at once."""
    from sync.job import content as job

    names_some = bool(only or where)
    if (everyone and names_some) or not (everyone or names_some):
        raise InputError("Say who this is for, with either --everyone, or --only or --where.")
    with configured(config, sandbox, runtime, json=json) as settings:
        plan = job.content(
            settings,
            verb=Verb(action),
            words=content,
            only=only or (),
            where=where or (),
            roster=roster,
            runtime=runtime,
        )
        output = PlanOutput(out=out, html=html, csv=csv, json=json, full=full)
        return output.present(plan, settings)
