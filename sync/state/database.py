"""The SQLite connection that all threads share. Its failures become messages for the user."""

import logging
import os
import re
import sqlite3
import threading
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from sync.errors import DamagedStateError, LockedError, StorageError
from sync.model import Profile
from sync.same_person import Judgement, judge_under_one_id
from sync.state.schema import APPLICATION_ID, STEPS
from sync.system.files import replacing
from sync.text import fold

log = logging.getLogger(__name__)

OLDEST_SQLITE = (3, 26)
WAIT_SECONDS = 30
"""How long a command waits for another process to finish writing the state."""

_RESTORE = (
    "Restore it from a backup. If you have none, move it away: the next run then finds everyone's "
    "account again by email, but the history, the completions and your decisions are lost."
)


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Holds the lock that lets one run at a time use the state at `path`.

    Raises `LockedError` if another run has the lock. The lock is the operating system's, so it ends
    with the process.
    """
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
    """The open state file. Any thread may use it, and the threads take turns."""

    def __init__(
        self, path: Path, *, dry_run: bool, migrate: bool = True, wait_seconds: float = WAIT_SECONDS
    ) -> None:
        """Opens the file, and creates or migrates it if need be.

        With `dry_run`, the file is never created or changed: writes go to a copy in memory.
        Without `migrate`, a file that is missing or has an older format raises `StorageError`.
        `LockedError` is raised whenever another process keeps the file locked for `wait_seconds`.
        """
        self.path = path
        self.dry_run = dry_run
        self._lock = threading.RLock()
        self._write_lock = FileLock(
            f"{path.resolve()}.write.lock", mode=0o600, timeout=wait_seconds
        )
        self._read_only = dry_run and path.exists()
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise _old_sqlite(path, "it is too old")
        with self._translated_errors():
            if migrate and not dry_run:
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                # SQLite gives its side files the permissions of this one.
                if not path.exists():
                    os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
            self._file = path.stat() if path.exists() else None
            self._connection = _connect(path if self._file else ":memory:", wait_seconds)
            try:
                self._bring_up_to_date(migrate=migrate)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._connection.close()

    def rows(self, query: str, *arguments: object) -> list[Any]:
        """Runs a query and returns all its rows."""
        with self._lock, self._translated_errors():
            return self._connection.execute(query, arguments).fetchall()

    def execute(self, statement: str, *arguments: object) -> sqlite3.Cursor:
        """Runs one statement, in a transaction of its own unless one is open already."""
        with self.transaction() as connection:
            return connection.execute(statement, arguments)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Opens a read transaction, in which all queries see the state as of the same moment."""
        with self._in_transaction("DEFERRED") as connection:
            yield connection

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Opens a write transaction, which is rolled back on an error.

        These blocks may be nested. The commit comes when the outermost block ends.
        """
        with self._lock:
            if self._read_only:
                self._move_to_memory()
            with self._only_writer(), self._in_transaction("IMMEDIATE") as connection:
                yield connection

    def require_same_file(self) -> None:
        """Raises `StorageError` if the file has been replaced or removed since it was opened.

        Whatever has been stored in the old file is then lost.
        """
        with self._translated_errors():
            if not (self._file and os.path.samestat(self._file, self.path.stat())):
                raise StorageError(f"{self.path}: the state has been replaced. Start this again.")

    def copy_to(self, path: Path) -> None:
        """Writes a consistent copy of the state as a single file, even while others are writing."""
        with self._lock, self._translated_errors(), closing(sqlite3.connect(path)) as copy:
            self._connection.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")

    def verify(self) -> None:
        """Raises `StorageError` if any page of the file is damaged.

        A run calls this so that damage shows before its first write, and not halfway.
        """
        if self.rows("PRAGMA quick_check(1)") != [("ok",)]:
            raise DamagedStateError(f"{self.path}: the state is damaged. {_RESTORE}")

    @contextmanager
    def _only_writer(self) -> Iterator[None]:
        """Keeps every other roster-sync process from writing the file until the block ends.

        SQLite's own lock ends just before the checkpoint that a commit may make. Before 3.51.3, a
        write by another process at that instant can corrupt the file (the "WAL-reset bug").
        """
        if self.dry_run or self._connection.in_transaction:
            yield
            return
        with self._translated_errors():
            self._write_lock.acquire(poll_interval=0.002)
        try:
            yield
        finally:
            self._write_lock.release()

    @contextmanager
    def _in_transaction(self, mode: str) -> Iterator[sqlite3.Connection]:
        """Begins a transaction in the given SQLite mode, or joins the one that is already open."""
        with self._lock, self._translated_errors():
            if self._connection.in_transaction:
                yield self._connection
                return
            self._connection.execute(f"BEGIN {mode}")
            with self._connection:
                yield self._connection

    def _move_to_memory(self) -> None:
        """Switches to a copy of the database in memory, so that a dry run can write."""
        with self._translated_errors():
            copy = _connect(":memory:")
            self._connection.backup(copy)
            self._connection.close()
            self._connection = copy
            self._read_only = False

    def _bring_up_to_date(self, *, migrate: bool) -> None:
        """Turns on write-ahead logging, and migrates a new or older file to the current format.

        Without `migrate`, such a file is left as it is, and `StorageError` is raised.
        """
        version = self._version()
        if version < len(STEPS) and not migrate:
            raise StorageError(f"{self.path}: the state is missing, or has not been migrated yet.")
        if not self.dry_run:
            self._connection.execute("PRAGMA journal_mode = WAL")
        if version < len(STEPS):
            if version > 0 and not self.dry_run:
                self._keep_a_copy(version)
            self._migrate()

    def _version(self) -> int:
        """Returns the version of the file's schema, or 0 for a new file.

        Raises `StorageError` if the file is another program's database, or a newer release wrote
        it.
        """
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
        """Backs up the file before a migration, because earlier releases refuse the new format."""
        self.verify()
        copy = Path(f"{self.path}.v{version}.bak")
        number = 2
        while copy.exists():
            copy = Path(f"{self.path}.v{version}-{number}.bak")
            number += 1
        with replacing(copy) as draft:
            self.copy_to(draft)
        log.info("Moving the state to format %d. The old one is kept as %s.", len(STEPS), copy)

    def _migrate(self) -> None:
        """Runs the schema's steps that the database has not had yet, in one transaction."""
        with self.transaction() as connection:
            # The version is read again under the lock, as another process may have just migrated.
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
        """Turns the errors of SQLite and of the file system into errors that advise the user."""
        try:
            yield
        except Timeout:
            raise _locked(self.path) from None
        except OSError as error:
            raise _unwritable(self.path, error.strerror) from None
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise  # These are bugs in this program, which no advice about the disk would help.
        except sqlite3.DatabaseError as error:
            raise _translated(self.path, error) from None


def _translated(path: Path, error: sqlite3.DatabaseError) -> LockedError | StorageError:
    """Returns the error that tells the user what an SQLite error means, and what to do."""
    # The lowest byte of an extended result code is the primary code.
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return _locked(path)
    lacks_feature = re.search("syntax error|no such (function|table: json_)", str(error))
    if code == sqlite3.SQLITE_ERROR and lacks_feature:
        return _old_sqlite(path, str(error))
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
        return DamagedStateError(f"{path}: the state is damaged ({error}). {_RESTORE}")
    return _unwritable(path, str(error))


def _connect(location: Path | str, wait_seconds: float = WAIT_SECONDS) -> sqlite3.Connection:
    connection = sqlite3.connect(
        location, timeout=wait_seconds, isolation_level=None, check_same_thread=False
    )
    try:
        # A commit has to outlast a power cut, since a write goes out on the strength of it.
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS, a plain sync leaves the data in the drive's cache.
        connection.execute("PRAGMA fullfsync = ON")
        # With the default of 2 MB, a large state's indexes are read again and again, which makes
        # storing and loading many completions noticeably slower.
        connection.execute("PRAGMA cache_size = -16000")
        # Step 2 of the schema calls `fold`.
        connection.create_function("fold", 1, fold, deterministic=True)
        connection.create_function("id_has_same_holder", 6, _id_has_same_holder, deterministic=True)
        connection.create_function("compress", 1, _compress, deterministic=True)
        connection.create_function("decompress", 1, _decompress, deterministic=True)
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _compress(text: str) -> bytes:
    return zlib.compress(text.encode())


def _decompress(compressed: bytes) -> str:
    return zlib.decompress(compressed).decode()


def _id_has_same_holder(*columns: str) -> bool:
    """Whether an HR id surely still belongs to the person who had it when a record was stored.

    SQL calls this with the first name, last name and email of then, followed by those of now.
    """
    then = Profile(first_name=columns[0], last_name=columns[1], email=columns[2])
    now = Profile(first_name=columns[3], last_name=columns[4], email=columns[5])
    return judge_under_one_id(now, then, has_left=True) is Judgement.SAME


def _locked(path: Path) -> LockedError:
    return LockedError(f"{path}: another program keeps the state locked. Close it, and try again.")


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
