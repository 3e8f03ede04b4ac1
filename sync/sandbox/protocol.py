"""The requests, replies and interfaces between the sandbox's server and its imitations."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar
from urllib.parse import parse_qsl, unquote

from pydantic import BaseModel, ConfigDict, ValidationError

from sync.model import Catalog, Content
from sync.runtime import Clock
from sync.sandbox.conditions import Conditions
from sync.sandbox.store import Record, Store


@dataclass(frozen=True)
class Call:
    """An HTTP request that the sandbox has received."""

    method: str
    path: str
    """The URL's path as it was sent, with its percent escapes."""
    query: Mapping[str, str]
    headers: Mapping[str, str]
    body: bytes

    @property
    def segments(self) -> list[str]:
        """The parts of the path between its slashes, with their escapes decoded."""
        return [unquote(segment) for segment in self.path.strip("/").split("/")]

    @property
    def bearer(self) -> str:
        """The bearer token in the `Authorization` header, or a blank if there is no such token."""
        scheme, _, token = self.headers.get("authorization", "").partition(" ")
        return token if scheme.lower() == "bearer" else ""

    def json(self) -> Any:
        """Returns the parsed body, or None unless the body is JSON and is labelled as JSON."""
        if not self.headers.get("content-type", "").startswith("application/json"):
            return None
        try:
            return json.loads(self.body)
        except ValueError:
            return None

    def form(self) -> Any:
        """Returns the body's form fields, or None unless the body is labelled as a form.

        Brackets in a field's name make nested objects and lists, as in PHP.
        """
        if not self.headers.get("content-type", "").startswith("application/x-www-form-urlencoded"):
            return None
        body: dict[str, Any] = {}
        for name, value in parse_qsl(self.body.decode(errors="replace"), keep_blank_values=True):
            *parents, last = name.replace("]", "").split("[")
            place = body
            for parent in parents:
                place = place.setdefault(parent, {})
            # Empty brackets, as in `scope[]`, stand for the next index of a list.
            key = last or str(len(place))
            place[key] = value
        return _with_lists(body)


def _with_lists(value: Any) -> Any:
    """Returns the value with each nested dict whose keys are all numbers turned into a list."""
    if not isinstance(value, dict):
        return value
    items = {key: _with_lists(item) for key, item in value.items()}
    if items and all(key.isdigit() for key in items):
        return list(items.values())
    return items


@dataclass(frozen=True)
class Reply:
    """An HTTP reply for the sandbox to send."""

    status: int
    body: object = None
    """The reply's body. Text is sent as HTML, None as no body, and anything else as JSON."""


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
    """Returns a request's body as an instance of `shape`.

    If the body doesn't fit, it raises `RejectionError` with the reply that `refusal` makes from a
    description of the problems.
    """
    try:
        return shape.model_validate(body)
    except ValidationError as error:
        lines = []
        for problem in error.errors():
            place = ".".join(str(part) for part in problem["loc"])
            lines.append(f"{place}: {problem['msg']}")
        raise RejectionError(refusal("\n".join(lines))) from None


@dataclass(frozen=True)
class Setup:
    """The settings, taken from a config, with which a local imitation of a platform is built."""

    keys: Mapping[str, str]
    """The keys and values of the config's `target` section, secrets included."""
    content: Sequence[str]
    """The names by which the config refers to content.

    A platform without catalog files offers exactly this content.
    """
    catalog: Catalog | None
    paths: Mapping[Content, tuple[Content, ...]]
    """The courses in each learning path."""
    receiver: tuple[str, tuple[str, str]]
    """The URL to which events are posted, and the username and password to post them with."""
    other_clients: Sequence[str]
    """The email addresses that belong to users of the platform's other clients."""
    conditions: Conditions
    clock: Clock
    store: Store


class Imitation(Protocol):
    """A local stand-in for one platform's API, which the sandbox's server passes requests to."""

    def handle(self, call: Call) -> Reply:
        """Carries out a request and returns the reply, or raises `RejectionError` to refuse it."""

    def fail(self, call: Call, status: int) -> Reply:
        """Returns the error reply that the platform would send with this status, 429 or 500."""

    def is_write(self, call: Call) -> bool:
        """Whether the request is of a kind that changes an account."""

    def revoke_tokens(self) -> None: ...

    def accounts(self) -> list[Record]:
        """Returns our organisation's accounts, with details that the real API never shows."""


class FixedCredentials(Imitation):
    """The base of a platform's imitation that accepts one fixed credential and issues no tokens.

    Its accounts are all the records in its `store`.
    """

    store: Store

    def accounts(self) -> list[Record]:
        return list(self.store.records.values())

    def is_write(self, call: Call) -> bool:
        return call.method != "GET"

    def revoke_tokens(self) -> None:
        pass
