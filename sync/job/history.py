"""The work of `history`: reading past runs and their changes from the state."""

from collections.abc import Mapping

from sync.config import Config
from sync.errors import InputError
from sync.model import PastChange, Run
from sync.state import State, open_state
from sync.text import quoted

_MOST_DIGITS = 9
"""The longest run number that is looked up. SQLite refuses a number that is very large."""


def latest_runs(config: Config, most: int) -> list[Run]:
    """Returns the most recent runs, up to `most` of them, with the newest first."""
    with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
        return state.runs.latest(most)


def one_run(config: Config, word: str) -> tuple[Run, list[PastChange], Mapping[str, str]]:
    """Returns one past run, the changes that it made, and the locations' names by their ids.

    `word` is the run's number, or "last".
    """
    with open_state(config.state, None, dry_run=True, zone=config.timezone) as state:
        run = find_run(state, word)
        return run, state.runs.changes_of(run.number), state.runs.names()


def find_run(state: State, word: str) -> Run:
    """Returns the run that `word` names, which is either a run's number or `last`."""
    latest = state.runs.latest(1)
    if not latest:
        raise InputError(f"{state.database.path}: there have been no runs. Check `state`.")
    run = None
    if word == "last":
        run = latest[0]
    elif word.isascii() and word.isdigit() and len(word) <= _MOST_DIGITS:
        run = state.runs.get(int(word))
    if run is None:
        raise InputError(
            f"There is no run {quoted(word)}. Give a number up to {latest[0].number}, or `last`."
        )
    return run
