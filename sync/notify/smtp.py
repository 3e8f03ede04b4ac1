"""Sending mail to an SMTP server, over one connection that is kept for the next mail.

Apprise reads the URL, and knows each provider's server and port. Its own sending is not used,
because it discards the server's reply and makes the plain-text part itself.
"""

from __future__ import annotations

import smtplib
import ssl
from base64 import b64encode
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from sync.config import Network
from sync.model.refusal import Refusal
from sync.notify import refusals
from sync.notify.mime import Mail, Sender, as_mime
from sync.system.deadline import within
from sync.system.network import notification_context

if TYPE_CHECKING:
    from apprise.plugins.email import NotifyEmail

_CLOSING = 421
_LOGIN_REQUIRED = 530
_OVER_DAILY_LIMIT = "5.4.5 "
"""How Google's reply begins once the sender has used up the day's allowance."""
_GOODBYE_SECONDS = 2


class SmtpTransport:
    """The SMTP server that a `mailto://` or `mailtos://` URL names."""

    def __init__(self, service: NotifyEmail, network: Network) -> None:
        self._service = service
        self._network = network
        self._connection: smtplib.SMTP | None = None
        name, address = service.from_addr
        if name == service.app_id:
            name = ""  # The URL gives no name, and "Apprise" would mean nothing to a reader.
        self._sender = Sender(
            address=str(address),
            name=str(name or ""),
            reply_to=tuple(sorted(service.reply_to)),
            headers=service.headers,
        )

    @property
    def secrets(self) -> list[str]:
        """The password, as it is written and in the two forms in which a login sends it."""
        password = self._service.password
        if not password:
            return []
        logins = (password, f"\0{self._service.user}\0{password}")
        return [password, *(b64encode(login.encode()).decode() for login in logins)]

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        return notification_context(self._network, verify=self._service.verify_certificate)

    def send(self, mail: Mail) -> Refusal | None:
        """Sends a mail, and returns why the server did not accept it, or `None` if it did."""
        content = as_mime(mail, self._sender)
        try:
            # Servers close a connection that has been idle or has carried many mails. No text has
            # been sent when that shows, so starting again can't deliver the mail twice.
            if not (self._connection and self._can_begin_again(self._connection)):
                self.close()
                self._connection = within(refusals.LONGEST_EXCHANGE, self._connect)
                self._begin(self._connection)
            return self._deliver(self._connection, mail.to, content)
        except OSError as error:  # Every error of `smtplib` is an `OSError`.
            self.close()
            return _refusal_of_everything(error)

    def close(self) -> None:
        """Ends the connection, if there is one."""
        connection, self._connection = self._connection, None
        if connection:
            with suppress(OSError):
                within(_GOODBYE_SECONDS, lambda: _hang_up(connection))

    def _connect(self) -> smtplib.SMTP:
        """Returns a new connection, which is secured and logged in as the URL asks."""
        service = self._service
        host, port = service.smtp_host, service.port or 0
        timeout = service.socket_connect_timeout
        connection: smtplib.SMTP
        if service.secure_mode == "ssl":
            connection = smtplib.SMTP_SSL(host, port, timeout=timeout, context=self._tls)
        else:
            connection = smtplib.SMTP(host, port, timeout=timeout)
        try:
            if service.secure_mode == "starttls":
                connection.starttls(context=self._tls)
            connection.ehlo_or_helo_if_needed()
            if service.user and service.password:
                connection.login(service.user, service.password)
        except Exception:
            connection.close()
            raise
        return connection

    def _begin(self, connection: smtplib.SMTP) -> None:
        """Starts a mail by naming its sender, or raises an error if the server won't have that."""
        address = self._sender.address
        code, reply = within(refusals.LONGEST_EXCHANGE, lambda: connection.mail(address))
        if code != 250:
            raise smtplib.SMTPSenderRefused(code, reply, address)

    def _can_begin_again(self, connection: smtplib.SMTP) -> bool:
        """Starts another mail on a connection that has been used, and says whether that worked."""
        try:
            self._begin(connection)
        except (smtplib.SMTPServerDisconnected, smtplib.SMTPSenderRefused):
            return False
        return True

    def _deliver(self, connection: smtplib.SMTP, to: str, content: bytes) -> Refusal | None:
        """Sends the recipient and the content of a mail that has been started."""
        code, reply = within(refusals.LONGEST_EXCHANGE, lambda: _transfer(connection, to, content))
        if code == 250:
            return None
        text = _decoded(reply)
        is_over_limit = text.startswith(_OVER_DAILY_LIMIT)
        return Refusal(
            words=f"{code} {text}",
            lasting=code >= 500 and not is_over_limit,
            of_everything=code in (_CLOSING, _LOGIN_REQUIRED) or is_over_limit,
        )


def _transfer(connection: smtplib.SMTP, to: str, content: bytes) -> tuple[int, bytes]:
    """Sends a mail's recipient and content, and returns the server's last code and reply."""
    code, reply = connection.rcpt(to)
    if code in (250, 251):
        try:
            return connection.data(content)
        except smtplib.SMTPDataError as error:
            code, reply = error.smtp_code, _decoded(error.smtp_error).encode()
    # The server still waits for the rest of this mail, unless it has hung up.
    with suppress(smtplib.SMTPServerDisconnected):
        connection.rset()
    return code, reply


def _hang_up(connection: smtplib.SMTP) -> None:
    try:
        connection.quit()
    finally:
        connection.close()


def _refusal_of_everything(error: OSError) -> Refusal:
    """Returns the refusal for an error that has nothing to do with a mail's recipient."""
    if isinstance(error, smtplib.SMTPResponseException):
        text = _decoded(error.smtp_error)
        words = f"{error.smtp_code} {text}"
        if isinstance(error, smtplib.SMTPAuthenticationError):
            words = f"the login was refused: {words}"
        elif isinstance(error, smtplib.SMTPSenderRefused):
            words = f"the sender was refused: {words}"
        lasting = error.smtp_code >= 500 and not text.startswith(_OVER_DAILY_LIMIT)
        return Refusal(words=words, lasting=lasting, of_everything=True)
    if isinstance(error, smtplib.SMTPServerDisconnected):
        return refusals.connection_refusal(error.__context__ or ConnectionError())
    if isinstance(error, smtplib.SMTPException):
        # The server offers no STARTTLS, or no kind of login that `smtplib` knows.
        return Refusal(words=str(error), lasting=True, of_everything=True)
    return refusals.connection_refusal(error)


def _decoded(reply: bytes | str) -> str:
    return reply.decode(errors="replace") if isinstance(reply, bytes) else reply
