"""The count of completions that is kept beside the state, to show what a restored backup lacks."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sync.errors import StorageError
from sync.model import Completion, OtherEvent
from sync.state.completions import Completions
from sync.state.database import Database
from sync.system.files import retry_while_in_use, write_private

log = logging.getLogger(__name__)


def count_file(state: Path) -> Path:
    """Returns the file that says how many completions the state at this path has ever received."""
    return state.with_name(f"{state.name}.count")


class CompletionCount:
    """Counts completions in a file of its own, which stays when the state is lost or restored.

    The file has the number of completions that were ever stored. The state accounts for each of
    them, either by having it or by having noted it as lost. Any more have been lost since.
    """

    def __init__(self, database: Database, completions: Completions) -> None:
        self._database = database
        self._completions = completions
        self._file = count_file(database.path)

    def add(self, events: Iterable[Completion | OtherEvent], now: float, *, live: bool) -> int:
        """Stores imported events and counts them in the file. Returns how many of them were new.

        `live` says that they came from the platform and not from a file. Either way they were
        loaded with a command, and so may be the ones that were lost.
        """
        with self.counting():
            new = self._completions.add(events, now, live=live)
            self._database.execute("UPDATE lost_completions SET to_load = max(0, to_load - ?)", new)
        return new

    @contextmanager
    def counting(self) -> Iterator[None]:
        """Opens a write transaction, and afterwards counts in the file the completions it added."""
        with self._database.transaction():
            # Look for lost completions first, because new ones would make up the count.
            self.note_any_loss()
            yield
            count = self._accounted_for()
        if count > self._in_file() and not self._database.dry_run:
            try:
                write_private(self._file, f"{count}\n".encode())
            except StorageError as error:
                log.warning("%s", error)

    def note_any_loss(self) -> None:
        """Records in the state how many completions it lacks, if the file counts more than it."""
        # The file is written after the state, so it is read first.
        in_file = self._in_file()
        if in_file <= self._accounted_for():
            return
        with self._database.transaction() as db:
            lost = max(0, in_file - self._accounted_for())
            db.execute(
                "UPDATE lost_completions SET lost = lost + :lost, to_load = to_load + :lost",
                {"lost": lost},
            )

    def _accounted_for(self) -> int:
        """Returns how many completions the state either has, or has noted as lost."""
        [(lost,)] = self._database.rows("SELECT lost FROM lost_completions")
        return self._completions.last_number() + int(lost)

    def _in_file(self) -> int:
        """Returns the count in the file, or 0 if the file is missing or has no such count."""
        try:
            count = int(retry_while_in_use(self._file.read_bytes))
        except (OSError, ValueError):
            return 0
        # SQLite can't store a larger number, and no real count comes near it.
        return count if count < 2**62 else 0
