"""The part of the step to format 3 that stores the same history of runs in less room."""

import sqlite3

_CHANGES = """
    CREATE TABLE changes (
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        account TEXT NOT NULL,
        change BLOB NOT NULL,            -- JSON, as in a saved plan, compressed with zlib
        verdict TEXT NOT NULL,
        detail TEXT NOT NULL,
        PRIMARY KEY (run, person)
    )"""
_WRITES = """
    CREATE TABLE writes (
        number INTEGER PRIMARY KEY,
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        verb TEXT NOT NULL,
        content TEXT NOT NULL,           -- JSON: ids
        fingerprint BLOB NOT NULL,
        sent_at REAL NOT NULL,
        answered_at REAL,
        reply TEXT                       -- NULL: not answered, or the run died
    )"""
# In format 2 this was a column of `writes`. SQLite never used the room again that emptying it left.
_OPEN_WRITES = """
    CREATE TABLE open_writes (           -- the whole of each write, until its outcome is settled
        number INTEGER PRIMARY KEY REFERENCES writes,
        write TEXT NOT NULL              -- JSON
    )"""


def compact_the_history(db: sqlite3.Connection) -> None:
    """Compresses each stored change, and moves the writes that are still open to a new table."""
    _compress_the_changes(db)
    _set_open_writes_apart(db)


def _compress_the_changes(db: sqlite3.Connection) -> None:
    db.execute("ALTER TABLE changes RENAME TO changes_2")
    db.execute(_CHANGES)
    db.execute(
        """
        INSERT INTO changes
        SELECT run, person, account, compress(change), verdict, detail FROM changes_2 ORDER BY rowid
        """
    )
    db.execute("DROP TABLE changes_2")
    db.execute("CREATE INDEX changes_by_person ON changes (person)")
    db.execute("CREATE INDEX changes_by_account ON changes (account)")
    db.execute(
        "CREATE INDEX setbacks ON changes (person, run) WHERE verdict IN ('failed', 'unfinished')"
    )


def _set_open_writes_apart(db: sqlite3.Connection) -> None:
    db.execute("ALTER TABLE writes RENAME TO writes_2")
    db.execute(_WRITES)
    db.execute(_OPEN_WRITES)
    db.execute(
        """
        INSERT INTO writes
        SELECT number, run, person, verb, content, fingerprint, sent_at, answered_at, reply
        FROM writes_2
        """
    )
    db.execute("INSERT INTO open_writes SELECT number, write FROM writes_2 WHERE write NOT NULL")
    db.execute("DROP TABLE writes_2")
    db.execute("CREATE INDEX writes_by_person ON writes (person)")
    db.execute("CREATE INDEX writes_by_fingerprint ON writes (fingerprint)")
