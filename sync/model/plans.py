"""A plan, with where it came from and what it found. These fields are a saved plan's format."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from sync.errors import ExitCode
from sync.model.accounts import Account, Platform
from sync.model.baseline import Baseline, PersonBaseline
from sync.model.changes import Action, Change, Totals
from sync.model.decisions import Identity
from sync.model.exports import FileUpdate
from sync.model.problems.guards import GuardProblem
from sync.model.problems.holds.held import Held
from sync.model.problems.problem import RowPlace, Who
from sync.model.problems.warnings import WarningProblem
from sync.model.training import Tie
from sync.model.views import Alarm, Concern, Hold


@dataclass(frozen=True, slots=True)
class Rechecked:
    """The accounts that planning read from the platform and found to match the state's copy.

    They are given as a range, and not listed one by one. With the state's accounts sorted by when
    they were last read and then by id, the range runs from the first account up to and including
    `account`. The accounts in `but` are excepted.
    """

    read_at: float
    """When the last account in the range had last been read, before this plan."""
    account: str
    """The id of the last account in the range."""
    but: tuple[str, ...]
    """The ids of the accounts that lie within the range and do not count as rechecked."""


@dataclass(frozen=True, slots=True)
class Findings:
    """What planning found out, such as which accounts are gone, for the state to store later.

    Planning itself stores nothing. These values are stored when the plan is applied.
    """

    confirmed: tuple[Account, ...] = ()
    """The accounts that were read live, need no change, and are not covered by `rechecked`."""
    gone: tuple[str, ...] = ()
    """The ids of the accounts that the platform no longer has."""
    accountless: Mapping[str, str] = field(default_factory=dict)
    """By HR id, the email at which someone who is not active was found to have no account."""
    absent: tuple[str, ...] = ()
    """The HR ids of the people whose `absence_grace_days` start now."""
    returned: tuple[str, ...] = ()
    """The HR ids of the people who were absent and are on the roster again."""
    doubts: Mapping[str, str] | None = None
    """The doubts that `adopt` found, which replace `Stored.doubts`. `None` leaves that as it is."""
    steps: tuple[Change, ...] = ()
    """The manual steps that the plan's holds ask for."""
    steps_ended: tuple[str, ...] = ()
    """The HR ids of the people whose earlier manual step is dropped, or replaced from `steps`."""
    edited: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The new value of `Link.edited`, by account id."""
    baseline: Baseline | None = None
    """The new baseline. Only a plan of the whole roster has one."""
    people: Mapping[str, PersonBaseline | None] = field(default_factory=dict)
    """The baselines that have changed, by HR id. `None` means that the person can be forgotten."""
    stakes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By HR id, the sentences that say what a person's hold leaves undone."""
    ties: tuple[Tie, ...] = ()
    acknowledged: tuple[Concern, ...] = ()
    """The concerns that still stand, and that a human has acknowledged."""
    rechecked: Rechecked | None = None
    files: tuple[FileUpdate, ...] = ()
    """How each exported file has changed. Only a plan of the whole roster has these."""
    names: tuple[Identity, ...] = ()
    """The roster's name and email for each person who is held, or is left without an account."""


@dataclass(frozen=True, slots=True)
class Origin:
    """When a plan was made, from what, and for which platform and state."""

    id: str
    made_at: datetime
    today: date
    platform: Platform
    state: str | None
    """The state's id, or `None` if there was no state yet."""
    roster: str
    roster_sha256: str
    command: str = "plan"
    everyone: bool = False
    """Whether the plan is a nightly plan of the whole roster."""
    undoes: int | None = None
    """The number of the run that this plan reverses."""
    files: tuple[str, ...] = ()
    """All the files that were read for the roster. The first of these files is `roster`."""
    last_run: int | None = None
    """The number of the state's latest run. Later runs are told by number, and not by the clock."""
    last_completion: int | None = None
    """The number of the state's latest completion, by which later completions are told."""
    decisions: tuple[int, ...] = ()
    """The numbers of the decisions that were in force, apart from acknowledgements."""

    @property
    def is_on_request(self) -> bool:
        """Whether a human chose the plan's enrolments, removals and resets, and not the rules."""
        return self.command == "content"


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """A plan at an intermediate stage, in which its problems are still data without messages.

    It also lacks the concerns, which are risks that stop nothing, such as overdue training.
    `sync.wording.views.as_plan` adds both and returns a `Plan`. A field that both classes have
    means the same in each.
    """

    origin: Origin
    changes: tuple[Change, ...]
    holds: tuple[Held, ...]
    guards: tuple[GuardProblem, ...]
    warnings: tuple[WarningProblem, ...]
    people: int
    managed: int
    read_live: int
    requests: int
    locations: Mapping[str, str]
    findings: Findings
    unmatched: tuple[Account, ...] = ()
    kept_open: Mapping[str, RowPlace] = field(default_factory=dict)
    """For each leaver who is not deactivated, by HR id, the held row that may be theirs."""
    resets_waiting: tuple[Who, ...] = ()
    """The people whose progress is due to be reset, and is not, as completions may be missing."""

    @property
    def changes_and_steps(self) -> tuple[Change, ...]:
        """Returns every change that is wanted, whether the platform or a human is to make it."""
        return *self.changes, *self.findings.steps

    @property
    def closed_for_absence(self) -> set[str]:
        """Returns the HR ids of the people who are to be deactivated because no row lists them."""
        return {
            change.person
            for change in self.changes_and_steps
            if change.action is Action.DEACTIVATE and not change.rows
        }

    @property
    def held_ids(self) -> set[str]:
        """Returns the HR ids of the people whom this plan leaves unchanged because of a problem.

        Someone who only waits for a human to make a change on the platform is not included.
        """
        return {held.who.id for held in self.holds if held.who.id and held.stops_all_changes}

    def trips(self, guard: str) -> bool:
        """Whether this plan exceeds the safety limit named `guard`, such as `max_deactivations`."""
        return any(problem.guard == guard for problem in self.guards)


@dataclass(frozen=True, slots=True)
class Plan:
    """Everything that is to change on the platform, and everything that a human should look at."""

    origin: Origin
    changes: tuple[Change, ...]
    holds: tuple[Hold, ...]
    alarms: tuple[Alarm, ...]
    warnings: tuple[str, ...]
    people: int
    """How many people the roster has."""
    managed: int
    """How many active accounts are under management."""
    read_live: int
    """How many accounts were read from the platform to make the plan."""
    requests: int
    """How many requests `apply` makes, if nothing fails."""
    locations: Mapping[str, str]
    """The name of each location, by its id."""
    findings: Findings
    unmatched: tuple[Account, ...] = ()
    """The open accounts that `adopt` could not match to anyone on the roster."""
    concerns: tuple[Concern, ...] = ()

    @property
    def totals(self) -> Totals:
        return Totals.of(self.changes)

    @property
    def exit_code(self) -> ExitCode:
        if self.alarms:
            return ExitCode.GUARD
        return ExitCode.ATTENTION if self.holds else ExitCode.OK
