"""One SQLite connection for all threads, with its failures put into words."""

import logging
import os
import re
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Any

from sync.errors import LockedError, StorageError
from sync.same_person import id_has_same_holder
from sync.state.schema import APPLICATION_ID, STEPS
from sync.system.files import replacing
from sync.text import fold

log = logging.getLogger(__name__)

OLDEST_SQLITE = (3, 26)

_RESTORE = (
    "Restore it from a backup, or move it away: the next run then finds everyone's account "
    "again by email."
)


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """The one-run-at-a-time lock. The system holds it, so it ends with the process."""
    from filelock import FileLock, Timeout  # Not for the commands that only look.

    real = path.resolve()
    lock = FileLock(real.with_name(real.name + ".lock"), mode=0o600, blocking=False)
    try:
        real.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise LockedError(
            f"{path}: another run is using this state. Try again when it has finished."
        ) from None
    except OSError as error:
        raise _unwritable(path, error.strerror) from None
    try:
        yield
    finally:
        lock.release()


class Database:
    def __init__(self, path: Path, *, dry_run: bool) -> None:
        """With `dry_run`, the file is never created or changed: writes go to a copy in memory."""
        self.path = path
        self._lock = threading.RLock()
        self._read_only = dry_run and path.exists()
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise _old_sqlite(path, "it is too old")
        with self._translated_errors():
            if not dry_run:
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                # SQLite gives its side files the permissions of this one.
                if not path.exists():
                    os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
            self._connection = _connect(path if path.exists() else ":memory:")
            self._file = path.stat() if path.exists() else None
            try:
                version = self._version()
                if not dry_run:
                    self._connection.execute("PRAGMA journal_mode = WAL")
                if version < len(STEPS):
                    if version and not dry_run:
                        self._keep_a_copy(version)
                    self._migrate()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._connection.close()

    def rows(self, query: str, *arguments: object) -> list[Any]:
        with self._lock, self._translated_errors():
            return self._connection.execute(query, arguments).fetchall()

    def execute(self, statement: str, *arguments: object) -> sqlite3.Cursor:
        """A transaction of one statement."""
        with self.transaction() as connection:
            return connection.execute(statement, arguments)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Several queries that see the same moment."""
        with self._begun("DEFERRED") as connection:
            yield connection

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Commits when the outermost block ends, and rolls back on an error."""
        with self._lock:
            if self._read_only:
                self._move_to_memory()
            with self._begun("IMMEDIATE") as connection:
                yield connection

    def require_same_file(self) -> None:
        """For a process that lives long: what it stored in a file since replaced would be lost."""
        with self._translated_errors():
            if not (self._file and os.path.samestat(self._file, self.path.stat())):
                raise StorageError(f"{self.path}: the state has been replaced. Start this again.")

    def copy_to(self, path: Path) -> None:
        """One consistent moment in one file, whatever other processes are writing."""
        with self._lock, self._translated_errors(), closing(sqlite3.connect(path)) as copy:
            self._connection.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")

    def verify(self) -> None:
        """Reads every page, so that damage shows before the first write and not halfway."""
        if self.rows("PRAGMA quick_check(1)") != [("ok",)]:
            raise StorageError(f"{self.path}: the state is damaged. {_RESTORE}")

    @contextmanager
    def _begun(self, mode: str) -> Iterator[sqlite3.Connection]:
        with self._lock, self._translated_errors():
            if self._connection.in_transaction:
                yield self._connection
                return
            self._connection.execute(f"BEGIN {mode}")
            with self._connection:
                yield self._connection

    def _move_to_memory(self) -> None:
        with self._translated_errors():
            copy = _connect(":memory:")
            self._connection.backup(copy)
            self._connection.close()
            self._connection, self._read_only = copy, False

    def _version(self) -> int:
        [(application, version, tables)] = self.rows(
            "SELECT *, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        )
        if tables and application != APPLICATION_ID:
            raise StorageError(
                f"{self.path}: this database is not a roster-sync state. Point `state` elsewhere."
            )
        if version > len(STEPS):
            raise StorageError(
                f"{self.path}: a newer roster-sync wrote this state (format {version}; this one "
                f"reads up to {len(STEPS)}). Upgrade roster-sync."
            )
        return int(version)

    def _keep_a_copy(self, version: int) -> None:
        """The way back to the earlier release, which refuses the new format."""
        self.verify()
        suffixes = chain([""], (f"-{number}" for number in count(2)))
        paths = (Path(f"{self.path}.v{version}{suffix}.bak") for suffix in suffixes)
        copy = next(path for path in paths if not path.exists())
        with replacing(copy) as draft:
            self.copy_to(draft)
        log.info("Moving the state to format %d. The old one is kept as %s.", len(STEPS), copy)

    def _migrate(self) -> None:
        with self.transaction() as connection:
            # Asked again under the lock, in case another process has just done it.
            for step in STEPS[self._version() :]:
                if callable(step):
                    step(connection)
                else:
                    for statement in step.split(";\n"):
                        connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(STEPS)}")

    @contextmanager
    def _translated_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise _unwritable(self.path, error.strerror) from None
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise  # Our own mistake, which no advice about the disk would help.
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise LockedError(
                    f"{self.path}: another program keeps the state locked. Close it, and try again."
                ) from None
            if re.search("syntax error|no such (function|table: json_)", str(error)) and (
                code == sqlite3.SQLITE_ERROR
            ):
                raise _old_sqlite(self.path, str(error)) from None
            if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
                raise StorageError(
                    f"{self.path}: the state is damaged ({error}). {_RESTORE}"
                ) from None
            raise _unwritable(self.path, str(error)) from None


def _connect(location: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        location, timeout=30, isolation_level=None, check_same_thread=False
    )
    try:
        # A commit has to outlast a power cut, since a write goes out on the strength of it.
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS, a plain sync leaves the data in the drive's cache.
        connection.execute("PRAGMA fullfsync = ON")
        # The default of 2 MB has a large state's indexes read again and again.
        connection.execute("PRAGMA cache_size = -16000")
        connection.create_function("fold", 1, fold, deterministic=True)  # Step 2 needs it.
        connection.create_function("id_has_same_holder", 2, id_has_same_holder, deterministic=True)
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _old_sqlite(path: Path, cause: str) -> StorageError:
    return StorageError(
        f"{path}: this Python's SQLite, {sqlite3.sqlite_version}, can't be used ({cause}). The "
        "state is unharmed. Use a Python with SQLite 3.26 or later, and its JSON functions."
    )


def _unwritable(path: Path, cause: str | None) -> StorageError:
    return StorageError(
        f"{path}: the state cannot be opened or written ({cause}). "
        "Check the disk's free space and the folder's permissions."
    )
