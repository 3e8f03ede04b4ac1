"""Which completions a decision has withdrawn. They stay in the state, and count for nothing."""

import sqlite3
from datetime import date, tzinfo

from sync.state.completion_times import dated

_DECIDED = "SELECT completion FROM withdrawals JOIN decisions ON decisions.number = withdrawn_by"
_CANCELLED = "json_extract(decision, '$.cancelled.day')"

WITHDRAWN = f"({_DECIDED} WHERE {_CANCELLED} IS NULL)"
"""SQL for the numbers of the completions that are withdrawn now."""

# Finds each imported completion that is of the same person and content as a withdrawn one.
_POSSIBLE_COPIES = """
    SELECT copy.number, withdrawn_by, copy.at, original.at, original.live FROM withdrawals
    CROSS JOIN completions AS original ON original.number = completion
    CROSS JOIN completions AS copy ON copy.owner IN (
        original.owner, (SELECT successor FROM former_accounts WHERE account = original.owner)
    )
    WHERE NOT copy.live
    AND coalesce(copy.content_id, copy.content) = coalesce(original.content_id, original.content)
"""


def withdrawn_before(day: date) -> str:
    """Returns SQL for the numbers of the completions that stood withdrawn as a past day began."""
    return f"""({_DECIDED} WHERE json_extract(decision, '$.day') < '{day.isoformat()}'
        AND coalesce({_CANCELLED} >= '{day.isoformat()}', 1))"""


def withdraw_copies(db: sqlite3.Connection, zone: tzinfo | None) -> None:
    """Keeps a file from bringing a withdrawn completion back under another id, email or time.

    A copy is an imported completion of the same person and content, on the same day in `zone`.
    """
    for number, decision, at, original_at, live in db.execute(_POSSIBLE_COPIES).fetchall():
        if dated(at, zone, live=False).date() == dated(original_at, zone, live=live).date():
            db.execute("INSERT OR IGNORE INTO withdrawals VALUES (?, ?)", (number, decision))
