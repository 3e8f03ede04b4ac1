"""An export that has been fetched into memory, and the time limits on fetching."""

from dataclasses import dataclass

from sync.tables.file import Loaded

TIMEOUT_SECONDS = 60
"""How long a server may stay silent before a download fails."""
MOST_SECONDS = 1800
"""How long a whole download over HTTPS may take."""


@dataclass(frozen=True)
class Fetched(Loaded):
    """An export's name and content, with the time of its last change."""

    changed_at: float | None
    """When the file last changed, in seconds since the epoch. `None` if the server doesn't say."""
    other_matches: tuple[str, ...] = ()
    """The names of the other files that matched a glob, each with why it was not chosen."""
