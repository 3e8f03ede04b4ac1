"""The `runs` folder beside the state, which has each run's plan and report."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sync.config import Config

log = logging.getLogger(__name__)

_STAMP = "%Y%m%dT%H%M%SZ"


@dataclass(frozen=True, order=True)
class RunFile:
    """A saved plan or a web page in the runs folder, with what its name says about its run."""

    run: int
    started_at: datetime
    """When the run started, in whole seconds."""
    path: Path


def plan_file(config: Config, run: int, now: datetime) -> Path:
    """Returns where to save the plan of the run with this number, which starts at `now` in UTC."""
    return _folder(config) / f"{config.state.stem}-{now:{_STAMP}}-{run}.json"


def run_files(config: Config) -> Iterator[RunFile]:
    """Yields the plans and web pages of this state's runs, and skips the folder's other files."""
    stem = re.escape(config.state.stem)
    pattern = re.compile(rf"{stem}-(?P<stamp>\d{{8}}T\d{{6}}Z)-(?P<run>\d+)\.(json|html)")
    for path in _folder(config).glob("*"):
        found = pattern.fullmatch(path.name)
        if not found:
            continue
        try:
            started_at = datetime.strptime(found["stamp"], _STAMP).replace(tzinfo=UTC)
        except ValueError:
            continue
        yield RunFile(run=int(found["run"]), started_at=started_at, path=path)


def prune(config: Config, now: datetime) -> None:
    """Deletes the files of runs that are older than `keep_runs`, since they hold personal data."""
    for file in run_files(config):
        if file.started_at < now - config.keep_runs:
            try:
                file.path.unlink()
            except OSError as error:
                log.warning("%s: could not be pruned (%s). Delete it.", file.path, error.strerror)


def _folder(config: Config) -> Path:
    return config.state.parent / "runs"
