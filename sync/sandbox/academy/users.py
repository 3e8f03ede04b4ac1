"""The user records of the imitated Academy, and the rules for changing them."""

import copy
import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from http import HTTPStatus
from typing import Annotated, Any, Literal

from pydantic import Field

from sync.model import Catalog, Content, ContentKind
from sync.sandbox.conditions import Conditions, Variant
from sync.sandbox.protocol import RejectionError, Reply, Strict, checked
from sync.sandbox.store import Record, Store

LONGEST = 12
"""The length to which the `cut-short` variant cuts a position or a program type."""

Filled = Annotated[str, Field(pattern=r"\S")]
"""A string field that must hold more than white space."""


class _Item(Strict):
    uuid: str
    type: Literal["course", "learning path"]


class _Listing(Strict):
    content: list[_Item] = Field(min_length=1)


class _Principal(Strict):
    UUID: str | None = None
    first_name: Filled
    last_name: Filled
    email: str = Field(pattern=r"^[^@\s]+@[^@\s]+\.[^@\s]+$")
    client_external_id: str | None


class _System(Strict):
    status: Literal["active", "inactive"]
    role: Literal["Learner", "Administrator", "Administrator - View Only"]


class _Context(Strict):
    client: str
    locations: list[str] = Field(min_length=1)
    content: list[_Item] = Field([])


class _Attributes(Strict):
    program_type: str
    position: str


class _User(Strict):
    principal: _Principal
    system: _System
    person: dict[str, Any] = Field({})  # A form has no way to say that it is empty.
    context: _Context
    attributes: _Attributes


def notice(status: int, technical: str, message: str = "") -> Reply:
    """Returns a reply with Academy's error object, whose `technicalMessage` is `technical`."""
    line = f"{status} {HTTPStatus(status).phrase}"
    body = {
        "status": status,
        "code": f"HTTP/1.1 {line}",
        "message": message or line,
        "technicalMessage": technical,
        "infoURI": "",
    }
    return Reply(status, body)


def invalid(technical: str) -> Reply:
    """Returns Academy's 400 reply to an invalid request, with this explanation."""
    return notice(400, technical)


class Users:
    """The imitated Academy's users, and the operations that its API offers on them.

    Each record is the API's user object plus `training`, the user's progress by content id.
    """

    def __init__(
        self,
        catalog: Catalog,
        paths: Mapping[Content, tuple[Content, ...]],
        store: Store,
        conditions: Conditions,
    ) -> None:
        self.catalog = catalog
        self._conditions = conditions
        self._content = {_hex(item.id): item for item in catalog.content}
        self._locations = {_hex(id): id for id in catalog.locations}
        self._paths = paths
        self._store = store
        # Without this index, every look-up and save would scan all users: 1.5 ms for each 10,000.
        self._id_by_email = {
            record["principal"]["email"].lower(): id for id, record in store.records.items()
        }

    def all(self) -> list[Record]:
        return list(self._store.records.values())

    def by_email(self, email: str) -> Record | None:
        """Returns the user of any organisation who has this email, ignoring case, or None."""
        id = self._id_by_email.get(email.lower())
        if id is None:
            return None
        return self._store.records.get(id)

    def is_ours(self, record: Record) -> bool:
        """Whether the user belongs to our organisation, and not to another customer of Academy."""
        return bool(record["context"]["client"] == self.catalog.client)

    def get(self, id: str, forbidden: int = 403) -> Record:
        """Returns a copy of the user's record, which the caller can change and `save`.

        Raises `RejectionError` for a malformed or unknown id. Another organisation's user is
        refused with the HTTP status `forbidden`.
        """
        if not re.fullmatch(r"[0-9a-fA-F-]{20,40}", id):
            raise RejectionError(notice(400, "Malformed UUID"))
        if id not in self._store.records:
            # The id may be written in capitals or without its dashes.
            with suppress(ValueError):
                id = str(uuid.UUID(id))
        record = self._store.records.get(id)
        if record is None:
            raise RejectionError(notice(404, "User not found"))
        if not self.is_ours(record):
            raise RejectionError(notice(forbidden, "User not found in your hierarchy"))
        return copy.deepcopy(record)

    def save(self, record: Record) -> Record:
        id = record["principal"]["UUID"]
        self._forget_email(id)
        self._id_by_email[record["principal"]["email"].lower()] = id
        self._store.put(id, record)
        return record

    def delete(self, id: str) -> None:
        """Deletes the user, as Praesidium's staff can. The API has no such call."""
        self._forget_email(id)
        self._store.put(id, record=None)

    def add_foreign(self, email: str) -> None:
        """Adds a user of another organisation with this email, unless the email is in use."""
        if self.by_email(email) is None:
            principal = {"UUID": str(uuid.uuid4()), "email": email}
            self.save({"principal": principal, "context": {"client": "another"}, "training": {}})

    def create(self, body: object) -> Record:
        """Creates a user from a request's body, and returns the new record."""
        user = checked(_User, body, invalid)
        return self._save_user(str(uuid.uuid4()), user, training={})

    def replace(self, id: str, body: object) -> Record:
        """Replaces the user's record with a PUT's body, keeping their training, and returns it."""
        record = self.get(id)
        variants = self._conditions.variants
        if Variant.PUT_MERGES in variants and isinstance(body, dict):
            body = {part: value for part, value in record.items() if part != "training"} | body
        user = checked(_User, body, invalid)
        if Variant.PUT_KEEPS_STATUS in variants:
            user.system.status = record["system"]["status"]
        return self._save_user(record["principal"]["UUID"], user, record["training"])

    def spelt(self, id: str, status: int = 200) -> str:
        """Returns a UUID in the form that the imitation writes in a reply with this HTTP status.

        The id is unchanged unless the `hex-ids` setting is on. Then it is in capitals without
        dashes, except in the 201 that answers a create. The examples in Academy's API document have
        both forms.
        """
        if Variant.HEX_IDS in self._conditions.variants and status != 201:
            return _hex(id)
        return id

    def deactivate(self, id: str) -> Record:
        record = self.get(id)
        record["system"]["status"] = "inactive"
        return self.save(record)

    def change_content(self, id: str, action: str, body: object) -> Record:
        """Enrols, removes or re-enrols the content in a request's body, and returns the record.

        `action` is the endpoint's name: "enrollContent", "removeContent" or "reEnrollContent".
        """
        record = self.get(id)
        training = record["training"]
        for item in self._catalog_content(checked(_Listing, body, invalid).content):
            if action == "enrollContent":
                self._enroll(training, item)
            elif action == "removeContent":
                training.pop(item.id, None)
            else:
                resets = training[item.id]["resets"] + 1 if item.id in training else 0
                training[item.id] = {"sku": item.sku, "completed": False, "resets": resets}
        return self.save(record)

    def _save_user(self, id: str, user: _User, training: Record) -> Record:
        """Saves the user from a create or a PUT, enrols any content in it, and returns the record.

        Raises `RejectionError` if the client, a location, the content or the email is not allowed.
        """
        context = user.context
        context.locations = [
            self._locations.get(_hex(location), location) for location in context.locations
        ]
        self._check_client_and_locations(context)
        content = self._catalog_content(context.content)
        self._check_email_is_free(user.principal.email, id)
        for item in content:
            self._enroll(training, item)
        record = user.model_dump(exclude={"context": {"content"}})
        record["principal"]["UUID"] = id
        record["context"]["client"] = self.catalog.client
        self._rewrite_values(record)
        return self.save(record | {"training": training})

    def _check_client_and_locations(self, context: _Context) -> None:
        """Rejects the request unless it names our organisation, and only locations of ours."""
        if _hex(context.client) != _hex(self.catalog.client):
            raise RejectionError(notice(400, "context.client: not your client"))
        unknown = set(context.locations) - set(self.catalog.locations)
        if unknown and not self.catalog.any_location:
            raise RejectionError(notice(400, f"context.locations: unknown {sorted(unknown)}"))

    def _check_email_is_free(self, email: str, id: str) -> None:
        """Rejects the call if a user other than `id` has the email, unless emails may be shared."""
        if Variant.SHARED_EMAILS in self._conditions.variants:
            return
        holder = self.by_email(email)
        if holder and holder["principal"]["UUID"] != id:
            whose = f" (user {holder['principal']['UUID']})" if self.is_ours(holder) else ""
            raise RejectionError(notice(400, f"This email is already in use{whose}."))

    def _rewrite_values(self, record: Record) -> None:
        """Alters the record's text in place, as the real platform might when it stores a user.

        Depending on the imitation's settings, attributes are lower-cased or cut short, and accented
        letters in names become question marks.
        """
        variants = self._conditions.variants
        attributes = record["attributes"]
        for name in attributes:
            if Variant.LOWER_CASE in variants:
                attributes[name] = attributes[name].lower()
            if Variant.CUT_SHORT in variants:
                attributes[name] = attributes[name][:LONGEST]
        if Variant.NO_ACCENTS in variants:
            principal = record["principal"]
            for name in ("first_name", "last_name"):
                principal[name] = principal[name].encode("ascii", "replace").decode()

    def _catalog_content(self, items: list[_Item]) -> list[Content]:
        """Returns the catalog's content for these items.

        An unknown or mistyped item is rejected.
        """
        for item in items:
            known = self._content.get(_hex(item.uuid))
            if known is None or (known.kind is ContentKind.COURSE) != (item.type == "course"):
                raise RejectionError(notice(400, f"content: no {item.type} {item.uuid}"))
        return [self._content[_hex(item.uuid)] for item in items]

    def _enroll(self, training: Record, item: Content) -> None:
        """Adds a course or learning path to a user's `training`, keeping any progress.

        Enrolling in a path enrols in its courses too. Removing or re-enrolling a path, by contrast,
        leaves its courses as they are.
        """
        for content in (item, *self._paths.get(item, ())):
            training.setdefault(content.id, {"sku": content.sku, "completed": False, "resets": 0})

    def _forget_email(self, id: str) -> None:
        if record := self._store.records.get(id):
            self._id_by_email.pop(record["principal"]["email"].lower(), None)


def _hex(id: str) -> str:
    """Returns a hexadecimal id in capitals and without dashes, and any other id as it is."""
    return id.replace("-", "").upper() if re.fullmatch(r"[0-9a-fA-F-]+", id) else id
