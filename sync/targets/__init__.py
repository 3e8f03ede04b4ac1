"""The platforms, behind one small protocol. All the wire formats are here."""

from sync.config import TargetConfig
from sync.errors import PlatformError
from sync.runtime import Runtime
from sync.targets.academy import Academy
from sync.targets.academy.events import MalformedEventError, parse_event
from sync.targets.protocol import (
    AddressTakenError,
    NotSentError,
    RefusedError,
    RequestError,
    SendsTestEvents,
    Target,
    TransientError,
    TurnedAwayError,
    UnknownOutcomeError,
)

__all__ = [
    "AddressTakenError",
    "MalformedEventError",
    "NotSentError",
    "RefusedError",
    "RequestError",
    "SendsTestEvents",
    "Target",
    "TransientError",
    "TurnedAwayError",
    "UnknownOutcomeError",
    "connect",
    "parse_event",
    "require_alive",
]


def connect(config: TargetConfig, client: str, runtime: Runtime) -> Target:
    """Sends nothing until it is used."""
    return Academy(config, client, runtime)


def require_alive(target: Target, url: str) -> None:
    """Ends the run unless the platform answers a request that involves nobody's account."""
    try:
        target.check()
    except RequestError as error:
        raise PlatformError(
            f"{url}: the platform is not working: {error} "
            "Check target.url and the platform's status, then run again."
        ) from None
