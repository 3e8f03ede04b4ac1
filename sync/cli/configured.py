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
from sync.text import listed

if TYPE_CHECKING:
    from sync.config import Config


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

    with rehearsal(config, runtime, writes=writes) as (rehearsed, stand_ins):
        notice = "This is a rehearsal, on an imitation: no real account is read or changed."
        if stand_ins:
            notice += f" It stands in {listed(stand_ins)}."
        if rehearsed.state.exists():
            notice += f" It goes on from the last: delete {rehearsed.state.stem}.* to start again."
        if json:
            log.warning("%s", notice)
        else:
            show([line((notice, "bold magenta"))])
        yield rehearsed
