"""The SQLite state: who has which account, what they are enrolled in, and the journal."""

from sync.state.database import Database, exclusive
from sync.state.journal import Entry, Journal, Reply
from sync.state.links import Links
from sync.state.runs import Runs
from sync.state.store import State, open_state

__all__ = [
    "Database",
    "Entry",
    "Journal",
    "Links",
    "Reply",
    "Runs",
    "State",
    "exclusive",
    "open_state",
]
