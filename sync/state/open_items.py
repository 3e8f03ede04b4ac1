"""The holds, concerns and failures that are still open, and whether each has been reported."""

from collections.abc import Iterable
from datetime import date

from sync.model import ItemKey, OpenItem
from sync.model.codec import codec
from sync.state.database import Database
from sync.state.decisions import Decisions


class OpenItems:
    """Stores the problems that have not ended yet, from one run to the next.

    The package `sync.open_items` decides when a problem is new, worse or over.
    """

    def __init__(self, database: Database, decisions: Decisions) -> None:
        self._database = database
        self._decisions = decisions

    def all(self, today: date | None = None) -> dict[ItemKey, OpenItem]:
        """Returns the items by their keys, each with the acknowledgements that cover it `today`.

        Without `today`, an item has those that covered it when it was last stored.
        """
        rows = self._database.rows("SELECT item FROM open_items ORDER BY rowid")
        items = [codec(OpenItem).validate_json(text) for (text,) in rows]
        if today and any(item.acknowledged for item in items):
            decisions = {each.number: each for each in self._decisions.all(today)}
            items = [item.on(today, decisions) for item in items]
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
