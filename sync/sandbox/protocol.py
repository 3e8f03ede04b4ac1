"""What passes between the sandbox's server and a platform's imitation."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, Protocol, TypeVar
from urllib.parse import parse_qsl, unquote

from pydantic import BaseModel, ConfigDict, ValidationError

from sync.model import Catalog, Content
from sync.runtime import Clock
from sync.sandbox.conditions import Conditions
from sync.sandbox.store import Record, Store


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

    def form(self) -> Any:
        """The body, or `None` unless it is a form. Brackets in a name nest, as in PHP."""
        if not self.headers.get("content-type", "").startswith("application/x-www-form-urlencoded"):
            return None
        body: dict[str, Any] = {}
        for name, value in parse_qsl(self.body.decode(errors="replace"), keep_blank_values=True):
            *parents, last = name.replace("]", "").split("[")
            place = reduce(lambda part, key: part.setdefault(key, {}), parents, body)
            place[last or str(len(place))] = value
        return _with_lists(body)


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    items = {key: _with_lists(each) for key, each in value.items()}
    return list(items.values()) if items and all(map(str.isdigit, items)) else items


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


@dataclass(frozen=True)
class Setup:
    """What a platform's `imitate` is given, so that its imitation fits a config."""

    keys: Mapping[str, str]
    """The `target` section, secrets included."""
    content: Sequence[str]
    """As the config names it. A platform without catalog files offers just this."""
    catalog: Catalog | None
    paths: Mapping[Content, tuple[Content, ...]]
    receiver: tuple[str, tuple[str, str]]
    """Where events are posted, and with which username and password."""
    other_clients: Sequence[str]
    conditions: Conditions
    clock: Clock
    store: Store


class Imitation(Protocol):
    def handle(self, call: Call) -> Reply:
        """May raise `RejectionError`."""

    def fail(self, call: Call, status: int) -> Reply:
        """The platform's own 429 or 500."""

    def is_write(self, call: Call) -> bool: ...

    def revoke_tokens(self) -> None: ...

    def accounts(self) -> list[Record]:
        """All that it holds, including what the real API never shows."""


class FixedCredentials(Imitation):
    """An imitation with no tokens to revoke, whose accounts are the records in its store."""

    store: Store

    def accounts(self) -> list[Record]:
        return list(self.store.records.values())

    def is_write(self, call: Call) -> bool:
        return call.method != "GET"

    def revoke_tokens(self) -> None:
        pass
