"""What a plan is to do to each person. These fields are part of the format of a saved plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from sync.model.accounts import Account
from sync.model.people import Assigned
from sync.model.problems.holds.accounts import (
    EmailNotReleased,
    EmailTaken,
    FieldEdit,
    ManualStepNeeded,
)
from sync.model.problems.holds.held import Held, HoldReason, OtherAccount
from sync.model.problems.problem import RowPlace, Who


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
