"""The SQLite state: who has which account, what they are enrolled in, and the journal."""

from sync.state.completion_count import count_file
from sync.state.database import exclusive
from sync.state.journal import Entry, Reply
from sync.state.links import Links
from sync.state.state import State, open_state

__all__ = ["Entry", "Links", "Reply", "State", "count_file", "exclusive", "open_state"]
