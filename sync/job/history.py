"""`history`: past runs and their changes."""

from collections.abc import Mapping

from sync.config import Config
from sync.errors import InputError
from sync.model import PastChange, Run
from sync.state import State, open_state
from sync.text import quoted


def latest_runs(config: Config, most: int) -> list[Run]:
    with open_state(config.state, None, dry_run=True) as state:
        return state.runs.latest(most)


def one_run(config: Config, word: str) -> tuple[Run, list[PastChange], Mapping[str, str]]:
    """The run, its changes, and the names of the locations in them."""
    with open_state(config.state, None, dry_run=True) as state:
        run = find_run(state, word)
        return run, state.runs.changes_of(run.number), state.runs.names()


def find_run(state: State, word: str) -> Run:
    """By its number, or `last`."""
    latest = state.runs.latest(1)
    if not latest:
        raise InputError(f"{state.database.path}: there have been no runs. Check `state`.")
    is_number = word.isascii() and word.isdigit() and len(word) < 10
    run = latest[0] if word == "last" else state.runs.get(int(word)) if is_number else None
    if run is None:
        raise InputError(
            f"There is no run {quoted(word)}. Give a number up to {latest[0].number}, or `last`."
        )
    return run
