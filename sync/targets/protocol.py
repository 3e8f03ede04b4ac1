"""The interface to any training platform, and the errors that a request can end in."""

from importlib import import_module
from typing import Protocol, runtime_checkable

from sync.config import Config
from sync.errors import PlatformError
from sync.model import Abilities, Account, Catalog, Completion, OtherClient, Write
from sync.runtime import Runtime


class Target(Protocol):
    """A client of one training platform, which reads and writes accounts.

    It is safe to call from several threads. A `PlatformError` from any method ends the run.
    """

    @property
    def abilities(self) -> Abilities: ...

    def check(self) -> None:
        """Raises unless the platform's URL and the credentials work. Nothing is changed."""

    def check_clock(self, *, ask: bool) -> None:
        """Raises `ClockError` if the platform's clock is more than a day from this machine's.

        The platform's time comes from its replies. With `ask`, a request is made if no reply has
        come yet.
        """

    def read(self, account_id: str) -> Account | None:
        """Returns the account with this id, or None if the platform has no such account."""

    def find(self, email: str, external_id: str = "") -> Account | OtherClient | None:
        """Returns the account with this email or, where the platform can tell, this HR id.

        `external_id` is the HR id. `OtherClient` means that another organisation on the platform
        has the email, and None that no account matches.
        """

    def send(self, write: Write) -> Account:
        """Sends the write once, and returns the account as it is afterwards.

        Raises a `RequestError` unless the reply shows that the write took effect.
        """

    def close(self) -> None: ...


class TargetWrapper:
    """The base of a class that wraps a platform's client (`Target`) to change its behaviour.

    A subclass supplies `read` and `find`. Other calls go to the wrapped target unless overridden.
    """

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
    """A platform whose API can list its courses."""

    def catalog(self) -> Catalog: ...


@runtime_checkable
class ListsCompletions(Protocol):
    """A platform whose API can list who has completed what."""

    def completions(self, since: float | None = None) -> list[Completion]:
        """Returns the successful completions since the moment `since`, or all if it is None."""


@runtime_checkable
class SendsTestEvents(Protocol):
    """A platform that can be asked to post a completion event as a test."""

    def send_test_event(self, account: Account, event: Completion, url: str | None) -> None:
        """Has the platform post a completion event for the account.

        If a `url` is given, the platform posts this event and all later events there.
        """


class RequestError(Exception):
    """One request failed. The failure affects one person, and the run goes on."""


class RefusedError(RequestError):
    """The platform refused a request, and would refuse it again."""


class AddressTakenError(RefusedError):
    """A write was refused because another account, the `holder`, has the email address."""

    def __init__(self, holder: Account | OtherClient) -> None:
        super().__init__("the email is in use.")
        self.holder = holder


class ForbiddenError(RefusedError):
    """The platform answered HTTP 403, which may concern one account or every account."""


class DeclinedError(RefusedError):
    """The platform won't make this change until a human has dealt with something there."""


class TransientError(RequestError):
    """A request failed in such a way that sending it again may work."""

    pause = 0.25
    """How many seconds to wait before a write's second attempt. Later waits are longer."""


class NotSentError(TransientError):
    """The request never left this machine."""


class TurnedAwayError(TransientError):
    """The request arrived and was not carried out, as with a 429 or an expired token."""


class BusyError(TurnedAwayError):
    """The request was not carried out because the platform is still working on the account."""

    pause = 5


class UnknownOutcomeError(TransientError):
    """The request may or may not have been carried out."""


class UnconfirmedError(UnknownOutcomeError):
    """A write's reply reported success but showed no change.

    The platform may be storing the new value in a form that equals the old value. A second
    successful reply to the same write would confirm that.
    """


def connect(config: Config, client: str, runtime: Runtime) -> Target:
    """Returns a client for the platform that the config names, without sending anything.

    `client` is the id by which the platform knows this organisation.
    """
    module = import_module(f"sync.targets.{config.target.type}.client")
    target: Target = module.Client(config.target, config, client, runtime)
    return target


def require_alive(target: Target, url: str) -> None:
    """Ends the run unless the platform answers a request that does not touch any account."""
    try:
        target.check()
    except RequestError as error:
        raise PlatformError(
            f"{url}: the platform is not working: {error} "
            "Check target.url and the platform's status, then run again."
        ) from None
