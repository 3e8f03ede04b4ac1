"""The `runs` folder beside the state, which has each run's plan and report."""

import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sync.config import Config

log = logging.getLogger(__name__)

_STAMP = "%Y%m%dT%H%M%SZ"


@dataclass(frozen=True, order=True)
class RunFile:
    run: int
    started_at: datetime
    """In whole seconds."""
    path: Path


def plan_file(config: Config, run: int, now: datetime) -> Path:
    return _folder(config) / f"{config.state.stem}-{now:{_STAMP}}-{run}.json"


def run_files(config: Config) -> Iterator[RunFile]:
    """This state's plans and reports, and nothing else that is in the folder."""
    ours = re.compile(rf"{re.escape(config.state.stem)}-(\d{{8}}T\d{{6}}Z)-(\d+)\.(json|html)")
    for path in _folder(config).glob("*"):
        if found := ours.fullmatch(path.name):
            with suppress(ValueError):
                started_at = datetime.strptime(found[1], _STAMP).replace(tzinfo=UTC)
                yield RunFile(int(found[2]), started_at, path)


def prune(config: Config, now: datetime) -> None:
    """Deletes the old ones, which hold personal data."""
    for file in run_files(config):
        if file.started_at < now - config.keep_runs:
            try:
                file.path.unlink()
            except OSError as error:
                log.warning("%s: could not be pruned (%s). Delete it.", file.path, error.strerror)


def _folder(config: Config) -> Path:
    return config.state.parent / "runs"
