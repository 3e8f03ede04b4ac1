"""A real SMTP server on loopback, which demands STARTTLS and a login, and keeps what it is sent."""

import asyncio
import email
import email.policy
import logging
import ssl
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from email.message import EmailMessage
from functools import cache

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

USER = "sync"
PASSWORD = "pa55-in-the-url"
SENDER = "sync@example.org"

# aiosmtpd warns of its own use of a deprecated attribute at every login.
logging.getLogger("mail.log").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Received:
    """A mail as it arrived. `to` has the addresses that it was delivered to, not its header."""

    to: list[str]
    subject: str
    text: str
    html: str
    attachments: dict[str, bytes]
    headers: EmailMessage

    @classmethod
    def parse(cls, to, content):
        message = email.message_from_bytes(content, policy=email.policy.default)
        text, html = message.get_body(("plain",)), message.get_body(("html",))
        return cls(
            to=list(to),
            subject=str(message["Subject"]),
            text=_content(text),
            html=_content(html),
            attachments={
                part.get_filename(): part.get_payload(decode=True)
                for part in message.walk()
                if part.is_attachment()
            },
            headers=message,
        )


def _content(part):
    return part.get_content().replace("\r\n", "\n") if part else ""


@cache
def authority():
    """Returns the certificate authority that every test's mail server has its certificate from."""
    return trustme.CA()


@cache
def server_context():
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority().issue_cert("127.0.0.1").configure_cert(context)
    return context


class Mailbox:
    """The server's side of the mail: what has arrived, and what it is to refuse."""

    def __init__(self, ca_file):
        self.ca_file = ca_file
        self.port = None
        self.mails = []
        self.refused = {}
        """The reply to give for each address that is refused."""
        self._refusals = []
        self.reply_to_content = None
        """The reply with which to refuse every mail once its content has been sent, if any."""
        self.down = False
        """Whether the server hangs up on every new connection."""
        self.connections = []

    @property
    def url(self):
        """The server's URL without recipients, as `notify.mail.url` takes it."""
        return f"mailtos://{USER}:{PASSWORD}@127.0.0.1:{self.port}?smtp=127.0.0.1&from={SENDER}"

    def url_to(self, address):
        """Returns the server's URL with a recipient, as `notify.urls` takes it."""
        return f"{self.url}&to={address}"

    def refuse(self, address, words="550 5.1.1 No such mailbox"):
        self.refused[address] = words

    def accept(self, address):
        del self.refused[address]

    def take(self):
        """Returns the mails that have arrived since the last call."""
        mails, self.mails = self.mails, []
        return mails

    def take_refusals(self):
        """Returns the address of each mail that has been refused for it since the last call."""
        refusals, self._refusals = self._refusals, []
        return refusals

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.lower() in self.refused:
            self._refusals.append(address.lower())
            return self.refused[address.lower()]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.reply_to_content:
            return self.reply_to_content
        self.mails.append(Received.parse(envelope.rcpt_tos, envelope.content))
        return "250 OK"


class _HangUp(asyncio.Protocol):
    def connection_made(self, transport):
        transport.close()


def _log_in(server, session, envelope, mechanism, login):
    is_right = (login.login.decode(), login.password.decode()) == (USER, PASSWORD)
    return AuthResult(success=is_right, handled=False)


@contextmanager
def open_mailbox(folder, *, starttls=True, **options):
    """Yields a mailbox whose server is running. Its authority's certificate is put in `folder`.

    Without `starttls` the server speaks TLS from the start. `options` are passed to aiosmtpd.
    """
    mailbox = Mailbox(ca_file=folder / "mail-authority.pem")
    authority().cert_pem.write_to_path(mailbox.ca_file)
    loop = asyncio.new_event_loop()

    def connect():
        if mailbox.down:
            return _HangUp()
        connection = SMTP(
            mailbox,
            hostname="mail.example.org",
            tls_context=server_context() if starttls else None,
            require_starttls=starttls,
            auth_required=starttls,
            auth_require_tls=starttls,
            authenticator=_log_in,
            loop=loop,
            **options,
        )
        mailbox.connections.append(connection)
        return connection

    # aiosmtpd's own controller can't listen on a port that the system chooses.
    listening = loop.create_server(
        connect, "127.0.0.1", 0, ssl=None if starttls else server_context()
    )
    server = loop.run_until_complete(listening)
    mailbox.port = server.sockets[0].getsockname()[1]
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        yield mailbox
    finally:
        asyncio.run_coroutine_threadsafe(_shut_down(server), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


async def _shut_down(server):
    """Stops listening, and ends the sessions that are still open."""
    server.close()
    sessions = asyncio.all_tasks() - {asyncio.current_task()}
    for session in sessions:
        session.cancel()
    await asyncio.gather(*sessions, return_exceptions=True)
