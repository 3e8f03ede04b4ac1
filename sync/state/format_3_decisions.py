"""The part of the step to format 3 that adds decisions, and makes them of old acknowledgements."""

import json
import sqlite3
from typing import Any

_DECISIONS = """
    CREATE TABLE decisions (
        number INTEGER PRIMARY KEY,
        decision TEXT NOT NULL           -- JSON. One from format 2 has no days until the next run
    )"""
_WITHDRAWALS = """
    CREATE TABLE withdrawals (           -- each counts for nothing unless its decision is cancelled
        completion INTEGER NOT NULL REFERENCES completions,
        withdrawn_by INTEGER NOT NULL REFERENCES decisions,
        PRIMARY KEY (completion, withdrawn_by)
    ) WITHOUT ROWID"""
_PAST_CREDITS = """
    CREATE TABLE past_credits (          -- what counted for an account before it changed hands
        completion INTEGER NOT NULL REFERENCES completions,
        account TEXT NOT NULL,
        first_row INTEGER NOT NULL,      -- of the timeline, as is the next
        last_row INTEGER NOT NULL
    )"""
_ROSTER_NAMES = """
    CREATE TABLE roster_names (          -- of people whose name no account of theirs shows
        person TEXT PRIMARY KEY,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL
    ) WITHOUT ROWID"""


def add_decisions(db: sqlite3.Connection) -> None:
    """Adds the tables for decisions, with one decision for each old acknowledgement.

    The open items must be in format 3 already, apart from `acknowledged`, which is true or false.
    """
    db.execute(_DECISIONS)
    db.execute(_WITHDRAWALS)
    db.execute(_PAST_CREDITS)
    db.execute(_ROSTER_NAMES)
    db.execute("CREATE INDEX roster_names_by_email ON roster_names (email COLLATE NOCASE)")
    for rowid, kind, text in db.execute("SELECT rowid, kind, item FROM open_items").fetchall():
        item = json.loads(text)
        numbers = []
        if item["acknowledged"]:
            known_as = _identities(db, item["problem"]["who"])
            decision = {
                "kind": "acknowledge",
                "author": "",
                "known_as": known_as,
                "problems": [kind],
            }
            added = db.execute("INSERT INTO decisions VALUES (NULL, ?)", [json.dumps(decision)])
            numbers.append(added.lastrowid)
        text = json.dumps(item | {"acknowledged": numbers}, separators=(",", ":"))
        db.execute("UPDATE open_items SET item = ? WHERE rowid = ?", (text, rowid))


def _identities(db: sqlite3.Connection, who: dict[str, str]) -> list[dict[str, Any]]:
    """Returns a list of the one identity of the person in `who`, or none if it has no HR id."""
    if not who["id"]:
        return []
    first_name, _, last_name = who["name"].partition(" ")
    identity = {"id": who["id"], "first_name": first_name, "last_name": last_name}
    query = """
        SELECT first_name, last_name, email, account FROM links
        WHERE person = ? AND first_name || ' ' || last_name = ?
    """
    for row in db.execute(query, (who["id"], who["name"])):
        identity.update(zip(("first_name", "last_name", "email", "account"), row, strict=True))
    return [identity]
