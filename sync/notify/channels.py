"""The administrator's channels, which are the services in `notify.urls`."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING
from urllib.parse import unquote

from pydantic import SecretStr

from sync.config import MailSettings, Network, Notify
from sync.model.refusal import Refusal
from sync.notify import chat, refusals, services
from sync.notify.fitting import Message, fitted
from sync.notify.mail import Mail, Mailer, has_own_transport, recipients_of
from sync.runtime import Clock, SystemClock

if TYPE_CHECKING:
    from apprise import NotifyBase

_LONGEST_MAIL = 90_000
"""How many bytes of text a mail may have. Gmail hides whatever comes after 102 KB."""


@dataclass(frozen=True, kw_only=True)
class Channel:
    """One of `notify.urls`."""

    label: str
    """What a message calls the channel, since its URL is a secret."""
    url: SecretStr
    network: Network
    clock: Clock = field(repr=False)

    @property
    def key(self) -> str:
        """The channel's name in the state. It is a hash of the URL, apart from any password."""
        url = _without_password(self.url.get_secret_value().strip())
        return hashlib.sha256(url.encode(errors="replace")).hexdigest()[:16]

    def send(self, message: Message) -> Refusal | None:
        """Sends as much of a message as fits, and returns why it was not accepted, or else `None`.

        It never raises, and logs nothing.
        """
        url = self.url.get_secret_value()
        try:
            service = services.service_of(url)
            if service is None:
                return services.UNKNOWN_URL
            if has_own_transport(service):
                recipients = [_as_written(address, url) for address in recipients_of(service)]
                return self._mail(message, recipients)
            refusal = self._post(message, service)
        except Exception as error:  # There are over a hundred plugins, and none may spoil a run.
            refusal = refusals.connection_refusal(error)
        return refusals.made_safe(refusal, services.secrets_in(url)) if refusal else None

    def _mail(self, message: Message, recipients: list[str]) -> Refusal | None:
        """Mails each recipient a copy of the message, and returns the first refusal, if any."""
        if not recipients:
            return Refusal(
                words="its URL has no usable recipient", lasting=True, of_everything=True
            )
        text = fitted(message, lambda text: len(text.encode()) <= _LONGEST_MAIL)
        first_refusal = None
        with Mailer(MailSettings(url=self.url), self.network, self.clock) as mailer:
            for address in recipients:
                refusal = mailer.send(Mail(to=address, subject=message.title, text=text, html=""))
                if refusal and refusal.of_everything:
                    return refusal
                if refusal and not first_refusal:
                    first_refusal = replace(refusal, words=f"{address}: {refusal.words}")
        return first_refusal

    def _post(self, message: Message, service: NotifyBase) -> Refusal | None:
        """Has Apprise send the message, and returns any refusal, with secrets still in it."""
        text = fitted(message, lambda text: chat.fits(service, message.title, text))
        if not services.is_mail_url(self.url.get_secret_value()):
            text = chat.as_plain_text(service, text)
        kind = "warning" if message.trouble else "success"
        return services.send_through(
            service, self.network, title=message.title, body=text, kind=kind
        )


def channels(settings: Notify, network: Network, clock: Clock | None = None) -> list[Channel]:
    """Returns a channel for each of `notify.urls`. This is cheap, and does not check the URLs.

    `clock` is used for any pause that a mail server needs, and is the system's unless given.
    """
    return [
        Channel(
            label=f"notify.urls number {number}",
            url=url,
            network=network,
            clock=clock or SystemClock(),
        )
        for number, url in enumerate(settings.urls, 1)
    ]


def _as_written(address: str, url: str) -> str:
    """Returns the address that Apprise read from a URL, with any beginning that Apprise dropped.

    Apprise reads o'brien@example.org as brien@example.org, who may be somebody else.
    """
    whole = re.search(rf"(?:[\w.+-]+')+{re.escape(address)}", unquote(url))
    return whole[0] if whole else address


def _without_password(url: str) -> str:
    """Returns a URL without the password, whether that comes after the user or as a parameter."""
    url = re.sub(r"^(\w+://[^/?:]*):[^/?]*@", r"\1@", url)
    return re.sub(r"([?&]pass(?:word)?=)[^&]*", r"\1", url)
