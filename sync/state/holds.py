"""The standing holds, so that each is announced once and not every night."""

from __future__ import annotations

from collections.abc import Collection

from sync.model import Cause, Hold
from sync.state.database import Database


class Holds:
    def __init__(self, database: Database) -> None:
        self._database = database

    def replace(self, holds: Collection[Hold], *, everyone: bool) -> list[Hold]:
        """Returns those that nobody has been told of. Only a run of everyone can end a hold."""
        current = {_key(hold): hold for hold in holds}
        with self._database.transaction() as db:
            rows = db.execute("SELECT subject, cause, announced FROM holds")
            announced = {(subject, cause): flag for subject, cause, flag in rows}
            if everyone:
                ended = announced.keys() - current.keys()
                db.executemany("DELETE FROM holds WHERE subject = ? AND cause = ?", ended)
            db.executemany(
                """
                INSERT INTO holds (subject, cause, message) VALUES (?, ?, ?)
                ON CONFLICT DO UPDATE SET message = excluded.message
                """,
                ((*key, hold.message) for key, hold in current.items()),
            )
        return [hold for hold in holds if not announced.get(_key(hold))]

    def mark_announced(self, holds: Collection[Hold]) -> None:
        with self._database.transaction() as db:
            db.executemany(
                "UPDATE holds SET announced = 1 WHERE subject = ? AND cause = ?", map(_key, holds)
            )

    def messages(self) -> dict[str, str]:
        """By person id."""
        return dict(self._database.rows("SELECT subject, message FROM holds"))


def _key(hold: Hold) -> tuple[str, str]:
    # Not the row number, which moves whenever somebody is hired.
    subject = hold.person or f"name:{hold.name}"
    # Another step for the same person is news: they may have left.
    return subject, hold.message if hold.cause is Cause.MANUAL_STEP else hold.cause.value
