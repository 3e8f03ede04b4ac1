"""The bodies of authenticated events that could not be parsed. Academy never sends one again."""

from sync.model import UnreadableEvent, moment_of
from sync.state.database import Database

MOST_KEPT = 200
"""The latest."""


class UnreadableEvents:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, body: bytes, problem: str, now: float) -> None:
        with self._database.transaction() as db:
            if not db.execute("SELECT 1 FROM unreadable_events WHERE body = ?", [body]).fetchone():
                row = body, problem, now
                added = db.execute("INSERT INTO unreadable_events VALUES (NULL, ?, ?, ?)", row)
                oldest = (added.lastrowid or 0) - MOST_KEPT
                db.execute("DELETE FROM unreadable_events WHERE number <= ?", [oldest])

    def all(self) -> tuple[UnreadableEvent, ...]:
        rows = self._database.rows("SELECT * FROM unreadable_events ORDER BY number")
        return tuple(
            UnreadableEvent(number, body.decode(errors="backslashreplace"), problem, moment_of(at))
            for number, body, problem, at in rows
        )
