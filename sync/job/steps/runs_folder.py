"""The `runs` folder beside the state, which has each run's plan and report."""

import logging
import re
from datetime import datetime
from pathlib import Path

from sync.config import Config

log = logging.getLogger(__name__)

_STAMP = "%Y%m%dT%H%M%SZ"


def plan_file(config: Config, run: int, now: datetime) -> Path:
    return _folder(config) / f"{config.state.stem}-{now:{_STAMP}}-{run}.json"


def prune(config: Config, now: datetime) -> None:
    """Deletes this state's old plans and reports, which hold personal data, and nothing else."""
    ours = re.compile(rf"{re.escape(config.state.stem)}-(\d{{8}}T\d{{6}}Z)-\d+\.(json|html)")
    oldest = f"{now - config.keep_runs:{_STAMP}}"
    for path in _folder(config).glob("*"):
        if (found := ours.fullmatch(path.name)) and found[1] < oldest:
            try:
                path.unlink()
            except OSError as error:
                log.warning("%s: could not be pruned (%s). Delete it.", path, error.strerror)


def _folder(config: Config) -> Path:
    return config.state.parent / "runs"
