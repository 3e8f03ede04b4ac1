"""The values for a plan and its outcome. Their fields are also the format of a saved plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum

from sync.errors import ExitCode
from sync.model.accounts import Account, Platform
from sync.model.baseline import Baseline, PersonBaseline
from sync.model.decisions import Identity
from sync.model.digests import Routing
from sync.model.exports import FileUpdate
from sync.model.people import Assigned
from sync.model.problems.guards import GuardProblem
from sync.model.problems.holds.accounts import (
    EmailNotReleased,
    EmailTaken,
    FieldEdit,
    ManualStepNeeded,
)
from sync.model.problems.holds.held import Held, HoldReason, OtherAccount
from sync.model.problems.problem import RowPlace, Who
from sync.model.problems.warnings import WarningProblem
from sync.model.training import Tie
from sync.model.views import Alarm, Concern, Hold


class Action(StrEnum):
    """The label under which a change to a person is listed, named for the main thing it does."""

    DEACTIVATE = "deactivate"
    REACTIVATE = "reactivate"
    LINK = "link"
    UPDATE = "update"
    CONTENT = "content"
    CREATE = "create"


@dataclass(frozen=True, slots=True)
class Change:
    """Everything that a plan is to do to one person's account and enrolments."""

    person: str
    """The person's HR id."""
    rows: tuple[int, ...]
    before: Account | None
    """The account as it is now. It is `None` if the account is to be created."""
    after: Account
    why: str
    enroll: tuple[Assigned, ...] = ()
    remove: tuple[Assigned, ...] = ()
    reenroll: tuple[Assigned, ...] = ()
    links: bool = False
    """Whether the account already exists, and the state has yet to link it to this person."""
    replaces: str = ""
    """The HR id to which the state links the account until this change is made."""
    by_hand: tuple[str, ...] = ()
    """The fields in which this change overwrites an edit that was made on the platform."""
    waits_for: str = ""
    """The HR id of the person whose account has to give up the email before this change is made."""

    @property
    def name(self) -> str:
        return self.after.profile.name

    @property
    def fields(self) -> tuple[str, ...]:
        """Returns the names of the fields that change on an existing account, `status` included."""
        return self.before.differences(self.after) if self.before else ()

    @property
    def action(self) -> Action:
        if self.before is None:
            return Action.CREATE
        if self.before.active != self.after.active:
            return Action.REACTIVATE if self.after.active else Action.DEACTIVATE
        if self.links:
            return Action.LINK
        return Action.UPDATE if self.fields else Action.CONTENT

    @property
    def is_empty(self) -> bool:
        """Whether the change does nothing: it creates, edits, enrols, removes and resets nothing.

        A change that only records in the state whose an existing account is does not count as
        empty.
        """
        if self.before is None:
            return False
        changes_content = self.enroll or self.remove or self.reenroll
        return not (self.fields or changes_content or self.links)

    @property
    def who(self) -> Who:
        """Returns the HR id and name of the person whom this change is for, for use in messages."""
        return Who(id=self.person, name=self.name)

    def held(self, reason: HoldReason) -> Held:
        """Returns a hold, which records that this change is not made because of `reason`."""
        rows = tuple(RowPlace(number) for number in self.rows)
        return Held(who=self.who, rows=rows, reasons=(reason,))

    def as_manual_step(self) -> ManualStepNeeded:
        """Returns this change as instructions for a human to carry out by hand on the platform."""
        before = self.before or self.after
        edits = tuple(
            FieldEdit(field=name, old=str(before.value(name)), new=str(self.after.value(name)))
            for name in self.fields
            if name != "status"
        )
        return ManualStepNeeded(
            person=self.person,
            email=before.profile.email,
            opens=self.after.active if "status" in self.fields else None,
            edits=edits,
            remove=tuple(item.content for item in self.remove),
            reset=tuple(item.content for item in self.reenroll),
        )

    def blocked_by(self, holder: Account) -> EmailTaken:
        """Returns the problem that the email which this change needs is on the account `holder`."""
        return EmailTaken(
            person=self.person,
            email=self.after.profile.email,
            holder=OtherAccount.of(holder),
            holder_hr_id=holder.profile.external_id,
        )

    def not_released(self) -> EmailNotReleased:
        """Returns the problem that another person's account still has the email this change needs.

        That account was to get a new email first, and its change was not made.
        """
        return EmailNotReleased(email=self.after.profile.email, holder=self.waits_for)


@dataclass(frozen=True, slots=True)
class Totals:
    """The numbers of accounts and enrolments that a set of changes affects, by kind of change.

    `enroll`, `remove` and `reenroll` count courses and learning paths. The other fields count
    people, and each person is counted once, under the main action of their change.
    """

    create: int
    update: int
    link: int
    reactivate: int
    deactivate: int
    enroll: int
    remove: int
    reenroll: int

    @classmethod
    def of(cls, changes: Iterable[Change]) -> Totals:
        changes = list(changes)
        people = Counter(change.action for change in changes)
        return cls(
            create=people[Action.CREATE],
            update=people[Action.UPDATE],
            link=people[Action.LINK],
            reactivate=people[Action.REACTIVATE],
            deactivate=people[Action.DEACTIVATE],
            enroll=sum(len(change.enroll) for change in changes),
            remove=sum(len(change.remove) for change in changes),
            reenroll=sum(len(change.reenroll) for change in changes),
        )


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


class Verdict(StrEnum):
    """The ways in which applying one change can end."""

    DONE = "done"
    ALREADY_DONE = "already_done"
    HELD = "held"
    FAILED = "failed"
    UNFINISHED = "unfinished"
    """The run ended before the change was complete."""


@dataclass(frozen=True, slots=True)
class Result:
    """How applying one change ended."""

    change: Change
    verdict: Verdict
    hold: Hold | None = None
    error: str = ""


@dataclass(frozen=True, slots=True)
class Outcome:
    """What came of applying a plan."""

    plan: Plan
    run: int
    """The run's number in the state."""
    results: tuple[Result, ...]
    exit_code: ExitCode
    stopped: str = ""
    """Why the run ended early, if it did."""
    saved_plan: str = ""
    """Where the plan was saved, if it changes or holds anything."""
    report: str = ""
    """The path of the HTML page that was written beside the saved plan."""
    routing: Routing | None = field(default=None, repr=False)
    """Whom the digests tell of each problem. Only a `run` that no guard stopped has this."""

    def having(self, verdict: Verdict) -> tuple[Result, ...]:
        """Returns the results that have the given verdict."""
        return tuple(result for result in self.results if result.verdict is verdict)

    @property
    def totals(self) -> Totals:
        """Returns the totals of the changes that this run made."""
        return Totals.of(result.change for result in self.having(Verdict.DONE))

    @property
    def concerns(self) -> tuple[Concern, ...]:
        return self.plan.concerns

    @property
    def finished(self) -> bool:
        """Whether the run reached its plan's end, even if some changes were skipped or failed."""
        return self.exit_code in (ExitCode.OK, ExitCode.ATTENTION) and not self.stopped

    @property
    def holds(self) -> tuple[Hold, ...]:
        """Returns a record for each person whose change was held back for a human to look at.

        Those that planning found come first, and then those that arose while the plan was applied.
        """
        return self.plan.holds + tuple(result.hold for result in self.results if result.hold)
