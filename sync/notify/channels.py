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
    """One of `notify.urls`, or one of the several recipients that a mail URL has."""

    label: str
    """What a message calls the channel, since its URL is a secret."""
    url: SecretStr
    network: Network
    clock: Clock = field(repr=False)
    recipient: str = ""
    """The one address that the channel mails. If it is blank, the channel is the whole URL."""

    @property
    def key(self) -> str:
        """The channel's name in the state. It is a hash, which leaves out any password."""
        url = _without_password(self.url.get_secret_value().strip())
        return hashlib.sha256((url + self.recipient).encode(errors="replace")).hexdigest()[:16]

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
                return self._mail(message, self.recipient or next(iter(_recipients(url)), ""))
            refusal = self._post(message, service)
        except Exception as error:  # There are over a hundred plugins, and none may spoil a run.
            refusal = refusals.connection_refusal(error)
        return refusals.made_safe(refusal, services.secrets_in(url)) if refusal else None

    def _mail(self, message: Message, address: str) -> Refusal | None:
        """Mails the message to one address, and returns any refusal."""
        if not address:
            return Refusal(
                words="its URL has no usable recipient", lasting=True, of_everything=True
            )
        text = fitted(message, lambda text: len(text.encode()) <= _LONGEST_MAIL)
        with Mailer(MailSettings(url=self.url), self.network, self.clock) as mailer:
            refusal = mailer.send(Mail(to=address, subject=message.title, text=text, html=""))
        if refusal and not refusal.of_everything:
            return replace(refusal, words=f"{address}: {refusal.words}")
        return refusal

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
    """Returns a channel for each of `notify.urls`, without checking the URLs.

    A mail URL with several recipients gives a channel for each, so that a message which one of them
    has missed is not repeated to the others. `clock` is used for any pause that a mail server
    needs, and is the system's unless given.
    """
    found = []
    for number, url in enumerate(settings.urls, 1):
        label = f"notify.urls number {number}"
        whole = Channel(label=label, url=url, network=network, clock=clock or SystemClock())
        recipients = _recipients(url.get_secret_value())
        if len(recipients) > 1:
            found += [
                replace(whole, label=f"{label}, recipient {place}", recipient=address)
                for place, address in enumerate(recipients, 1)
            ]
        else:
            found.append(whole)
    return found


def _recipients(url: str) -> list[str]:
    """Returns the addresses that this package mails one by one for a URL. Other URLs have none."""
    try:
        service = services.service_of(url) if services.is_mail_url(url) else None
    except Exception:  # The URL's fault is reported when a message is sent to it.
        return []
    if service is None or not has_own_transport(service):
        return []
    return [_as_written(address, url) for address in recipients_of(service)]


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
