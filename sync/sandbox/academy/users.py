"""Academy's user records and the rules that they obey."""

import copy
import re
import uuid
from collections.abc import Mapping
from http import HTTPStatus
from typing import Annotated, Any, Literal

from pydantic import Field

from sync.model import Catalog, Content, ContentKind
from sync.sandbox.protocol import RejectionError, Reply, Strict, checked
from sync.sandbox.store import Record, Store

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
    person: dict[str, Any]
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
        self, catalog: Catalog, paths: Mapping[Content, tuple[Content, ...]], store: Store
    ) -> None:
        self.catalog = catalog
        self._content = {item.id: item for item in catalog.content}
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
        return self._store(id, checked(_User, body, invalid), self.get(id)["training"])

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
        if user.context.client != self.catalog.client:
            raise RejectionError(notice(400, "context.client: not your client"))
        unknown = set(user.context.locations) - set(self.catalog.locations)
        if unknown and not self.catalog.any_location:
            raise RejectionError(notice(400, f"context.locations: unknown {sorted(unknown)}"))
        content = self._known(user.context.content)
        holder = self.by_email(user.principal.email)
        if holder and holder["principal"]["UUID"] != id:
            whose = f" (user {holder['principal']['UUID']})" if self.is_ours(holder) else ""
            raise RejectionError(notice(400, f"This email is already in use{whose}."))
        for item in content:
            self._enroll(training, item)
        record = user.model_dump(exclude={"context": {"content"}})
        record["principal"]["UUID"] = id
        return self.save(record | {"training": training})

    def _known(self, items: list[_Item]) -> list[Content]:
        for item in items:
            known = self._content.get(item.uuid)
            if known is None or (known.kind is ContentKind.COURSE) != (item.type == "course"):
                raise RejectionError(notice(400, f"content: no {item.type} {item.uuid}"))
        return [self._content[item.uuid] for item in items]

    def _enroll(self, training: Record, item: Content) -> None:
        """Only enrolling carries from a path to its courses."""
        for each in (item, *self._paths.get(item, ())):
            training.setdefault(each.id, {"sku": each.sku, "completed": False, "resets": 0})

    def _forget_email(self, id: str) -> None:
        if record := self._records.records.get(id):
            del self._ids[record["principal"]["email"].lower()]
