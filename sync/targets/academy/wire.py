"""Converting between Academy's JSON and our accounts and content."""

import json
from collections.abc import Iterable, Iterator
from typing import Annotated, Literal
from urllib.parse import urlencode

from pydantic import BeforeValidator, Field

from sync.model import Account, Content, ContentKind, Profile
from sync.targets.json_shapes import Json, Part, Shape, Text
from sync.text import fold

_TYPES = {ContentKind.COURSE: "course", ContentKind.PATH: "learning path"}
ROLES = ("Learner", "Administrator", "Administrator - View Only")
_ROLES = {fold(role): role for role in ROLES}


class Tokens(Shape):
    """Academy's reply to a successful login or token refresh."""

    access_token: str = Field(pattern=r"^[!-~]+$")
    expires_in: float = Field(900, gt=0)
    refresh_token: Text = Field("", pattern=r"^[!-~]*$")


class LoginError(Shape):
    """Academy's reply to a login that it refuses."""

    error: str
    error_description: Text = ""


class Notice(Shape):
    """Academy's error object.

    The `exists` endpoint also sends it with a 200, for a user of another organisation.
    """

    status: int
    code: Text
    message: Text
    technical: Text = Field("", alias="technicalMessage")


class _Principal(Shape):
    id: str = Field(alias="UUID", min_length=1)
    first_name: Text = ""
    last_name: Text = ""
    email: Text
    client_external_id: Text = ""


class _System(Shape):
    status: Annotated[
        Literal["active", "inactive"], BeforeValidator(lambda text: str(text).lower())
    ]
    role: Text = ""


class _Context(Shape):
    locations: list[str] | None = None


class _Attributes(Shape):
    position: Text = ""
    program_type: Text = ""


class User(Shape):
    """A user record as Academy sends it."""

    principal: _Principal
    system: _System
    context: Annotated[_Context, Part] = _Context()
    attributes: Annotated[_Attributes, Part] = _Attributes()

    def account(self) -> Account:
        principal = self.principal
        profile = Profile(
            first_name=principal.first_name,
            last_name=principal.last_name,
            email=principal.email,
            external_id=principal.client_external_id,
            locations=tuple(sorted(set(self.context.locations or ()))),
            role=_ROLES.get(fold(self.system.role), self.system.role),
            position=self.attributes.position,
            program_type=self.attributes.program_type,
        )
        return Account(id=principal.id, active=self.system.status == "active", profile=profile)


def user_body(account: Account, content: Iterable[Content], client: str, live: Json) -> Json:
    """Returns the request body that creates or updates the account and enrols it in `content`.

    `client` is Academy's id for this organisation. `live` is Academy's current record of the
    account, or empty for a new account. The account's values are laid over that record, so that
    fields unknown to us survive a PUT.
    """
    profile = account.profile
    role = profile.role
    if not role and not live:
        role = "Learner"
    ours: dict[str, Json] = {
        "principal": {
            "first_name": profile.first_name,
            "last_name": profile.last_name,
            "email": profile.email,
            "client_external_id": profile.external_id,
        },
        "system": {
            "status": "active" if account.active else "inactive",
            "role": role,
        },
        "person": {},
        "context": {"locations": list(profile.locations)},
        "attributes": {"position": profile.position, "program_type": profile.program_type},
    }
    body = dict(live)
    for part, values in ours.items():
        body[part] = (live.get(part) or {}) | values
    # An account under one of the client's sublicences stays there.
    if not body["context"].get("client"):
        body["context"]["client"] = client
    if listing := content_body(content)["content"]:
        body["context"]["content"] = listing
    return body


def as_form(body: Json) -> str:
    """Returns the body encoded as a form, such as `scope[]=a&context[content][0][uuid]=b`.

    This is how jQuery sends the examples in Academy's API document.
    """
    return urlencode(list(_form_fields(body, name="")))


def _form_fields(value: object, name: str) -> Iterator[tuple[str, object]]:
    """Yields a form field's name and value for each plain value nested in `value`."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _form_fields(item, f"{name}[{key}]" if name else key)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            is_nested = isinstance(item, dict | list)
            yield from _form_fields(item, f"{name}[{index}]" if is_nested else f"{name}[]")
    elif isinstance(value, bool):
        yield name, json.dumps(value)
    elif value is None:
        yield name, ""
    else:
        yield name, value


def content_body(content: Iterable[Content]) -> Json:
    """Returns the request body that names the content to enrol in, re-enrol in or remove."""
    return {"content": [{"uuid": item.id, "type": _TYPES[item.kind]} for item in content]}
