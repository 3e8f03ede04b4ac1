"""Academy's JSON, to and from the model."""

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
    access_token: str = Field(pattern=r"^[!-~]+$")
    expires_in: float = Field(900, gt=0)
    refresh_token: Text = Field("", pattern=r"^[!-~]*$")


class LoginError(Shape):
    error: str
    error_description: Text = ""


class Notice(Shape):
    """Academy's error object, which `exists` also sends with a 200."""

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
        return Account(principal.id, self.system.status == "active", profile)


def user_body(account: Account, content: Iterable[Content], client: str, live: Json) -> Json:
    """The account laid over its `live` record, so that fields unknown to us survive a PUT."""
    profile = account.profile
    ours: dict[str, Json] = {
        "principal": {
            "first_name": profile.first_name,
            "last_name": profile.last_name,
            "email": profile.email,
            "client_external_id": profile.external_id,
        },
        "system": {
            "status": "active" if account.active else "inactive",
            "role": profile.role if live else profile.role or "Learner",
        },
        "person": {},
        "context": {"locations": list(profile.locations)},
        "attributes": {"position": profile.position, "program_type": profile.program_type},
    }
    body = dict(live)
    for part, values in ours.items():
        body[part] = (live.get(part) or {}) | values
    # An account under one of the client's sublicences stays there.
    body["context"]["client"] = body["context"].get("client") or client
    if listing := content_body(content)["content"]:
        body["context"]["content"] = listing
    return body


def as_form(body: Json) -> str:
    """As jQuery sends the document's examples: `scope[]=a&context[content][0][uuid]=b`."""

    def pairs(name: str, value: object) -> Iterator[tuple[str, object]]:
        if isinstance(value, dict):
            for key, each in value.items():
                yield from pairs(f"{name}[{key}]" if name else key, each)
        elif isinstance(value, list):
            for index, each in enumerate(value):
                yield from pairs(f"{name}[{index if isinstance(each, dict | list) else ''}]", each)
        else:
            yield (
                name,
                json.dumps(value)
                if isinstance(value, bool)
                else value
                if value is not None
                else "",
            )

    return urlencode(list(pairs("", body)))


def content_body(content: Iterable[Content]) -> Json:
    return {"content": [{"uuid": item.id, "type": _TYPES[item.kind]} for item in content]}
