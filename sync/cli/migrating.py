"""adopt, content and undo. Each only writes a plan."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import sync
from sync.cli import options
from sync.cli.console import log
from sync.cli.options import DEFAULT_CONFIG
from sync.cli.presenting import PlanOutput, refuse_to_overwrite
from sync.errors import ExitCode, InputError
from sync.model import Verb
from sync.runtime import Runtime
from sync.words import counted


class ContentAction(StrEnum):
    ENROLL = "enroll"
    REMOVE = "remove"
    REENROLL = "reenroll"


def adopt(
    runtime: Runtime,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The platform's user export.")],
    out: options.Out,
    config: options.ConfigFile = DEFAULT_CONFIG,
    deactivate_unmatched: Annotated[
        bool, typer.Option("--deactivate-unmatched", help="Close the accounts that are nobody's.")
    ] = False,
    decisions: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The doubtful pairs, with yes or no filled in."),
    ] = None,
    roster: options.RosterFile = None,
    html: options.Html = None,
    csv: options.Csv = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Plan to take over the accounts in the platform's user export."""
    from sync.job import adopting

    settings, pairs = sync.load_config(config), out.parent / f"{out.stem}-doubtful.csv"
    refuse_to_overwrite(settings, [out, html, csv, pairs], file, roster)
    asked = adopting.Adoption(file, pairs, decisions, roster, deactivate_unmatched)
    plan, undecided = adopting.adopt(settings, asked, runtime)
    exit_code = PlanOutput(out, html, csv, json, full).present(plan, settings, decisions)
    if undecided:
        log.warning(
            "%s to decide in %s. Write yes or no in its first column, then run this again with "
            "--decisions and that file.",
            counted(undecided, "doubtful pair"),
            pairs,
        )
    return exit_code


def content(
    runtime: Runtime,
    action: Annotated[ContentAction, typer.Argument(metavar="enroll|remove|reenroll")],
    content: Annotated[
        list[str], typer.Argument(metavar="CONTENT...", help="SKUs, names or UUIDs.")
    ],
    out: options.Out,
    config: options.ConfigFile = DEFAULT_CONFIG,
    only: options.Only = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=VALUE", help="A field or header, as in `when`. Can be repeated."
        ),
    ] = None,
    everyone: Annotated[bool, typer.Option("--everyone", help="All who have not left.")] = False,
    roster: options.RosterFile = None,
    html: options.Html = None,
    csv: options.Csv = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Plan to enrol, remove or re-enrol many people at once."""
    from sync.job import migrating

    if everyone == bool(only or where):
        raise InputError("Say who: either --everyone, or --only or --where.")
    settings = sync.load_config(config)
    plan = migrating.content(
        settings, Verb(action), content, only or (), where or (), roster, runtime
    )
    return PlanOutput(out, html, csv, json, full).present(plan, settings)


def undo(
    runtime: Runtime,
    run: Annotated[str, typer.Argument(metavar="RUN", help="A run's number, or `last`.")],
    out: options.Out,
    config: options.ConfigFile = DEFAULT_CONFIG,
    html: options.Html = None,
    csv: options.Csv = None,
    json: options.Json = False,
    full: options.Full = False,
) -> ExitCode:
    """Plan to reverse a run."""
    from sync.job import migrating

    settings = sync.load_config(config)
    plan = migrating.undo(settings, run, runtime)
    return PlanOutput(out, html, csv, json, full).present(plan, settings)
