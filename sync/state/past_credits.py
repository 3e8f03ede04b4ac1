"""Which completions used to count for an account, so that the past stays as it was.

Someone who loses an account takes their imported completions, and those on their former accounts,
along to the next one. A report on an earlier day still finds the person under the old account.
"""

import sqlite3
from datetime import date

from sync.state.completion_owners import CURRENT_OWNER

# Selects the first and the last row of the timeline that have an account under its present owner.
# A row under another HR id is an earlier owner's, unless only the id has changed since.
_OWNERS_ROWS = """
    SELECT min(number), max(number) FROM timeline WHERE account = :account AND number > (
        SELECT coalesce(max(number), 0) FROM timeline AS past JOIN links USING (account)
        WHERE account = :account AND past.person != links.person AND (
            vouched OR (past.first_name, past.last_name) != (links.first_name, links.last_name)
        )
    )
"""


def record(db: sqlite3.Connection, account: str) -> None:
    """Records the completions that count for a linked account, as its owner is about to lose it."""
    [(first_row, last_row)] = db.execute(_OWNERS_ROWS, {"account": account})
    if first_row:
        db.execute(
            f"""
            INSERT INTO past_credits
            SELECT number, ?1, ?2, ?3 FROM completions WHERE {CURRENT_OWNER} = ?1
            """,
            (account, first_row, last_row),
        )


def credited_on(day: date) -> str:
    """Returns an SQL subquery for each recorded `completion` and the `account` it had on a day."""
    return f"""(SELECT completion, account FROM past_credits WHERE (
        SELECT max(number) FROM timeline
        WHERE account = past_credits.account AND day <= '{day.isoformat()}'
    ) BETWEEN first_row AND last_row)"""
