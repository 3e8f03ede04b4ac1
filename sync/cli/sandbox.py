"""The `roster-sync sandbox` command, which serves a local imitation of the platform."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

import sync
from sync.cli import options
from sync.cli.console import log
from sync.errors import InputError, StoppedError
from sync.runtime import Runtime
from sync.text import counted, listed


def sandbox(
    runtime: Runtime,
    config: options.ConfigFile = options.DEFAULT_CONFIG,
    data: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Where it keeps its accounts.", show_default="beside the state"
        ),
    ] = None,
    other_client: Annotated[
        list[str] | None,
        typer.Option(metavar="EMAIL", help="An address that another client has. Can be repeated."),
    ] = None,
    rate_limit: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Requests a second before it answers 429.",
            show_default="target.rate_limit",
        ),
    ] = None,
    latency: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="Seconds before each reply.")
    ] = 0,
    faults: Annotated[
        float,
        typer.Option(
            min=0, max=1, metavar="SHARE", help="The share of requests that fail, from 0 to 1."
        ),
    ] = 0,
    seed: Annotated[
        int, typer.Option(metavar="N", help="Decides which requests fail, and how.")
    ] = 0,
    variant: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Imitate a way in which the real Academy may differ, such as lower-case or "
            "hex-ids. Can be repeated.",
        ),
    ] = None,
) -> None:
    """Serve an imitation of the platform at target.url, to rehearse with your own files."""
    from sync.config import is_loopback
    from sync.job.sandbox import sandbox_file, sandbox_for
    from sync.sandbox import Conditions
    from sync.sandbox.conditions import Variant
    from sync.system.http_server import serving

    settings = sync.load_config(config)
    target = settings.target
    url = urlsplit(target.url)
    if not is_loopback(target.url) or url.scheme != "http" or not url.port or url.path:
        raise InputError(
            f"{config}: target.url: the sandbox serves on this machine only. To rehearse, use "
            "a copy of the config with `url: http://127.0.0.1:8765` and a `state` of its own."
        )
    variant_names = variant or []
    if not set(Variant).issuperset(variant_names):
        raise InputError(f"--variant: give {listed(Variant, most=20, last='or')}.")
    conditions = Conditions(
        variants=frozenset(Variant(name) for name in variant_names),
        rate_limit=rate_limit or math.ceil(target.rate_limit),
        latency=latency,
        fault_rate=faults,
        seed=seed,
        duplicate_window=target.duplicate_window,
    )
    file = data or sandbox_file(settings)
    server = sandbox_for(
        settings, conditions, runtime.wall_clock, data=file, other_clients=other_client or ()
    )
    with serving(server.app, url.hostname or "", url.port) as address, suppress(StoppedError):
        accounts = counted(len(server.imitation.accounts()), "account")
        log.info("Sandbox at %s, with %s in %s. Ctrl-C stops it.", address, accounts, file)
        log.info("To see what it holds: %s/sandbox/accounts", address)
        runtime.sleep_until(math.inf)
