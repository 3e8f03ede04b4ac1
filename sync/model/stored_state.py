"""What the state holds, as planning sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from sync.model.accounts import Link, Write
from sync.model.baseline import Baseline, PersonBaseline
from sync.model.open_items import ItemKey, OpenItem
from sync.model.plans import Change
from sync.model.problems.holds.held import Held
from sync.model.profiles import Profile
from sync.model.training import UnreadableEvent, Untied


@dataclass(frozen=True, slots=True)
class ManualStep:
    """A change that waits for a human to make it, and to say `done`."""

    change: Change
    one_off: bool
    """It doesn't follow from the roster, so only the state remembers it."""
    asked_at: float = 0
    overtakes: bool = False
    """It is a deactivation that came while something else waited for a `done` on this id."""


@dataclass(frozen=True, slots=True)
class MissedRuns:
    """The runs that the runs folder shows and the state does not."""

    days: Mapping[str, date] = field(default_factory=dict)
    """By file name."""
    people: Mapping[str, Profile] = field(default_factory=dict)
    """Those whom these runs left with an open account, and who have no link now."""


@dataclass(frozen=True, slots=True)
class Stored:
    """Every mapping is by person id, unless it says otherwise."""

    links: Mapping[str, Link] = field(default_factory=dict)
    accountless: Mapping[str, str] = field(default_factory=dict)
    """The address at which someone who is not active was found to have no account."""
    unknown_writes: Mapping[str, Write] = field(default_factory=dict)
    """Writes whose outcome could not be found out."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """The email of an account that `adopt` thought might be this person's."""
    steps: tuple[ManualStep, ...] = ()
    baseline: Baseline | None = None
    people: Mapping[str, PersonBaseline] = field(default_factory=dict)
    open_items: Mapping[ItemKey, OpenItem] = field(default_factory=dict)
    untied: tuple[Untied, ...] = ()
    last_event: datetime | None = None
    missed: MissedRuns = field(default_factory=MissedRuns)
    unreadable_events: tuple[UnreadableEvent, ...] = ()

    @property
    def holds(self) -> dict[str, Held]:
        """Returns the holds that the last run left, by HR id. Rows without an id are left out."""
        problems = (item.problem for item in self.open_items.values())
        return {held.who.id: held for held in problems if isinstance(held, Held) and held.who.id}

    @property
    def held_ids(self) -> set[str]:
        """Returns the HR ids of those whom the last run held for anything but a manual step."""
        return {id for id, held in self.holds.items() if held.stops_all_changes}
