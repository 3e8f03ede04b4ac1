"""The values that the platform keeps in another form than they were sent in."""

from collections.abc import Collection

from sync.model import Rewrite
from sync.state.database import Database

MOST_EXAMPLES = 200
"""The largest number of rewrites that `Rewrites.examples` returns."""


class Rewrites:
    """Stores the values that the platform altered on saving them, such as a name that it cut short.

    Each record has the account, the field, the value that was sent and the value that was kept.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, account: str) -> dict[str, Rewrite]:
        """Returns, by field name, the values that the platform altered on saving this account."""
        query = "SELECT field, sent, kept FROM rewrites WHERE account = ?"
        return {rewrite.field: rewrite for rewrite in self._select(query, account)}

    def examples(self, field: str) -> list[Rewrite]:
        """Returns examples of how the platform has altered values of this field, on any account.

        Each has the value sent and the value kept. They are distinct, and at most `MOST_EXAMPLES`.
        """
        query = "SELECT DISTINCT field, sent, kept FROM rewrites WHERE field = ? LIMIT ?"
        return self._select(query, field, MOST_EXAMPLES)

    def longest_whole(self, field: str) -> int:
        """Returns the length of the longest value in this field that the platform kept as sent."""
        has_own_column = field.endswith(("_name", "_id"))
        value = field if has_own_column else f"json_extract(details, '$.{field}')"
        query = f"""
            SELECT coalesce(max(length({value})), 0) FROM links
            WHERE account NOT IN (SELECT account FROM rewrites WHERE field = ?)
        """
        return int(self._database.rows(query, field)[0][0])

    def keep(self, account: str, rewrites: Collection[Rewrite]) -> None:
        """Replaces the stored list of values that the platform altered on saving this account."""
        if set(rewrites) == set(self.of(account).values()):
            return
        with self._database.transaction() as db:
            db.execute("DELETE FROM rewrites WHERE account = ?", [account])
            db.executemany(
                "INSERT INTO rewrites VALUES (?, ?, ?, ?)",
                ((account, rewrite.field, rewrite.sent, rewrite.kept) for rewrite in rewrites),
            )

    def _select(self, query: str, *arguments: object) -> list[Rewrite]:
        rows = self._database.rows(query, *arguments)
        return [Rewrite(field=field, sent=sent, kept=kept) for field, sent, kept in rows]
