"""What is to be done, and what came of it. These fields are the saved plan's format."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import StrEnum

from sync.errors import ExitCode
from sync.model.accounts import Account, Platform
from sync.model.baseline import Baseline, PersonBaseline
from sync.model.people import Assigned
from sync.model.problems.guards import GuardProblem
from sync.model.problems.holds.accounts import (
    EmailNotReleased,
    EmailTaken,
    FieldEdit,
    ManualStepNeeded,
    OtherAccount,
)
from sync.model.problems.holds.held import Held, HoldReason
from sync.model.problems.problem import RowPlace, Who
from sync.model.problems.warnings import WarningProblem
from sync.model.training import Tie
from sync.model.views import Alarm, Concern, Hold


class Action(StrEnum):
    """The most important thing that a change does."""

    DEACTIVATE = "deactivate"
    REACTIVATE = "reactivate"
    LINK = "link"
    UPDATE = "update"
    CONTENT = "content"
    CREATE = "create"


@dataclass(frozen=True, slots=True)
class Change:
    """Everything that is to happen to one person."""

    person: str
    rows: tuple[int, ...]
    before: Account | None
    after: Account
    why: str
    enroll: tuple[Assigned, ...] = ()
    remove: tuple[Assigned, ...] = ()
    reenroll: tuple[Assigned, ...] = ()
    links: bool = False
    """The account exists, and the state is yet to map this person to it."""
    replaces: str = ""
    """The id that the state maps to the account until then."""
    by_hand: tuple[str, ...] = ()
    """The fields in which this overwrites a change made on the platform."""
    waits_for: str = ""
    """The person who has to give up the address first."""

    @property
    def name(self) -> str:
        return self.after.profile.name

    @property
    def fields(self) -> tuple[str, ...]:
        """The fields that change on an existing account."""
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
        content = self.enroll or self.remove or self.reenroll
        return self.before is not None and not (self.fields or content or self.links)

    @property
    def who(self) -> Who:
        """Returns the few facts by which a problem names the person whom this change is for."""
        return Who(id=self.person, name=self.name)

    def held(self, reason: HoldReason) -> Held:
        """Returns the hold that takes the place of this change, for the given reason."""
        rows = tuple(RowPlace(number) for number in self.rows)
        return Held(who=self.who, rows=rows, reasons=(reason,))

    def as_manual_step(self) -> ManualStepNeeded:
        """Returns the reason for a hold that asks a human to make this change on the platform."""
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
        """Returns the reason to hold this change when another account has the email it needs."""
        return EmailTaken(
            person=self.person,
            email=self.after.profile.email,
            holder=OtherAccount.of(holder),
            holder_hr_id=holder.profile.external_id,
        )

    def not_released(self) -> EmailNotReleased:
        """Returns the reason to hold this change when the change that it waits for is not made."""
        return EmailNotReleased(email=self.after.profile.email, holder=self.waits_for)


@dataclass(frozen=True, slots=True)
class Totals:
    """The first five count people, each under one action; the last three count enrolments."""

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
        count: Counter[str] = Counter()
        for change in changes:
            count[change.action] += 1
            count["enroll"] += len(change.enroll)
            count["remove"] += len(change.remove)
            count["reenroll"] += len(change.reenroll)
        return cls(*(count[name] for name in cls.__match_args__))


@dataclass(frozen=True, slots=True)
class Rechecked:
    """The accounts that were found just as the state has them. They are read oldest first."""

    read_at: float
    account: str
    """With `read_at`, the last of them in that order."""
    but: tuple[str, ...]
    """The accounts before it that are not among them."""


@dataclass(frozen=True, slots=True)
class Findings:
    """What planning learnt that the state should keep. Planning itself stores nothing."""

    confirmed: tuple[Account, ...] = ()
    """Read live, in need of no change, and not covered by `rechecked`."""
    gone: tuple[str, ...] = ()
    """Ids of accounts that the platform no longer has."""
    accountless: Mapping[str, str] = field(default_factory=dict)
    absent: tuple[str, ...] = ()
    """People whose `absence_grace_days` start now."""
    returned: tuple[str, ...] = ()
    doubts: Mapping[str, str] | None = None
    """From `adopt`, in place of those that the state has."""
    steps: tuple[Change, ...] = ()
    """The manual steps that the plan's holds ask for."""
    steps_ended: tuple[str, ...] = ()
    """People whose earlier manual step is dropped, for the one in `steps` if there is any."""
    edited: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By account id, what `Link.edited` becomes."""
    baseline: Baseline | None = None
    """From a plan of everyone."""
    people: Mapping[str, PersonBaseline | None] = field(default_factory=dict)
    """The baselines that have changed. `None` is for someone who can be forgotten."""
    stakes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By id, sentences on what a person's hold leaves undone."""
    ties: tuple[Tie, ...] = ()
    acknowledged: tuple[Concern, ...] = ()
    """The concerns that still stand, and that `done` has silenced."""
    rechecked: Rechecked | None = None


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
    """It is a nightly plan of a full roster."""
    undoes: int | None = None
    """The number of the run that this plan reverses."""
    files: tuple[str, ...] = ()
    """All that were read for the roster, of which `roster` is the first."""
    last_run: int | None = None
    last_completion: int | None = None
    """The highest numbers in the state. What came later is told by these, and not by a clock."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """A plan as planning leaves it, with its problems still as facts and no concerns yet.

    `sync.wording.views.as_plan` makes a `Plan` of it, and the fields that both have are the same.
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

    @property
    def changes_and_steps(self) -> tuple[Change, ...]:
        """Returns every change that is wanted, whether the platform or a human is to make it."""
        return *self.changes, *self.findings.steps

    @property
    def closed_for_absence(self) -> set[str]:
        """Returns the HR ids of those who are deactivated for having no row on the roster."""
        return {
            change.person
            for change in self.changes_and_steps
            if change.action is Action.DEACTIVATE and not change.rows
        }

    @property
    def held_ids(self) -> set[str]:
        """Returns the HR ids of those who are held for any reason other than a manual step."""
        return {held.who.id for held in self.holds if held.who.id and held.stops_all_changes}

    def trips(self, guard: str) -> bool:
        """Whether the draft trips the guard of that name."""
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
    requests: int
    """How many `apply` makes, if nothing fails."""
    locations: Mapping[str, str]
    """Names by id."""
    findings: Findings
    unmatched: tuple[Account, ...] = ()
    """From `adopt`: open accounts that are nobody's on the roster."""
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
    DONE = "done"
    ALREADY_DONE = "already_done"
    HELD = "held"
    FAILED = "failed"
    UNFINISHED = "unfinished"
    """The run ended first."""


@dataclass(frozen=True, slots=True)
class Result:
    change: Change
    verdict: Verdict
    hold: Hold | None = None
    error: str = ""


@dataclass(frozen=True, slots=True)
class Outcome:
    plan: Plan
    run: int
    """Its number in the state."""
    results: tuple[Result, ...]
    exit_code: ExitCode
    stopped: str = ""
    """Why the run ended early, if it did."""
    saved_plan: str = ""
    """Where the plan was saved, if it changes or holds anything."""
    report: str = ""
    """The page beside it."""

    def having(self, verdict: Verdict) -> tuple[Result, ...]:
        return tuple(result for result in self.results if result.verdict is verdict)

    @property
    def totals(self) -> Totals:
        """Of what this run did."""
        return Totals.of(result.change for result in self.having(Verdict.DONE))

    @property
    def concerns(self) -> tuple[Concern, ...]:
        return self.plan.concerns

    @property
    def finished(self) -> bool:
        """Whether every change had its turn."""
        return self.exit_code in (ExitCode.OK, ExitCode.ATTENTION) and not self.stopped

    @property
    def holds(self) -> tuple[Hold, ...]:
        return self.plan.holds + tuple(result.hold for result in self.results if result.hold)
