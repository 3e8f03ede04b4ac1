"""An imitation of Kaspersky ASAP's API, which lists groups and lists, creates and edits users."""

import hashlib
import re
import secrets
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from sync.sandbox.protocol import (
    NO_SUCH_PAGE,
    Call,
    FixedCredentials,
    Reply,
    Setup,
    Strict,
    checked,
)
from sync.sandbox.store import Record, Store

Email = Annotated[str, Field(pattern=r"^[^@\sA-Z]+@[^@\sA-Z]+$")]
Name = Annotated[str, Field(min_length=1)]


class _Report(Strict):
    lng: Literal["en"]
    page: int = Field(1, ge=1)
    email: list[Email] | None = None


class _Person(Strict):
    full_name: Name = Field(alias="fullName")
    short_name: Name = Field(alias="shortName")
    email: Email


class _GroupId(Strict):
    id: str


class _NewUser(Strict):
    user: _Person
    group: _GroupId


class _Patch(Strict):
    group: str | None = Field(None, alias="groupId")
    full_name: Name | None = Field(None, alias="fullName")
    short_name: Name | None = Field(None, alias="shortName")
    email: Email | None = None


class KasperskyImitation(FixedCredentials):
    """Answers requests as Kaspersky ASAP would.

    Each stored record is a user, in the form that the API's report shows.
    """

    def __init__(self, token: str, groups: Iterable[str], store: Store) -> None:
        self.store = store
        self.page_size = 500
        self.repeats_last_page = False
        """Whether a request for a page beyond the last gets the last page, and not an empty page.
        """
        self.licences: int | None = None
        """How many users the licence allows, or None for no limit."""
        self._token = token
        names = [*groups, *(record["group"] for record in store.records.values())]
        self.groups = {_group_id(name): name for name in names}
        """The name of each group, by the group's id."""

    def is_write(self, call: Call) -> bool:
        return call.method != "GET" and call.segments[-1] != "report"

    def fail(self, call: Call, status: int) -> Reply:
        return _error(status, "internal-server-error" if status == 500 else "too-many-requests")

    def handle(self, call: Call) -> Reply:
        if call.bearer != self._token:
            return _error(401, "common-unauthorized")
        match call.method, call.segments:
            case "GET", ["openapi", "v1", "groups"]:
                groups = [
                    {"id": id, "name": name, "isStarted": True} for id, name in self.groups.items()
                ]
                return Reply(200, groups)
            case "POST", ["openapi", "v1", "report"]:
                return self._report(checked(_Report, call.json(), _bad_request))
            case "POST", ["openapi", "v1", "users"]:
                return self.create(call.json())
            case "PATCH", ["openapi", "v1", "user", id]:
                return self._patch(id, checked(_Patch, call.json(), _bad_request))
        return NO_SUCH_PAGE

    def create(self, body: object) -> Reply:
        """Creates a user from a request's body, and returns the reply, which may be a refusal."""
        request = checked(_NewUser, body, _bad_request)
        if request.group.id not in self.groups:
            return _error(404, "Group not found")
        if self._holder(request.user.email):
            return _error(409, "user-email-already-exists-in-company")
        if self.licences is not None and len(self.store.records) >= self.licences:
            return _error(402, "PAYMENT_REQUIRED")
        id = secrets.token_hex(12)
        record = request.user.model_dump(by_alias=True) | {
            "id": id,
            "group": self.groups[request.group.id],
        }
        self.store.put(id, record)
        return Reply(201, {"user": {"id": id}})

    def _report(self, request: _Report) -> Reply:
        """Returns the requested page of users, limited to the request's emails if it has any."""
        users = self.accounts()
        if request.email is not None:
            users = [user for user in users if user["email"] in request.email]
        pages = [
            users[start : start + self.page_size] for start in range(0, len(users), self.page_size)
        ]
        if request.page <= len(pages):
            return Reply(200, pages[request.page - 1])
        if pages and self.repeats_last_page:
            return Reply(200, pages[-1])
        return Reply(200, [])

    def _patch(self, id: str, patch: _Patch) -> Reply:
        """Edits a user, and returns a reply with the current and previous values, or a refusal."""
        old = self.store.records.get(id)
        if old is None:
            return _error(404, "User not found")
        if patch.group and patch.group not in self.groups:
            return _error(404, "Group not found")
        if patch.email and self._holder(patch.email) not in (None, id):
            return _error(400, "user-email-already-exists-in-company")
        values = patch.model_dump(by_alias=True, exclude_none=True, exclude={"group"})
        new: Record = old | values
        if patch.group:
            new["group"] = self.groups[patch.group]
        self.store.put(id, new)
        reply: Record = {"userId": id}
        for when, record in (("current", new), ("previous", old)):
            reply[f"{when}Group"] = {"id": _group_id(record["group"]), "name": record["group"]}
            for key in values:
                capitalised = key[0].upper() + key[1:]
                reply[f"{when}{capitalised}"] = record[key]
        return Reply(200, reply)

    def _holder(self, email: str) -> str | None:
        """Returns the id of the user who has this email, or None if nobody has."""
        for id, record in self.store.records.items():
            if record["email"] == email:
                return id
        return None


def imitate(setup: Setup) -> KasperskyImitation:
    """Returns an imitation of Kaspersky that accepts the token in `setup`.

    It has a group of users for each name in `setup.content`.
    """
    return KasperskyImitation(setup.keys["token"], setup.content, setup.store)


def _group_id(name: str) -> str:
    """Returns a stable id for the group with this name.

    A config may name a group by its id, so a name that looks like an id is returned as it is.
    """
    if re.fullmatch("[0-9a-f]{24}", name):
        return name
    return hashlib.sha256(name.encode()).hexdigest()[:24]


def _bad_request(details: str) -> Reply:
    return Reply(400, {"message": "bad request", "details": details})


def _error(status: int, message: str) -> Reply:
    return Reply(status, {"message": message})
