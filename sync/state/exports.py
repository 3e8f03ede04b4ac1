"""The checksums of the exported files that were last accepted, and their latest changes."""

import json
import sqlite3
from collections.abc import Iterable
from datetime import date

from sync.model import ExportedFile, FileComparison, FileUpdate, PastChangeOfFile
from sync.model.exports import Checksums
from sync.state.database import Database

MOST_VERSIONS = 60
"""How many accepted versions of each file are remembered."""
MOST_CHARACTERS = 2_000_000
"""The room for one file's past changes. It is enough for about 100,000 changed rows."""


class Exports:
    """Stores a checksum of each person's rows in each file, and what each night changed."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def compare(self, file: ExportedFile) -> FileComparison:
        """Returns how one of tonight's files differs from the version that was last accepted."""
        with self._database.reading() as db:
            query = "SELECT number, columns FROM exports WHERE place = ? ORDER BY number DESC"
            version, columns = db.execute(f"{query} LIMIT 1", [file.place]).fetchone() or (0, None)
            is_comparable = columns == file.columns
            before = _differing(db, file) if is_comparable else {}
            return FileComparison(
                file=file,
                is_comparable=is_comparable,
                before=before,
                past=_past(db, file.place) if before else (),
                version=version,
            )

    def last_changed(self, place: str) -> date | None:
        """Returns the day on which a run last accepted a new version of a file, if any run has.

        `place` is the file's place in the config.
        """
        query = "SELECT day FROM exports WHERE place = ? ORDER BY number DESC LIMIT 1"
        rows = self._database.rows(query, place)
        return date.fromisoformat(rows[0][0]) if rows else None

    def keep(self, updates: Iterable[FileUpdate], day: date) -> None:
        """Stores the versions of the files that a run accepts on `day`."""
        with self._database.transaction() as db:
            for update in updates:
                _go_back_to(db, update.place, update.follows)
                if update.checksums:
                    _add_version(db, update, day)
                    _forget_old_versions(db, update.place)


def _differing(db: sqlite3.Connection, file: ExportedFile) -> Checksums:
    """Returns the stored checksum of each key whose rows differ in tonight's file."""
    tonight = file.checksums
    query = "SELECT key, checksum FROM export_rows WHERE place = ?"
    before: dict[str, int | None] = {}
    # The stored rows are passed over one by one, so that a large site needs no memory for them.
    new_keys = set(tonight)
    for key, checksum in db.execute(query, [file.place]):
        new_keys.discard(key)
        if tonight.get(key) != checksum:
            before[key] = checksum
    return before | dict.fromkeys(sorted(new_keys))


def _past(db: sqlite3.Connection, place: str) -> tuple[PastChangeOfFile, ...]:
    query = "SELECT day, earlier FROM exports WHERE place = ? ORDER BY number"
    return tuple(
        PastChangeOfFile(day=date.fromisoformat(day), before=json.loads(earlier))
        for day, earlier in db.execute(query, [place])
    )


def _go_back_to(db: sqlite3.Connection, place: str, version: int) -> None:
    """Takes back the versions of a file that were stored after the one numbered `version`.

    There are some if a saved plan is applied twice, or after another that was made before it.
    """
    query = "SELECT earlier FROM exports WHERE place = ? AND number > ? ORDER BY number DESC"
    for (earlier,) in db.execute(query, [place, version]).fetchall():
        _put(db, place, json.loads(earlier))
    db.execute("DELETE FROM exports WHERE place = ? AND number > ?", [place, version])


def _add_version(db: sqlite3.Connection, update: FileUpdate, day: date) -> None:
    place = update.place
    earlier = {}
    if update.is_whole:
        db.execute("DELETE FROM export_rows WHERE place = ?", [place])
    elif update.forgets_past:
        db.execute("UPDATE exports SET earlier = '{}' WHERE place = ?", [place])
    else:
        query = "SELECT checksum FROM export_rows WHERE place = ? AND key = ?"
        for key in update.checksums:
            row = db.execute(query, [place, key]).fetchone()
            earlier[key] = row[0] if row else None
    _put(db, place, update.checksums)
    db.execute(
        "INSERT INTO exports (place, day, columns, earlier) VALUES (?, ?, ?, ?)",
        [place, day.isoformat(), update.columns, json.dumps(earlier, separators=(",", ":"))],
    )


def _put(db: sqlite3.Connection, place: str, checksums: Checksums) -> None:
    db.executemany(
        "INSERT OR REPLACE INTO export_rows VALUES (?, ?, ?)",
        ((place, key, checksum) for key, checksum in checksums.items() if checksum is not None),
    )
    db.executemany(
        "DELETE FROM export_rows WHERE place = ? AND key = ?",
        ((place, key) for key, checksum in checksums.items() if checksum is None),
    )


def _forget_old_versions(db: sqlite3.Connection, place: str) -> None:
    query = "SELECT number, length(earlier) FROM exports WHERE place = ? ORDER BY number DESC"
    characters = 0
    for count, (number, length) in enumerate(db.execute(query, [place]).fetchall(), start=1):
        characters += length
        if count == MOST_VERSIONS or characters > MOST_CHARACTERS:
            db.execute("DELETE FROM exports WHERE place = ? AND number < ?", [place, number])
            return
