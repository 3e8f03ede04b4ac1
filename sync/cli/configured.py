"""The config that a command works with: the real one or, with `--sandbox`, a rehearsal's."""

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

_REHEARSAL = "This is a rehearsal, on an imitation: no real account is read or changed."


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
