"""The current holds, and which of them have been announced."""

from collections import Counter
from collections.abc import Collection

from sync.model import Cause, Hold
from sync.state.database import Database


class Holds:
    def __init__(self, database: Database) -> None:
        self._database = database

    def replace(self, holds: Collection[Hold], *, everyone: bool) -> list[Hold]:
        """Returns those that nobody has been told of. Only a run of everyone can end a hold."""
        current = _keyed(holds)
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
        return [hold for key, hold in current.items() if not announced.get(key)]

    def mark_announced(self, holds: Collection[Hold]) -> None:
        with self._database.transaction() as db:
            db.executemany(
                "UPDATE holds SET announced = 1 WHERE subject = ? AND cause = ?", _keyed(holds)
            )

    def messages(self) -> dict[str, str]:
        """By person id."""
        return dict(self._database.rows("SELECT subject, message FROM holds"))


def _keyed(holds: Collection[Hold]) -> dict[tuple[str, str], Hold]:
    keyed = {}
    nameless: Counter[str] = Counter()
    for hold in holds:
        # Rows without an id are counted. Their numbers move whenever somebody is hired.
        nameless[hold.name] += not hold.person
        subject = hold.person or f"{nameless[hold.name]}:{hold.name}"
        # Another step for the same person is announced anew: they may have left.
        keyed[subject, hold.message if hold.cause is Cause.MANUAL_STEP else hold.cause.value] = hold
    return keyed
