"""The platform's side: accounts, content, and what the state remembers of them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from sync.model.bulk import bulk_value
from sync.model.profiles import Profile, Value
from sync.text import id_key


@bulk_value
class Account:
    id: str
    """The platform's opaque id. Blank on an account that is yet to be created."""
    active: bool
    profile: Profile

    def differences(self, other: Account) -> tuple[str, ...]:
        status = ("status",) if self.active != other.active else ()
        return status + self.profile.differences(other.profile)

    def taking(self, names: Collection[str], source: Account) -> Account:
        """With the values that `source` has in the fields that `differences` named."""
        profile = self.profile.taking((name for name in names if name != "status"), source.profile)
        return Account(self.id, (source if "status" in names else self).active, profile)

    def value(self, name: str) -> Value:
        """The value of a field that `differences` named."""
        if name == "status":
            return "active" if self.active else "inactive"
        return self.profile.value(name)


class Rewrite(NamedTuple):
    """A value that the platform keeps in a form of its own."""

    field: str
    sent: str
    kept: str


@dataclass(frozen=True, slots=True)
class OtherClient:
    """The address is in use, on an account of another of the platform's clients."""


@dataclass(frozen=True, slots=True)
class Unanswered:
    """A read that got no usable answer."""

    reason: str
    refused: bool = False
    """The platform did answer, with a no that it would repeat."""


@dataclass(frozen=True, slots=True)
class LiveReads:
    """What was read live. `None` means that the platform has no such account."""

    by_id: Mapping[str, Account | Unanswered | None] = field(default_factory=dict)
    by_address: Mapping[str, Account | OtherClient | Unanswered | None] = field(
        default_factory=dict
    )


class ContentKind(StrEnum):
    COURSE = "course"
    PATH = "path"


@dataclass(frozen=True, slots=True, order=True)
class Content:
    id: str
    kind: ContentKind = field(compare=False)
    sku: str = field(compare=False)
    name: str = field(compare=False)

    @property
    def key(self) -> str:
        """What completions call it."""
        return (self.sku or self.id).lower()

    def __str__(self) -> str:
        return f"{self.name} ({self.sku})" if self.sku not in ("", self.name) else self.name


@dataclass(frozen=True, slots=True)
class Catalog:
    """The ids that the platform gave this client."""

    files: str
    """How messages name it."""
    client: str
    locations: Mapping[str, str]
    """Names by id."""
    content: tuple[Content, ...]
    roles: tuple[str, ...] = ()
    open_ended: bool = False
    """The platform lists no content, so any word is taken for an id."""
    any_location: bool = False
    """It stands in for a missing one, so any name is taken for a location's id."""


REHEARSAL = "sandbox"
"""The URL and the client of the platform that `--sandbox` stands in."""


@dataclass(frozen=True, slots=True)
class Platform:
    """What a state or a plan is bound to, so that test and production are never mixed."""

    type: str
    url: str
    client: str

    def is_same(self, other: Platform) -> bool:
        ours, theirs = ((it.type, it.url, id_key(it.client)) for it in (self, other))
        return ours == theirs

    @property
    def is_rehearsal(self) -> bool:
        return self.url == REHEARSAL

    def __str__(self) -> str:
        if self.is_rehearsal:
            return f"a rehearsal of {self.type} (--sandbox)"
        return f"{self.type} at {self.url}" + (f" (client {self.client})" if self.client else "")


class Verb(StrEnum):
    CREATE = "create"
    UPDATE = "update"
    DEACTIVATE = "deactivate"
    ENROLL = "enroll"
    REMOVE = "remove"
    REENROLL = "reenroll"


@dataclass(frozen=True, slots=True)
class Write:
    """One request that changes the platform."""

    verb: Verb
    account: Account
    """The account as it should be afterwards."""
    content: tuple[Content, ...] = ()
    before: Account | None = field(default=None, compare=False)
    """For an update: the account as it was read."""

    @property
    def readable(self) -> bool:
        """Whether reading the account tells if this write took effect. Enrolments never show."""
        return self.verb in (Verb.CREATE, Verb.UPDATE, Verb.DEACTIVATE)

    def shown_by(self, account: Account) -> bool:
        """Whether `account` looks as it would after this write."""
        if self.verb is not Verb.CREATE and id_key(account.id) != id_key(self.account.id):
            return False
        if self.verb is Verb.DEACTIVATE:
            return not account.active
        if self.verb is Verb.CREATE:
            return account.active and not self.account.profile.unmet_by(account.profile)
        return not self.readable or not self.account.differences(account)


UNMATCHED = "account:"
"""Before an account's id, it stands in for the HR id of someone whom no roster knows."""


@bulk_value
class Link:
    """One person's account, as it was last seen."""

    account: Account
    enrolled: frozenset[Content] = frozenset()
    unsure: frozenset[Content] = frozenset()
    """Content whose enrolment or removal was sent and never confirmed."""
    pinned: frozenset[Content] = frozenset()
    created: bool = False
    """This tool made the account, and so knows all its enrolments but those made by hand."""
    linked_at: float = 0
    read_at: float = 0
    absent_since: date | None = None
    vouched: bool = False
    """A human has said that this account is this person's, whatever its name."""
    contested: bool = False
    """The platform refused the person's new address as taken."""
    edited: tuple[str, ...] = ()
    """Fields that were changed by hand while the person was not active."""

    def absence_began(self, today: date) -> date | None:
        """Returns the day since which the person has been missing from the roster, if they are."""
        # A day in the future was stored under a wrong clock, and would keep the account open.
        return self.absent_since if self.absent_since and self.absent_since <= today else None
