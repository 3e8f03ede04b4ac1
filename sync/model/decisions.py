"""What a human has decided, such as that someone need not take a course."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from sync.model.accounts import Account, Content, Link
from sync.model.problems.problem import Who
from sync.model.profiles import Profile

DAYS_ACKNOWLEDGED = 30
"""How many days an acknowledgement lasts, unless it is given a date."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Identity:
    """The details by which a person is recognised, since an HR id alone may be given out again."""

    id: str
    """The person's HR id."""
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    account: str = ""
    """The id of the person's account. It is blank if no account is surely theirs."""

    @classmethod
    def of(cls, id: str, profile: Profile, account: str = "") -> Identity:
        """Returns the identity of the person who has this HR id, profile and account id."""
        return cls(
            id=id,
            first_name=profile.first_name,
            last_name=profile.last_name,
            email=profile.email,
            account=account,
        )

    @classmethod
    def named(cls, who: Who) -> Identity:
        """Returns the identity of someone of whom only the HR id and the full name are known."""
        first_name, _, last_name = who.name.partition(" ")
        return cls(id=who.id, first_name=first_name, last_name=last_name)

    @property
    def profile(self) -> Profile:
        return Profile(
            first_name=self.first_name,
            last_name=self.last_name,
            email=self.email,
            external_id=self.id,
        )

    @property
    def lookup_keys(self) -> tuple[str, ...]:
        """Returns the HR id, the lower-case email and the account's id, less any that is blank."""
        return tuple(key for key in (self.id, self.email.lower(), self.account) if key)

    @property
    def who(self) -> Who:
        return Who(id=self.id, name=self.profile.name)

    def __str__(self) -> str:
        return str(self.who)


class DecisionKind(StrEnum):
    """The kinds of decision, each named after the command that records it."""

    ACKNOWLEDGE = "acknowledge"
    """The administrator knows of some holds or concerns, and need not be told of them."""
    EXEMPT = "exempt"
    """A person need not take some content."""
    EXTEND = "extend"
    """A person has a later deadline for some content."""
    UNLINK = "unlink"
    """An account was linked to the wrong person."""
    WITHDRAW = "withdraw"
    """A completion was a mistake, and counts for nothing."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Cancellation:
    """The record that a decision was taken back."""

    day: date
    """The first day on which the decision is not in force."""
    author: str
    replaced_by: int | None = None
    """The number of the later decision that took its place, if that is how it was taken back."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """Something that a human has decided. It is kept for good, even once it is over."""

    number: int = 0
    """The number by which commands name the decision. It is 0 until the decision is stored."""
    kind: DecisionKind
    author: str
    """Who ran the command, as `user@host`. It is blank if an earlier release recorded it."""
    day: date
    """The first day on which the decision is in force."""
    until: date | None = None
    """The last day on which it is in force. It is `None` if only cancelling ends it."""
    note: str = ""
    """The author's own text, which must be shown as text and nothing else."""
    cancelled: Cancellation | None = None
    known_as: tuple[Identity, ...] = ()
    """Each identity that the person has had since the decision was made, with the latest last.

    It is empty for an acknowledgement of a whole kind of problem.
    """
    problems: tuple[str, ...] = ()
    """The kinds of the holds and concerns that were acknowledged."""
    content: Content | None = None
    """The course or learning path of an exemption, an extension or a withdrawn completion."""
    completed: date | None = None
    """The day of the withdrawn completion."""
    link: Link | None = None
    """What the state knew of the unlinked account."""

    @property
    def person(self) -> Identity | None:
        """Returns the person whom the decision is about, as they were last known, if it has one."""
        return self.known_as[-1] if self.known_as else None

    @property
    def account(self) -> Account | None:
        """Returns the account that was unlinked, or `None` for any other kind of decision."""
        return self.link.account if self.link else None

    def stands_on(self, day: date) -> bool:
        """Whether the decision had been made by the end of a day, and had not been taken back."""
        return self.day <= day and not (self.cancelled and self.cancelled.day <= day)

    def has_run_out(self, day: date) -> bool:
        """Whether the decision's last day is before `day`."""
        return self.until is not None and self.until < day

    def is_in_force(self, today: date) -> bool:
        """Whether the decision is in force now, whatever the clock said when it was recorded."""
        return not (self.cancelled or self.has_run_out(today))
