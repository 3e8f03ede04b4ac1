"""Sending mail to one address at a time, through any of Apprise's mail URLs."""

from __future__ import annotations

import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol, Self

from sync.config import MailSettings, Network
from sync.errors import InputError, StoppedError
from sync.model.refusal import Refusal
from sync.notify import refusals, services
from sync.notify.graph import GraphTransport
from sync.notify.mime import Attachment, Mail, plain_address
from sync.notify.smtp import SmtpTransport
from sync.runtime import Clock, Runtime

if TYPE_CHECKING:
    from apprise import NotifyBase

__all__ = ["Attachment", "Mail", "Mailer"]

_NOT_A_MAIL_URL = Refusal(
    words="the URL is not a mail URL that Apprise can use", lasting=True, of_everything=True
)
_UNUSABLE_ADDRESS = Refusal(
    words="this is not one plain address that mail can be sent to",
    lasting=True,
    of_everything=False,
)
_STAND_IN = "someone@example.org"
_STOPPED = Refusal(words="the run was asked to stop", lasting=False, of_everything=True)


class Transport(Protocol):
    """One way of handing a mail to a server."""

    @property
    def secrets(self) -> list[str]:
        """The texts that must not be shown, should the server repeat them in a reply."""

    def send(self, mail: Mail) -> Refusal | None:
        """Sends a mail, and returns why it was not accepted, or `None` if it was."""

    def close(self) -> None:
        """Ends any connection."""


class Mailer:
    """Sends mails through one mail URL, evenly spaced so as to keep to `per_minute`.

    Use it in a `with` block, which ends its connection. Any recipients in the URL are ignored.
    Setting `stop` ends a wait, and the mail that was waiting is not sent.
    """

    def __init__(
        self,
        settings: MailSettings,
        network: Network,
        clock: Clock,
        stop: threading.Event | None = None,
    ) -> None:
        self._url = settings.url.get_secret_value()
        self._interval = 60 / settings.per_minute
        self._network = network
        self._runtime = Runtime(clock=clock, stop=stop or threading.Event())
        self._transport: Transport | None = None
        self._next_turn = clock.now()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._transport:
            self._transport.close()

    def send(self, mail: Mail) -> Refusal | None:
        """Sends a mail, and returns why it was not accepted, or else `None`. It never raises."""
        try:
            refusal = self._send_in_turn(mail)
        except StoppedError:
            refusal = _STOPPED
        except InputError as error:  # A proxy that the environment names can't be used.
            refusal = Refusal(words=str(error), lasting=True, of_everything=True)
        except Exception as error:  # Nothing that happens to a mail may spoil a finished run.
            refusal = refusals.connection_refusal(error)
        if refusal and self._transport:
            return refusals.made_safe(refusal, self._transport.secrets)
        return refusal

    def _send_in_turn(self, mail: Mail) -> Refusal | None:
        """Waits until the next mail may go, and hands this one to the URL's transport."""
        address = plain_address(mail.to)
        if not address:
            return _UNUSABLE_ADDRESS
        self._transport = self._transport or _transport_for(self._url, self._network, self._runtime)
        if not self._transport:
            return _NOT_A_MAIL_URL
        self._runtime.sleep_until(self._next_turn)
        try:
            return self._transport.send(replace(mail, to=address))
        finally:
            # The server may count a mail at any moment of the exchange, so the gap starts after it.
            self._next_turn = self._runtime.clock.now() + self._interval


class AppriseTransport:
    """A mail service that Apprise sends to itself. It gets the HTML, but not our plain text."""

    def __init__(self, url: str, network: Network) -> None:
        self._url = url
        self._network = network

    @property
    def secrets(self) -> list[str]:
        return services.secrets_in(self._url)

    def send(self, mail: Mail) -> Refusal | None:
        # Apprise would take the start of o'brien@example.org for a name. So it is given another
        # address to read, and the true one is put in its place, in the same form.
        service: Any = services.service_of(self._url, targets=[_STAND_IN], cc=None, bcc=None)
        if service is None:
            return _NOT_A_MAIL_URL
        service.targets = [mail.to if service.targets == [_STAND_IN] else (False, mail.to)]
        return services.send_through(
            service,
            self._network,
            title=" ".join(mail.subject.split()),
            body=mail.html or mail.text,
            body_format="html" if mail.html else "text",
            attachment=mail.attachment,
        )

    def close(self) -> None:
        """Does nothing, since Apprise keeps no connection."""


def has_own_transport(service: NotifyBase) -> bool:
    """Whether this package speaks to the service's server itself, and not through Apprise."""
    from apprise.plugins.email import NotifyEmail
    from apprise.plugins.office365 import NotifyOffice365

    if type(service) is NotifyEmail:
        return bool(service.pgp_mode == "no")  # Only Apprise can sign or encrypt a mail.
    return isinstance(service, NotifyOffice365)


def recipients_of(service: NotifyBase) -> list[str]:
    """Returns the addresses that Apprise's plugin for a mail service would send to, with copies."""
    addresses = []
    for target in getattr(service, "targets", ()):
        # Some plugins keep an address alone, and others keep a name and an address.
        addresses.append(target if isinstance(target, str) else target[1])
    addresses += sorted(getattr(service, "cc", ()))
    addresses += sorted(getattr(service, "bcc", ()))
    return list(dict.fromkeys(addresses))


def _transport_for(url: str, network: Network, runtime: Runtime) -> Transport | None:
    """Returns the transport for a mail URL, or `None` if the URL is not a usable one."""
    from apprise.plugins.email import NotifyEmail
    from apprise.plugins.office365 import NotifyOffice365

    service = services.service_of(url) if services.is_mail_url(url) else None
    if service is None:
        return None
    if isinstance(service, NotifyOffice365):
        return GraphTransport(service, network, runtime)
    if isinstance(service, NotifyEmail) and has_own_transport(service):
        return SmtpTransport(service, network)
    return AppriseTransport(url, network)
