"""The part of the step to format 3 that adds what an auditor asks for and nothing else records."""

import sqlite3

_WITHOUT_ACCOUNT = """
    CREATE TABLE without_account (       -- a row whenever someone begins or ends working so
        number INTEGER PRIMARY KEY,
        person TEXT NOT NULL,
        day TEXT NOT NULL,
        name TEXT,                       -- JSON: first, last and email. NULL: no longer so
        required TEXT                    -- JSON, as in the person's baseline
    )"""
_IMPORTS = """
    CREATE TABLE imports (               -- the files that completions came from
        first_number INTEGER NOT NULL,   -- these two span the numbers of the new completions
        last_number INTEGER NOT NULL,
        file TEXT NOT NULL,
        operator TEXT NOT NULL
    )"""


def add_records(db: sqlite3.Connection) -> None:
    """Adds the tables for people who work without an account, and for imported files."""
    db.execute(_WITHOUT_ACCOUNT)
    db.execute("CREATE INDEX without_account_by_person ON without_account (person)")
    db.execute(_IMPORTS)
