"""The bodies of authenticated events that could not be parsed. Academy never sends one again."""

from sync.model import UnreadableEvent, moment_of
from sync.state.database import Database

MOST_KEPT = 200
"""How many unreadable events are kept. Beyond that, the oldest are deleted."""


class UnreadableEvents:
    """The stored events that could not be parsed, kept so that a human can look at them."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, body: bytes, problem: str, now: float) -> None:
        """Stores an event's body and what is wrong with it, unless that body is stored already."""
        with self._database.transaction() as db:
            if db.execute("SELECT 1 FROM unreadable_events WHERE body = ?", [body]).fetchone():
                return
            added = db.execute(
                "INSERT INTO unreadable_events VALUES (NULL, ?, ?, ?)", (body, problem, now)
            )
            last_to_delete = (added.lastrowid or 0) - MOST_KEPT
            db.execute("DELETE FROM unreadable_events WHERE number <= ?", [last_to_delete])

    def all(self) -> tuple[UnreadableEvent, ...]:
        """Returns the stored events, oldest first."""
        rows = self._database.rows("SELECT * FROM unreadable_events ORDER BY number")
        return tuple(
            UnreadableEvent(
                number=number,
                body=body.decode(errors="backslashreplace"),
                problem=problem,
                received_at=moment_of(at),
            )
            for number, body, problem, at in rows
        )
