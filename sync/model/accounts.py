"""The values for a platform's accounts and content, and for what the state remembers of them."""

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
    """A user on the platform."""

    id: str
    """The platform's opaque id. It is blank on an account that is yet to be created."""
    active: bool
    profile: Profile

    def differences(self, other: Account) -> tuple[str, ...]:
        """Returns the names of the fields in which two accounts differ, counting `status` too."""
        status = ("status",) if self.active != other.active else ()
        return status + self.profile.differences(other.profile)

    def taking(self, names: Collection[str], source: Account) -> Account:
        """Returns this account with the named fields, `status` too, copied from `source`."""
        profile_fields = [name for name in names if name != "status"]
        return Account(
            id=self.id,
            active=source.active if "status" in names else self.active,
            profile=self.profile.taking(profile_fields, source.profile),
        )

    def value(self, name: str) -> Value:
        """Returns the value of a profile field, or "active" or "inactive" for `status`."""
        if name == "status":
            return "active" if self.active else "inactive"
        return self.profile.value(name)


class Rewrite(NamedTuple):
    """A field's value as it was sent to the platform, and the altered form that the platform kept.

    For example, a platform may cut a long name short.
    """

    field: str
    sent: str
    kept: str


@dataclass(frozen=True, slots=True)
class OtherClient:
    """The result of looking up an email that is in use by another customer of the platform."""


@dataclass(frozen=True, slots=True)
class Unanswered:
    """The result of a request to read an account, when the platform gave no usable answer."""

    reason: str
    refused: bool = False
    """Whether the platform did answer, with a refusal that it would give again if asked."""


@dataclass(frozen=True, slots=True)
class LiveReads:
    """The results of looking accounts up on the platform, by account id and by lower-case email.

    A result of `None` means that the platform has no such account.
    """

    by_id: Mapping[str, Account | Unanswered | None] = field(default_factory=dict)
    by_address: Mapping[str, Account | OtherClient | Unanswered | None] = field(
        default_factory=dict
    )
    watched: Mapping[str, Account | OtherClient | Unanswered | None] = field(default_factory=dict)
    """The accounts that were read only to see if someone has closed them, by id or else email."""


class ContentKind(StrEnum):
    COURSE = "course"
    PATH = "path"


@dataclass(frozen=True, slots=True, order=True)
class Content:
    """A course or a learning path. Values of this class are compared by their ids alone."""

    id: str
    kind: ContentKind = field(compare=False)
    sku: str = field(compare=False)
    name: str = field(compare=False)

    @property
    def key(self) -> str:
        """Returns the name that completions use for this content: its SKU or id, in lower case."""
        return (self.sku or self.id).lower()

    def __str__(self) -> str:
        return f"{self.name} ({self.sku})" if self.sku not in ("", self.name) else self.name


@dataclass(frozen=True, slots=True)
class Catalog:
    """The locations, content and roles that the platform has for this client, with their ids."""

    files: str
    """The words by which messages refer to the catalog, such as the names of its files."""
    client: str
    """The platform's id for this client. It is blank if the platform has no such id."""
    locations: Mapping[str, str]
    """The name of each location, by its id."""
    content: tuple[Content, ...]
    roles: tuple[str, ...] = ()
    open_ended: bool = False
    """Whether any word is accepted as a content id, because the platform lists no content."""
    any_location: bool = False
    """Whether any name is accepted as a location's id, because a rehearsal made this catalog up."""

    @property
    def content_names(self) -> dict[str, str]:
        """Returns the name of each course and learning path, under both its key and its id."""
        return {key: str(each) for each in self.content for key in (each.key, each.id)}


REHEARSAL = "sandbox"
"""The value that stands for the platform's URL and client in a rehearsal with `--sandbox`."""


@dataclass(frozen=True, slots=True)
class Platform:
    """The identity of a platform: its type, its URL and our client id on it.

    A state and a plan each record this, so that one made for a test platform is never used on
    production.
    """

    type: str
    url: str
    client: str

    def is_same(self, other: Platform) -> bool:
        """Whether both values name one platform and client, however the client's id is spelled."""
        return (
            self.type == other.type
            and self.url == other.url
            and id_key(self.client) == id_key(other.client)
        )

    @property
    def is_rehearsal(self) -> bool:
        return self.url == REHEARSAL

    def __str__(self) -> str:
        if self.is_rehearsal:
            return f"a rehearsal of {self.type} (--sandbox)"
        if self.client:
            return f"{self.type} at {self.url} (client {self.client})"
        return f"{self.type} at {self.url}"


class Verb(StrEnum):
    """The kinds of write that can be sent to a platform."""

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
    """The account as it was read before an update."""

    @property
    def readable(self) -> bool:
        """Whether reading the account back can show if this write took effect.

        It can for a create, an update or a deactivation. A read does not show enrolments.
        """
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
"""This prefix and an account's id stand in for the HR id of someone whom no roster knows."""


@bulk_value
class Link:
    """The state's record that an account belongs to a person, with the account as last seen."""

    account: Account
    enrolled: frozenset[Content] = frozenset()
    unsure: frozenset[Content] = frozenset()
    """The content whose enrolment or removal was sent and never confirmed."""
    pinned: frozenset[Content] = frozenset()
    """The content that was enrolled on request, which `unassigned_content: remove` leaves alone."""
    created: bool = False
    """Whether this tool made the account, and so knows every enrolment not made by hand."""
    linked_at: float = 0
    read_at: float = 0
    absent_since: date | None = None
    """The day on which a run first found the person missing from the roster."""
    vouched: bool = False
    """Whether a human has said that this account is this person's, whatever name is on it."""
    contested: bool = False
    """Whether the platform refused the person's new email because another account has it."""
    edited: tuple[str, ...] = ()
    """The fields that were changed by hand on the platform while the person was not active."""

    def absence_began(self, today: date) -> date | None:
        """Returns the day since which the person has been missing from the roster, if they are."""
        # A day in the future was stored under a wrong clock, and would keep the account open.
        return self.absent_since if self.absent_since and self.absent_since <= today else None
