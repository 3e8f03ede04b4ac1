"""What the state holds, as planning sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import TypeVar

from sync.model.accounts import Link, Write
from sync.model.baseline import Baseline, PersonBaseline
from sync.model.changes import Change
from sync.model.decisions import Decision, Identity
from sync.model.exports import FileComparison
from sync.model.open_items import ItemKey, OpenItem
from sync.model.problems.holds.held import Held
from sync.model.problems.problem import LastingProblem
from sync.model.profiles import Profile
from sync.model.routes import Deliveries
from sync.model.training import UnreadableEvent, Untied

P = TypeVar("P", bound=LastingProblem)


@dataclass(frozen=True, slots=True)
class ManualStep:
    """A change that a human has to make on the platform, and confirm with `roster-sync done`."""

    change: Change
    one_off: bool
    """Whether the change doesn't follow from the roster, so that only the state remembers it."""
    asked_at: float = 0
    overtakes: bool = False
    """Whether the step is a deactivation that arose while something else waited for `done`.

    The next `done` for this person answers the earlier request, and leaves this step waiting.
    """


@dataclass(frozen=True, slots=True)
class MissedRuns:
    """The past runs that the state lacks, because it was lost or restored from a backup.

    They are known from the files that each run leaves in the runs folder.
    """

    days: Mapping[str, date] = field(default_factory=dict)
    """The day of each of these runs, by the name of its file."""
    people: Mapping[str, Profile] = field(default_factory=dict)
    """By HR id, the people whom these runs left with an open account and who have no link now."""
    completions: int = 0
    """How many completions the state once had and has lost, as the count beside it shows."""
    completions_to_load: int = 0
    """How many more completions imports have to bring in, to make up for the lost ones."""


@dataclass(frozen=True)
class Stored:
    """Everything that planning needs from the state. A mapping with text keys is by HR id."""

    links: Mapping[str, Link] = field(default_factory=dict)
    accountless: Mapping[str, str] = field(default_factory=dict)
    """The address at which someone who is not active was found to have no account."""
    unknown_writes: Mapping[str, Write] = field(default_factory=dict)
    """The writes whose outcome could not be found out."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """The email of an account that `adopt` thought might be this person's."""
    different_people: frozenset[tuple[str, str]] = frozenset()
    """Each pair of an HR id and the id of an account that a human has said is not that person's."""
    steps: tuple[ManualStep, ...] = ()
    baseline: Baseline | None = None
    people: Mapping[str, PersonBaseline] = field(default_factory=dict)
    roster_names: Mapping[str, Identity] = field(default_factory=dict)
    """The name and email that the roster had for each person who has no account."""
    open_items: Mapping[ItemKey, OpenItem] = field(default_factory=dict)
    untied: tuple[Untied, ...] = ()
    last_event: datetime | None = None
    missed: MissedRuns = field(default_factory=MissedRuns)
    unreadable_events: tuple[UnreadableEvent, ...] = ()
    decisions: tuple[Decision, ...] = ()
    """Every decision, whether or not it is still in force."""
    deliveries: Deliveries = field(default_factory=dict)
    files: tuple[FileComparison, ...] = ()
    """How tonight's files differ from the stored ones. Only a nightly plan has these."""

    @cached_property
    def holds(self) -> dict[str, Held]:
        """Returns, by HR id, the problems for which the last run held back each person's changes.

        Rows without an HR id are left out.
        """
        holds = {}
        for item in self.open_items.values():
            problem = item.problem
            if isinstance(problem, Held) and problem.who.id:
                holds[problem.who.id] = problem
        return holds

    @cached_property
    def held_ids(self) -> set[str]:
        """Returns the HR ids of the people whom the last run left unchanged because of a problem.

        Someone who only waits for a human to make a change on the platform is not included.
        """
        return {id for id, held in self.holds.items() if held.stops_all_changes}

    def recent_events(self, kind: type[P], today: date) -> list[P]:
        """Returns the one-off concerns of this class that are still shown, and not acknowledged."""
        return [
            item.problem
            for item in self.open_items.values()
            if isinstance(item.problem, kind) and item.until and today <= item.until
            if not item.acknowledged
        ]
