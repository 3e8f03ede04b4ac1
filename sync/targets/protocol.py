"""What the rest of the program knows of a platform."""

from importlib import import_module
from typing import Protocol, runtime_checkable

from sync.config import Config
from sync.errors import PlatformError
from sync.model import Abilities, Account, Catalog, Completion, OtherClient, Write
from sync.runtime import Runtime


class Target(Protocol):
    """Safe to call from several threads. A `PlatformError` from any method ends the run."""

    @property
    def abilities(self) -> Abilities: ...

    def check(self) -> None:
        """Proves the address and the credentials, without changing anything."""

    def check_clock(self, *, ask: bool) -> None:
        """Raises `ClockError` if a reply had another date. `ask` gets one if none has come."""

    def read(self, account_id: str) -> Account | None: ...

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        """The account with this email or else, where the platform can tell, with this id."""

    def send(self, write: Write) -> Account:
        """Sends the write once, and returns the account if the reply shows that it took effect."""

    def close(self) -> None: ...


class TargetWrapper:
    """Passes on whatever a subclass doesn't change."""

    def __init__(self, target: Target) -> None:
        self.abilities = target.abilities
        self._target = target

    def check(self) -> None:
        self._target.check()

    def check_clock(self, *, ask: bool) -> None:
        self._target.check_clock(ask=ask)

    def send(self, write: Write) -> Account:
        return self._target.send(write)

    def close(self) -> None:
        self._target.close()


@runtime_checkable
class ListsContent(Protocol):
    def catalog(self) -> Catalog: ...


@runtime_checkable
class ListsCompletions(Protocol):
    def completions(self, since: float | None = None) -> list[Completion]:
        """Every successful one, or those since that moment."""


@runtime_checkable
class SendsTestEvents(Protocol):
    def send_test_event(self, account: Account, event: Completion, url: str | None) -> None:
        """Has the platform post a completion. A `url` is where all events go from then on."""


class RequestError(Exception):
    """One request came to nothing. That is one person's trouble, and the run goes on."""


class RefusedError(RequestError):
    """The platform said no, and would say so again."""


class AddressTakenError(RefusedError):
    def __init__(self, holder: Account | OtherClient) -> None:
        super().__init__("the email is in use.")
        self.holder = holder


class ForbiddenError(RefusedError):
    """HTTP 403: about this account, or about all of them."""


class DeclinedError(RefusedError):
    """The platform won't make this change until a human has dealt with something there."""


class TransientError(RequestError):
    """Asking again may work."""

    pause = 0.25
    """Seconds to wait before a write's second attempt. Later waits grow."""


class NotSentError(TransientError):
    """The request never left this machine."""


class TurnedAwayError(TransientError):
    """The request arrived and was not carried out: a 429, or a token that had lapsed."""


class BusyError(TurnedAwayError):
    """The platform is still working on this account."""

    pause = 5


class UnknownOutcomeError(TransientError):
    """The request may or may not have been carried out."""


class UnconfirmedError(UnknownOutcomeError):
    """A success shows no change, and that may be right. A second one would settle it."""


def connect(config: Config, client: str, runtime: Runtime) -> Target:
    """Sends nothing until it is used. `client` is whom the platform knows us as."""
    module = import_module(f"sync.targets.{config.target.type}.client")
    target: Target = module.Client(config.target, config, client, runtime)
    return target


def require_alive(target: Target, url: str) -> None:
    """Ends the run unless the platform answers a request that involves nobody's account."""
    try:
        target.check()
    except RequestError as error:
        raise PlatformError(
            f"{url}: the platform is not working: {error} "
            "Check target.url and the platform's status, then run again."
        ) from None
