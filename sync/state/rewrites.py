"""The values that the platform keeps in another form than they were sent in."""

from collections.abc import Collection

from sync.model import Rewrite
from sync.state.database import Database

MOST_EXAMPLES = 200


class Rewrites:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, account: str) -> dict[str, Rewrite]:
        """By field."""
        query = "SELECT field, sent, kept FROM rewrites WHERE account = ?"
        return {row[0]: Rewrite(*row) for row in self._database.rows(query, account)}

    def examples(self, field: str) -> list[Rewrite]:
        query = "SELECT DISTINCT field, sent, kept FROM rewrites WHERE field = ? LIMIT ?"
        return [Rewrite(*row) for row in self._database.rows(query, field, MOST_EXAMPLES)]

    def longest_whole(self, field: str) -> int:
        """The length of the longest value that the platform has kept as it was sent."""
        value = field if field.endswith(("_name", "_id")) else f"json_extract(details, '$.{field}')"
        query = f"""
            SELECT coalesce(max(length({value})), 0) FROM links
            WHERE account NOT IN (SELECT account FROM rewrites WHERE field = ?)
        """
        return int(self._database.rows(query, field)[0][0])

    def keep(self, account: str, rewrites: Collection[Rewrite]) -> None:
        """In place of those that the account had."""
        if set(rewrites) != set(self.of(account).values()):
            with self._database.transaction() as db:
                db.execute("DELETE FROM rewrites WHERE account = ?", [account])
                rows = ((account, *each) for each in rewrites)
                db.executemany("INSERT INTO rewrites VALUES (?, ?, ?, ?)", rows)
