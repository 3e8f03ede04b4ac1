"""The holds, concerns and failures that stand, and who has been told of each."""

from collections.abc import Iterable

from sync.model import OpenItem
from sync.model.codec import codec
from sync.state.database import Database


class OpenItems:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> dict[tuple[str, str, str], OpenItem]:
        rows = self._database.rows("SELECT item FROM open_items ORDER BY rowid")
        items = (codec(OpenItem).validate_json(text) for (text,) in rows)
        return {item.key: item for item in items}

    def put(self, items: Iterable[OpenItem], ended: Iterable[OpenItem] = ()) -> None:
        with self._database.transaction() as db:
            db.executemany(
                "DELETE FROM open_items WHERE type = ? AND kind = ? AND subject = ?",
                (item.key for item in ended),
            )
            db.executemany(
                "INSERT OR REPLACE INTO open_items VALUES (?, ?, ?, ?)",
                ((*item.key, codec(OpenItem).dump_json(item).decode()) for item in items),
            )
