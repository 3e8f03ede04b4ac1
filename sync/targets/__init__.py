"""The platforms, behind one small protocol. All the wire formats are here."""

from sync.config import Config, TargetConfig
from sync.errors import PlatformError
from sync.model import Abilities
from sync.runtime import Runtime
from sync.targets.academy import Academy
from sync.targets.academy.events import MalformedEventError, parse_event
from sync.targets.intrepid import Intrepid
from sync.targets.kaspersky import Kaspersky
from sync.targets.nextthought import NextThought
from sync.targets.protocol import (
    AddressTakenError,
    DeclinedError,
    ListsCompletions,
    ListsContent,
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
    "DeclinedError",
    "ListsCompletions",
    "ListsContent",
    "MalformedEventError",
    "NotSentError",
    "RefusedError",
    "RequestError",
    "SendsTestEvents",
    "Target",
    "TransientError",
    "TurnedAwayError",
    "UnknownOutcomeError",
    "abilities_of",
    "connect",
    "parse_event",
    "require_alive",
]


_ADAPTERS: dict[str, type[Academy | NextThought | Intrepid | Kaspersky]] = {
    "academy": Academy,
    "nextthought": NextThought,
    "intrepid": Intrepid,
    "kaspersky": Kaspersky,
}


def abilities_of(config: TargetConfig) -> Abilities:
    return _ADAPTERS[config.type].abilities_for(config)


def connect(config: Config, client: str, runtime: Runtime) -> Target:
    """Sends nothing until it is used. `client` is whom the platform knows us as."""
    return _ADAPTERS[config.target.type](config, client, runtime)


def require_alive(target: Target, url: str) -> None:
    """Ends the run unless the platform answers a request that involves nobody's account."""
    try:
        target.check()
    except RequestError as error:
        raise PlatformError(
            f"{url}: the platform is not working: {error} "
            "Check target.url and the platform's status, then run again."
        ) from None
