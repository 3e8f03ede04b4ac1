"""What passes between the sandbox's server and an imitation."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar
from urllib.parse import unquote

from pydantic import BaseModel, ConfigDict, ValidationError

Record = dict[str, Any]


@dataclass(frozen=True)
class Call:
    method: str
    path: str
    """As sent, with its escapes."""
    query: Mapping[str, str]
    headers: Mapping[str, str]
    body: bytes

    @property
    def segments(self) -> list[str]:
        return [unquote(segment) for segment in self.path.strip("/").split("/")]

    @property
    def bearer(self) -> str:
        scheme, _, token = self.headers.get("authorization", "").partition(" ")
        return token if scheme.lower() == "bearer" else ""

    def json(self) -> Any:
        """The body, or `None` unless it is JSON and says so."""
        try:
            is_json = self.headers.get("content-type", "").startswith("application/json")
            return json.loads(self.body) if is_json else None
        except ValueError:
            return None


@dataclass(frozen=True)
class Reply:
    status: int
    body: object = None
    """Sent as HTML if it is text, as nothing if it is `None`, and otherwise as JSON."""


class RejectionError(Exception):
    """Ends the handling of a call with an error reply."""

    def __init__(self, reply: Reply) -> None:
        super().__init__(reply.status)
        self.reply = reply


NO_SUCH_PAGE = Reply(404, "<html><body><h1>Not Found</h1></body></html>")


class Strict(BaseModel):
    """A request body in which nothing is coerced and no key is unknown."""

    model_config = ConfigDict(strict=True, extra="forbid")


S = TypeVar("S", bound=Strict)


def checked(shape: type[S], body: object, refusal: Callable[[str], Reply]) -> S:
    try:
        return shape.model_validate(body)
    except ValidationError as error:
        lines = (f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
        raise RejectionError(refusal("\n".join(lines))) from None


class Imitation(Protocol):
    def handle(self, call: Call) -> Reply:
        """May raise `RejectionError`."""

    def fail(self, call: Call, status: int) -> Reply:
        """The platform's own 429 or 500."""

    def is_write(self, call: Call) -> bool: ...

    def revoke_tokens(self) -> None:
        """Does nothing where the credentials are fixed."""

    def accounts(self) -> list[Record]:
        """All that it holds, including what the real API never shows."""
