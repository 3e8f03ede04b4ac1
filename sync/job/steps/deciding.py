"""Opening the state and checking the arguments, for the commands that record decisions."""

import getpass
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from sync.config import Config
from sync.errors import InputError
from sync.model import Catalog, Content
from sync.state import State, exclusive, open_state
from sync.text import quoted
from sync.training.catalog import find_content


@contextmanager
def deciding(config: Config, command: str, today: date) -> Iterator[State]:
    """Yields the locked state, in a transaction that records nothing if the block raises an error.

    If there is no state yet, the `InputError` that is raised begins with `command`.
    """
    if not config.state.exists():
        raise InputError(
            f"{command}: there is no state at {config.state}, so nobody is known yet. "
            "Make a run first, or check -c and --sandbox."
        )
    with (
        exclusive(config.state),
        open_state(config.state, None, zone=config.timezone) as state,
        state.database.transaction(),
    ):
        state.decisions.date_old_ones(today)
        yield state


def last_day_of(until: str, today: date) -> date:
    """Returns the day that a user gave for `--until`, which must be today or later."""
    try:
        day = date.fromisoformat(until.strip())
    except ValueError:
        raise InputError(
            f"--until: {quoted(until)} is not a date. Write it as YYYY-MM-DD, such as {today}."
        ) from None
    if day < today:
        raise InputError(f"--until: {day} has passed. Give today ({today}) or a later day.")
    if day.year > today.year + 100:
        raise InputError(f"--until: {day} is over a century away. Check the year.")
    return day


def note_of(text: str) -> str:
    """Returns a user's note without spaces around it, and with any invalid bytes replaced."""
    return text.encode(errors="replace").decode().strip()


def required_note(text: str) -> str:
    """Returns a user's note as `note_of` does, or raises an error if it is blank."""
    if note := note_of(text):
        return note
    raise InputError("--note: it is blank. Say why, since an auditor may ask years from now.")


def content_named(catalog: Catalog, word: str, command: str) -> Content:
    """Returns the content with this SKU, name or id, or raises an error that names `command`."""
    try:
        return find_content(catalog, word.strip())
    except InputError as error:
        raise InputError(f"{command}: {error}") from None


def operator() -> str:
    """Returns who is running the command, as `user@host`, for the history.

    People work as the job's own user, so the name of whoever used `sudo` to do that is added.
    """
    through_sudo = f" ({name})" if (name := os.environ.get("SUDO_USER")) else ""
    try:
        return f"{getpass.getuser()}@{socket.gethostname()}{through_sudo}"
    except (KeyError, OSError):  # A container's user may have no name.
        return socket.gethostname()
