"""What the state holds, as planning sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sync.model.accounts import Link, Write
from sync.model.plans import Change


@dataclass(frozen=True, slots=True)
class ManualStep:
    """A change that waits for a human to make it, and to say `done`."""

    change: Change
    one_off: bool
    """It doesn't follow from the roster, so only the state remembers it."""


@dataclass(frozen=True, slots=True)
class Stored:
    """Every mapping is by person id."""

    links: Mapping[str, Link] = field(default_factory=dict)
    accountless: Mapping[str, str] = field(default_factory=dict)
    """The address at which someone who is not active was found to have no account."""
    unknown_writes: Mapping[str, Write] = field(default_factory=dict)
    """Writes whose outcome could not be found out."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """The email of an account that `adopt` thought might be this person's."""
    steps: tuple[ManualStep, ...] = ()
