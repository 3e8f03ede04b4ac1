"""Local imitations of the platforms, written from their documents and not from our client."""

from sync.sandbox.conditions import Conditions, Duplicates, Fault, RetryAfter
from sync.sandbox.protocol import Reply

__all__ = ["Conditions", "Duplicates", "Fault", "Reply", "RetryAfter"]
