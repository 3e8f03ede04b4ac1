"""The part of the step to format 3 that adds the log of deliveries."""

import sqlite3


def add_the_log_of_deliveries(db: sqlite3.Connection) -> None:
    """Adds the tables that say what each receiver of messages has been sent."""
    db.execute(
        """
        CREATE TABLE deliveries (            -- a row for each recipient of each digest
            digest TEXT NOT NULL,
            address TEXT NOT NULL,
            sent_on TEXT,
            named TEXT NOT NULL DEFAULT '[]',  -- JSON: whom the last mail was about
            due_since TEXT,                  -- NULL unless another mail is waiting to go
            refusal TEXT NOT NULL DEFAULT '',
            PRIMARY KEY (digest, address)
        ) WITHOUT ROWID"""
    )
    db.execute(
        """
        CREATE TABLE missed_notifications (  -- what one of notify.urls has yet to be told
            channel TEXT NOT NULL,
            line TEXT NOT NULL
        )"""
    )
    db.execute(
        """
        CREATE TABLE reminders (             -- when the administrator was last reminded
            place TEXT PRIMARY KEY,
            day TEXT NOT NULL
        ) WITHOUT ROWID"""
    )
    # The day on which lateness was last announced counts as a reminder, so that an upgrade does not
    # announce it again at once.
    for place, day in (
        ("stderr", "ifnull(json_extract(item, '$.notified'), json_extract(item, '$.since'))"),
        ("notify.urls", "json_extract(item, '$.notified')"),
    ):
        query = f"SELECT max({day}) FROM open_items WHERE kind IN ('overdue', 'expired')"
        (last_announced,) = db.execute(query).fetchone()
        if last_announced:
            db.execute("INSERT INTO reminders VALUES (?, ?)", (place, last_announced))
