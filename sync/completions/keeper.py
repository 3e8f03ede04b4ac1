"""Keeping the events that the receiver gets, whether or not the state can be written just now."""

import logging
from collections import deque
from collections.abc import Iterable
from contextlib import closing
from datetime import tzinfo
from pathlib import Path

from sync.errors import DamagedStateError, LockedError, StorageError
from sync.state import State, open_state
from sync.state.database import Database
from sync.state.waiting_events import Arrival, leave_waiting, waiting_folder, waiting_since

log = logging.getLogger(__name__)

# These two limits are what lets the receiver answer within two seconds.
WAIT_SECONDS = 0.2
"""How long the receiver waits for a locked state before it leaves events waiting."""
MOST_FILES_AT_ONCE = 100
"""How many files of waiting events the receiver moves into the state before it answers."""

LONGEST_WAIT = 3600
"""How many seconds an event may wait for the state before the health check fails."""

MOST_UNWRITTEN = 1000
"""How many events are remembered while the disk can't be written. The oldest are dropped."""


class EventKeeper:
    """Writes events beside the state at `path`, and then moves them into the state if it is free.

    The state is open only for that moment, so it can be migrated or replaced at any other time.
    `zone` is the config's time zone.
    """

    def __init__(self, path: Path, zone: tzinfo | None) -> None:
        self._path = path
        self._zone = zone
        self._unwritten: deque[Arrival] = deque(maxlen=MOST_UNWRITTEN)
        self._last_warning = ""

    def prepare_state(self) -> None:
        """Creates or migrates the state, and raises `StorageError` if the path is unusable.

        A locked or damaged state is no error, because events can wait beside it.
        """
        try:
            with open_state(self._path, None, zone=self._zone, wait_seconds=WAIT_SECONDS):
                pass
        except LockedError:
            log.debug("The state is locked, so it is not upgraded to the new format now.")
        except DamagedStateError as error:
            self._warn(error)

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

    def is_stuck(self, now: float) -> bool:
        """Whether an event has waited too long for the state, which still can't take it in."""
        try:
            since = waiting_since(self._path)
        except StorageError as error:
            self._warn(error)
            return True
        if since is None or now - since <= LONGEST_WAIT:
            return False
        return not self._move_into_state()

    def _move_into_state(self) -> bool:
        """Moves waiting events into the state. Returns `False` if it is locked or unusable."""
        try:
            database = Database(self._path, dry_run=False, migrate=False, wait_seconds=WAIT_SECONDS)
            with closing(database):
                State(database, self._zone).waiting_events.take_in(MOST_FILES_AT_ONCE)
        except LockedError:
            log.debug(
                "The state is locked, so new events are kept in a folder beside it until it is "
                "free."
            )
            return False
        except StorageError as error:
            self._warn(error)
            return False
        self._last_warning = ""
        return True

    def _warn(self, error: StorageError) -> None:
        """Logs why events can't be moved into the state, unless that was the last warning too."""
        if str(error) != self._last_warning:
            log.warning("%s Meanwhile, events wait in %s.", error, waiting_folder(self._path))
        self._last_warning = str(error)
