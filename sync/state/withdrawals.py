"""Which completions a decision has withdrawn. They stay in the state, and count for nothing."""

import sqlite3
from datetime import date

from sync.model import DAY

_DECIDED = "SELECT completion FROM withdrawals JOIN decisions ON decisions.number = withdrawn_by"
_CANCELLED = "json_extract(decision, '$.cancelled.day')"

WITHDRAWN = f"({_DECIDED} WHERE {_CANCELLED} IS NULL)"
"""SQL for the numbers of the completions that are withdrawn now."""

# Withdraws each imported completion that is of the same person, content and day as a withdrawn one.
_WITHDRAW_COPIES = f"""
    INSERT OR IGNORE INTO withdrawals
    SELECT copy.number, withdrawn_by FROM withdrawals
    CROSS JOIN completions AS original ON original.number = completion
    CROSS JOIN completions AS copy ON copy.owner IN (
        original.owner, (SELECT successor FROM former_accounts WHERE account = original.owner)
    )
    WHERE NOT copy.live
    AND coalesce(copy.content_id, copy.content) = coalesce(original.content_id, original.content)
    AND CAST(copy.at / {DAY} AS INTEGER) = CAST(original.at / {DAY} AS INTEGER)
"""


def withdrawn_before(day: date) -> str:
    """Returns SQL for the numbers of the completions that stood withdrawn as a past day began."""
    return f"""({_DECIDED} WHERE json_extract(decision, '$.day') < '{day.isoformat()}'
        AND coalesce({_CANCELLED} >= '{day.isoformat()}', 1))"""


def withdraw_copies(db: sqlite3.Connection) -> None:
    """Keeps a file from bringing a withdrawn completion back under another id, email or time."""
    db.execute(_WITHDRAW_COPIES)
