"""What the rest of the program knows of a platform."""

from __future__ import annotations

from typing import Protocol, runtime_checkable

from sync.model import Account, Completion, Foreign, Write


class Target(Protocol):
    """Safe to call from several threads. A `PlatformError` from any method ends the run."""

    def check(self) -> None:
        """Proves the address and the credentials, without changing anything."""

    def read(self, account_id: str) -> Account | None: ...

    def find(self, email: str) -> Account | Foreign | None: ...

    def send(self, write: Write) -> Account:
        """Sends the write once, and returns the account if the reply shows that it took effect."""

    def close(self) -> None: ...


@runtime_checkable
class SendsTestEvents(Protocol):
    def send_test_event(self, account: Account, event: Completion, url: str | None) -> None:
        """Has the platform post a completion. A `url` is where all events go from then on."""


class RequestError(Exception):
    """One request came to nothing. That is one person's trouble, and the run goes on."""


class RefusedError(RequestError):
    """The platform said no, and would say so again."""


class AddressTakenError(RefusedError):
    def __init__(self, holder: Account | Foreign) -> None:
        super().__init__("the email is in use.")
        self.holder = holder


class TransientError(RequestError):
    """Asking again may work."""


class NotSentError(TransientError):
    """The request never left this machine."""


class TurnedAwayError(TransientError):
    """The request arrived and was not carried out: a 429, or a token that had lapsed."""


class UnknownOutcomeError(TransientError):
    """The request may or may not have been carried out."""
