"""Keeping the events that the receiver gets, whether or not the state can be written just now."""

import logging
from collections import deque
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

from sync.errors import LockedError, StorageError
from sync.state import State, open_state
from sync.state.database import Database
from sync.state.waiting_events import Arrival, leave_waiting, waiting_folder

log = logging.getLogger(__name__)

# These two limits are what lets the receiver answer within two seconds.
WAIT_SECONDS = 0.2
"""How long the receiver waits for a locked state before it leaves events waiting."""
MOST_FILES_AT_ONCE = 100
"""How many files of waiting events the receiver moves into the state before it answers."""

MOST_UNWRITTEN = 1000
"""How many events are remembered while the disk can't be written. The oldest are dropped."""


class EventKeeper:
    """Writes events beside the state at `path`, and then moves them into the state if it is free.

    The state is open only for that moment, so it can be migrated or replaced at any other time.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._unwritten: deque[Arrival] = deque(maxlen=MOST_UNWRITTEN)
        self._last_warning = ""

    @property
    def has_unwritten(self) -> bool:
        """Whether an event could not be written to disk, and still has not been."""
        return bool(self._unwritten)

    def prepare_state(self) -> None:
        """Creates or migrates the state unless it is locked, and raises if it is unusable."""
        with suppress(LockedError), open_state(self._path, None, wait_seconds=WAIT_SECONDS):
            pass

    def keep(self, arrivals: Iterable[Arrival]) -> bool:
        """Writes these events, and any that failed earlier. Returns whether all are on disk."""
        self._unwritten.extend(arrivals)
        if not self._unwritten:
            return True
        try:
            leave_waiting(self._path, self._unwritten)
        except StorageError as error:
            log.error("An event could not be stored. %s", error)
            return False
        self._unwritten.clear()
        self._move_into_state()
        return True

    def _move_into_state(self) -> None:
        """Moves the waiting events into the state, or leaves them if it is locked or unusable."""
        try:
            database = Database(self._path, dry_run=False, migrate=False, wait_seconds=WAIT_SECONDS)
            with closing(database):
                State(database).waiting_events.take_in(MOST_FILES_AT_ONCE)
        except LockedError:
            log.debug("The state is locked, so events wait beside it.")
        except StorageError as error:
            if str(error) != self._last_warning:
                log.warning("%s Meanwhile, events wait in %s.", error, waiting_folder(self._path))
            self._last_warning = str(error)
        else:
            self._last_warning = ""
