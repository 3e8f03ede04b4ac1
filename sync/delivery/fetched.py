"""An export in memory."""

from dataclasses import dataclass

from sync.errors import InputError
from sync.tables.file import Loaded

TIMEOUT_SECONDS = 60
"""Of silence from a server."""
MOST_SECONDS = 1800


@dataclass(frozen=True)
class Fetched(Loaded):
    changed_at: float | None
    """`None` if the server doesn't say."""
    other_matches: tuple[str, ...] = ()


def missing_extra(name: str, what: str, extra: str) -> InputError:
    return InputError(
        f"{name}: {what} needs a library that is not installed. In roster-sync's folder, run: "
        f"pip install '.[{extra}]'. That installs roster-sync[{extra}]."
    )
