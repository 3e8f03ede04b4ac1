"""Academy's user records and the rules that they obey."""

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
"""Of a position or a program type, where they are cut short."""

Filled = Annotated[str, Field(pattern=r"\S")]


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
    return notice(400, technical)


class Users:
    """A record is the API's user object, with `training` beside it: progress by content id."""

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
        self._records = store
        self._ids = {
            record["principal"]["email"].lower(): id for id, record in store.records.items()
        }

    def all(self) -> list[Record]:
        return list(self._records.records.values())

    def by_email(self, email: str) -> Record | None:
        return self._records.records.get(self._ids.get(email.lower(), ""))

    def is_ours(self, record: Record) -> bool:
        return bool(record["context"]["client"] == self.catalog.client)

    def get(self, id: str, forbidden: int = 403) -> Record:
        """A copy to change and `save`. Another client's user is refused with `forbidden`."""
        if not re.fullmatch(r"[0-9a-fA-F-]{20,40}", id):
            raise RejectionError(notice(400, "Malformed UUID"))
        with suppress(ValueError):
            id = id if id in self._records.records else str(uuid.UUID(id))
        record = self._records.records.get(id)
        if record is None:
            raise RejectionError(notice(404, "User not found"))
        if not self.is_ours(record):
            raise RejectionError(notice(forbidden, "User not found in your hierarchy"))
        return copy.deepcopy(record)

    def save(self, record: Record) -> Record:
        id = record["principal"]["UUID"]
        self._forget_email(id)
        self._ids[record["principal"]["email"].lower()] = id
        self._records.put(id, record)
        return record

    def delete(self, id: str) -> None:
        """As Praesidium's staff can. The API has no such call."""
        self._forget_email(id)
        self._records.put(id, None)

    def add_foreign(self, email: str) -> None:
        if self.by_email(email) is None:
            principal = {"UUID": str(uuid.uuid4()), "email": email}
            self.save({"principal": principal, "context": {"client": "another"}, "training": {}})

    def create(self, body: object) -> Record:
        return self._store(str(uuid.uuid4()), checked(_User, body, invalid), {})

    def replace(self, id: str, body: object) -> Record:
        record, variants = self.get(id), self._conditions.variants
        if Variant.PUT_MERGES in variants and isinstance(body, dict):
            body = {part: value for part, value in record.items() if part != "training"} | body
        user = checked(_User, body, invalid)
        if Variant.PUT_KEEPS_STATUS in variants:
            user.system.status = record["system"]["status"]
        return self._store(record["principal"]["UUID"], user, record["training"])

    def spelt(self, id: str, status: int = 200) -> str:
        """With hex ids, only the reply to a create has dashes: the examples have both forms."""
        return _hex(id) if Variant.HEX_IDS in self._conditions.variants and status != 201 else id

    def deactivate(self, id: str) -> Record:
        record = self.get(id)
        record["system"]["status"] = "inactive"
        return self.save(record)

    def change_content(self, id: str, action: str, body: object) -> Record:
        record = self.get(id)
        training = record["training"]
        for item in self._known(checked(_Listing, body, invalid).content):
            if action == "enrollContent":
                self._enroll(training, item)
            elif action == "removeContent":
                training.pop(item.id, None)
            else:
                resets = training[item.id]["resets"] + 1 if item.id in training else 0
                training[item.id] = {"sku": item.sku, "completed": False, "resets": resets}
        return self.save(record)

    def _store(self, id: str, user: _User, training: Record) -> Record:
        context, variants = user.context, self._conditions.variants
        context.locations = [self._locations.get(_hex(each), each) for each in context.locations]
        if _hex(context.client) != _hex(self.catalog.client):
            raise RejectionError(notice(400, "context.client: not your client"))
        unknown = set(user.context.locations) - set(self.catalog.locations)
        if unknown and not self.catalog.any_location:
            raise RejectionError(notice(400, f"context.locations: unknown {sorted(unknown)}"))
        content = self._known(user.context.content)
        holder = self.by_email(user.principal.email)
        if holder and holder["principal"]["UUID"] != id and Variant.SHARED_EMAILS not in variants:
            whose = f" (user {holder['principal']['UUID']})" if self.is_ours(holder) else ""
            raise RejectionError(notice(400, f"This email is already in use{whose}."))
        for item in content:
            self._enroll(training, item)
        record = user.model_dump(exclude={"context": {"content"}})
        record["principal"]["UUID"], record["context"]["client"] = id, self.catalog.client
        for name, text in record["attributes"].items():
            text = text.lower() if Variant.LOWER_CASE in variants else text
            record["attributes"][name] = text[:LONGEST] if Variant.CUT_SHORT in variants else text
        for name in ("first_name", "last_name") if Variant.NO_ACCENTS in variants else ():
            record["principal"][name] = (
                record["principal"][name].encode("ascii", "replace").decode()
            )
        return self.save(record | {"training": training})

    def _known(self, items: list[_Item]) -> list[Content]:
        for item in items:
            known = self._content.get(_hex(item.uuid))
            if known is None or (known.kind is ContentKind.COURSE) != (item.type == "course"):
                raise RejectionError(notice(400, f"content: no {item.type} {item.uuid}"))
        return [self._content[_hex(item.uuid)] for item in items]

    def _enroll(self, training: Record, item: Content) -> None:
        """Only enrolling carries from a path to its courses."""
        for each in (item, *self._paths.get(item, ())):
            training.setdefault(each.id, {"sku": each.sku, "completed": False, "resets": 0})

    def _forget_email(self, id: str) -> None:
        if record := self._records.records.get(id):
            self._ids.pop(record["principal"]["email"].lower(), None)


def _hex(id: str) -> str:
    return id.replace("-", "").upper() if re.fullmatch(r"[0-9a-fA-F-]+", id) else id
