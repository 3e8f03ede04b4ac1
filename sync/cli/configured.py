"""Loading the config that a command works with, which `--sandbox` turns into a rehearsal's."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import sync
from sync.cli.console import log, show
from sync.reports.terminal import line
from sync.runtime import Runtime

if TYPE_CHECKING:
    from sync.config import Config

_REHEARSAL = (
    "This is a rehearsal on an imitation of the platform. No real account is read or changed."
)


@contextmanager
def configured(
    path: Path,
    sandbox: bool,
    runtime: Runtime,
    *,
    json: bool = False,
    offline: bool = False,
    writes: bool = False,
) -> Iterator[Config]:
    """Yields the config at `path` or, with `sandbox`, a copy for a trial run.

    The copy points at a local imitation of the platform, which runs during the `with` block. A
    trial is announced on stdout, or in the log if `json` reserves stdout for JSON. `offline`
    accepts a config that lacks credentials. `writes` makes the imitation save changes to its
    accounts.
    """
    config = sync.load_config(path, offline=offline or sandbox)
    if not sandbox:
        yield config
        return
    from sync.job.rehearsal import rehearsal

    with rehearsal(config, runtime, writes=writes) as (rehearsed, notes):
        notice = " ".join([_REHEARSAL, *notes])
        if json:
            log.warning("%s", notice)
        else:
            show([line((notice, "bold magenta"))])
        yield rehearsed
