"""The config as planning needs it, with its names resolved against the catalog."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sync.config import Guards, Notify, Policy
from sync.model import Abilities
from sync.training.assignments import Assignments


@dataclass(frozen=True)
class Rules:
    """What the platform can do, and what the config says should be done."""

    abilities: Abilities
    policy: Policy
    guards: Guards
    assignments: Assignments = field(default_factory=Assignments)
    locations: Mapping[str, str] = field(default_factory=dict)
    """The name of each location in the catalog, by its id."""
    knows_end_dates: bool = False
    """Whether any roster has a column of end dates."""
    with_statuses: frozenset[str] = frozenset()
    """The names of the rosters that have a status column."""
    statuses_kept_open: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The status words that keep an account open, by their key in the config."""
    file_names: tuple[str, ...] = ()
    """The file name or pattern in each roster's `path`, for the rosters that are read from disk."""
    has_receiver: bool = False
    """Whether the config has credentials for the receiver of completion events."""
    notify: Notify = field(default_factory=Notify)
    can_mail: bool = False
    """Whether the config has a mail server for digests. A rehearsal acts as if it had."""
