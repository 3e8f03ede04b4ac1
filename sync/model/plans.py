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
from sync.model.concerns import Concern
from sync.model.holds import Cause, Hold, Problem
from sync.model.people import Assigned
from sync.model.training import Tie
from sync.text import command, listed, quoted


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

    def instructions(self) -> str:
        """The change in words, for a human to carry out."""
        parts = []
        for name in self.fields:
            old, new = (self.before or self.after).value(name), self.after.value(name)
            if name == "status":
                parts.append(f"{self.action} the account")
            else:
                parts.append(f"change {name} from {quoted(str(old))} to {quoted(str(new))}")
        parts += [f"remove {item.content}" for item in self.remove]
        parts += [f"reset their progress in {item.content}" for item in self.reenroll]
        return listed(parts, most=50)

    def as_manual_step(self) -> Problem:
        email = (self.before or self.after).profile.email
        return Problem(
            Cause.MANUAL_STEP,
            f"for {email}, {self.instructions()}.",
            f"See to it on the platform, then run `{command('done', self.person)}`.",
        )

    def held(self, problem: Problem) -> Hold:
        return problem.hold(self.person, self.name, self.rows)

    def blocked_by(self, holder: Account) -> Problem:
        """The hold for when another account has the address that this change needs."""
        profile = holder.profile
        which = "an account" if holder.active else "a deactivated account"
        id = f" (id {profile.external_id})" if profile.external_id else ""
        return Problem(
            Cause.ADDRESS_TAKEN,
            f"{self.after.profile.email} is on {which} in the name of {quoted(profile.name)}{id}.",
            "Change that account's email on the platform, or this person's in HR. If that account "
            f"is the one for this person, run `{command('link', self.person, holder.id)}`.",
        )

    def not_released(self) -> Problem:
        return Problem(
            Cause.ADDRESS_TAKEN,
            f"{self.after.profile.email} is still the email of id {self.waits_for}, whose "
            "account has to get its new address first.",
            f"Settle id {self.waits_for}, and this follows in the same run.",
        )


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
class Alarm:
    """A guard that the plan trips."""

    guard: str
    count: int
    limit: str
    message: str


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


@dataclass(frozen=True, slots=True)
class Plan:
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
