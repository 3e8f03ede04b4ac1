"""The holds, concerns and failures that are still open, and whether each has been reported."""

from collections.abc import Iterable

from sync.model import ItemKey, OpenItem
from sync.model.codec import codec
from sync.state.database import Database


class OpenItems:
    """Stores the problems that have not ended yet, from one run to the next.

    The package `sync.open_items` decides when a problem is new, worse or over.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> dict[ItemKey, OpenItem]:
        rows = self._database.rows("SELECT item FROM open_items ORDER BY rowid")
        items = (codec(OpenItem).validate_json(text) for (text,) in rows)
        return {item.key: item for item in items}

    def put(self, items: Iterable[OpenItem]) -> None:
        """Stores the items, each in place of any that has the same key."""
        with self._database.transaction() as db:
            for item in items:
                text = codec(OpenItem).dump_json(item).decode()
                db.execute(
                    "INSERT OR REPLACE INTO open_items VALUES (?, ?, ?, ?)",
                    (item.type, item.kind, item.subject, text),
                )

    def remove(self, items: Iterable[OpenItem]) -> None:
        with self._database.transaction() as db:
            db.executemany(
                "DELETE FROM open_items WHERE type = ? AND kind = ? AND subject = ?",
                (item.key for item in items),
            )
