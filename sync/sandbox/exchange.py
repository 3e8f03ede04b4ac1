"""What passes between the sandbox's server and an imitation."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol
from urllib.parse import unquote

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


class Imitation(Protocol):
    def handle(self, call: Call) -> Reply:
        """May raise `RejectionError`."""

    def fail(self, call: Call, status: int) -> Reply:
        """The platform's own 429 or 500."""

    def is_write(self, call: Call) -> bool: ...

    def revoke_tokens(self) -> None: ...

    def accounts(self) -> list[Record]:
        """All that it holds, including what the real API never shows."""
