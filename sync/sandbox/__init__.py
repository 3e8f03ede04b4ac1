"""Local imitations of the platforms, written from their documents and not from our client."""

from sync.sandbox.conditions import Conditions, Duplicates, Fault, RetryAfter
from sync.sandbox.exchange import Call, Imitation, Reply
from sync.sandbox.server import Sandbox
from sync.sandbox.shelf import Shelf

__all__ = [
    "Call",
    "Conditions",
    "Duplicates",
    "Fault",
    "Imitation",
    "Reply",
    "RetryAfter",
    "Sandbox",
    "Shelf",
]
