"""An export that has been fetched into memory, and the time limits on fetching."""

from dataclasses import dataclass

from sync.errors import InputError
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


def missing_extra(name: str, what: str, extra: str) -> InputError:
    """Returns an error that says how to install the optional library that a file needs.

    `name` is the file's name, `what` is the feature that it needs, such as "SFTP", and `extra` is
    the pip extra that installs the library.
    """
    return InputError(
        f"{name}: {what} needs a library that is not installed. In roster-sync's folder, run: "
        f"pip install '.[{extra}]'. That installs roster-sync[{extra}]."
    )
