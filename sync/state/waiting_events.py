"""The folder beside the state in which received events wait until the state has them.

Academy never sends an event again, and the state may be locked, or in the middle of being migrated
or replaced. So the receiver writes every event here first. Whoever opens the state takes them in.
"""

import time
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from sync.errors import StorageError
from sync.model import Completion, OtherEvent
from sync.model.codec import codec
from sync.state.completion_count import CompletionCount
from sync.state.completions import Completions
from sync.state.database import Database
from sync.state.unreadable_events import UnreadableEvents
from sync.system.files import flush_folder, retry_while_in_use, write_private


@dataclass(frozen=True, kw_only=True)
class MalformedEvent:
    """A posted body that is not a valid event, and what is wrong with it."""

    body_in_hex: str
    problem: str


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """One event as the receiver got it. A later release has to be able to read these fields."""

    event: Completion | OtherEvent | MalformedEvent
    received_at: float


def waiting_folder(state: Path) -> Path:
    """Returns the folder in which events wait for the state at this path."""
    real = state.resolve()
    return real.with_name(f"{real.name}.waiting")


def leave_waiting(state: Path, arrivals: Sequence[Arrival]) -> None:
    """Writes events to a new file beside the state at this path, so that they outlast a power cut.

    The state itself is not touched. Raises `StorageError` if the file can't be written.
    """
    folder = waiting_folder(state)
    is_first = not folder.exists()
    file = folder / f"{time.time_ns():020}-{uuid.uuid4().hex}.json"
    write_private(file, codec(list[Arrival]).dump_json(list(arrivals)))
    flush_folder(folder)
    if is_first:
        flush_folder(folder.parent)


def waiting_since(state: Path) -> float | None:
    """Returns when the oldest event beside the state at this path came, or `None` if none waits."""
    for file in _files_in(waiting_folder(state)):
        if arrivals := _read(file):
            return arrivals[0].received_at
    return None


class WaitingEvents:
    """The events that the receiver has acknowledged, and that the state may not have yet."""

    def __init__(
        self,
        database: Database,
        completions: Completions,
        count: CompletionCount,
        unreadable: UnreadableEvents,
    ) -> None:
        self._database = database
        self._completions = completions
        self._count = count
        self._unreadable = unreadable
        self._folder = waiting_folder(database.path)
        self.previewed = 0
        """How many completions a dry run has taken in, which the state's file still lacks."""

    def any(self) -> bool:
        """Whether any event is waiting."""
        return bool(_files_in(self._folder))

    def take_in(self, most_files: int | None = None) -> None:
        """Stores the waiting events in the state, oldest first, and then deletes their files.

        A dry run stores them in its copy of the state, and leaves the files. An event that is taken
        in twice, as after a crash, counts once, because the state ignores an event that it has.
        """
        files = _files_in(self._folder)[:most_files]
        if not files:
            return
        arrivals = [arrival for file in files for arrival in _read(file)]
        with self._count.counting():
            before = self._completions.last_number()
            for arrival in arrivals:
                self._store(arrival)
            new = self._completions.last_number() - before
        if self._database.dry_run:
            self.previewed += new
            return
        self._database.require_same_file()
        for file in files:
            # A file that can't be deleted now is taken in again, which does no harm.
            with suppress(OSError):
                file.unlink()

    def _store(self, arrival: Arrival) -> None:
        event = arrival.event
        if isinstance(event, MalformedEvent):
            body = bytes.fromhex(event.body_in_hex)
            self._unreadable.add(body, event.problem, arrival.received_at)
        else:
            self._completions.add([event], arrival.received_at, live=True)


def _files_in(folder: Path) -> list[Path]:
    """Returns the files of waiting events, oldest first, without any that is being written."""
    try:
        return sorted(file for file in folder.iterdir() if file.suffix == ".json")
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise _unreadable(folder, error) from None


def _read(file: Path) -> list[Arrival]:
    """Returns the events in a file. A damaged file gives one malformed event, for a human to see.

    The list is empty if another process has just taken the file in and deleted it.
    """
    try:
        written_at = retry_while_in_use(file.stat).st_mtime
        content = retry_while_in_use(file.read_bytes)
    except FileNotFoundError:
        return []
    except OSError as error:
        raise _unreadable(file, error) from None
    try:
        return codec(list[Arrival]).validate_json(content)
    except ValidationError:
        event = MalformedEvent(body_in_hex=content.hex(), problem=f"{file.name} was damaged")
        return [Arrival(event=event, received_at=written_at)]


def _unreadable(path: Path, error: OSError) -> StorageError:
    return StorageError(
        f"{path}: the events that wait here cannot be read ({error.strerror}). "
        "Check the permissions, and run `events serve` as the same user as the sync."
    )
