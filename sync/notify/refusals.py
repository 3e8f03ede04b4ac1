"""Turning a server's reply or a failed connection into a refusal that is safe to show and store."""

import re
import socket
import ssl
from collections.abc import Iterable, Iterator
from dataclasses import replace
from http.client import responses

from sync.config import Network
from sync.errors import InputError
from sync.model.refusal import Refusal
from sync.system.network import proxy_for
from sync.text import printable

LONGEST_WORDS = 300
"""How many characters of a server's reply are kept."""
LONGEST_EXCHANGE = 30
"""How many seconds a server may take over one step, such as the login or taking a message."""


def refusal_line(where: str, refusal: Refusal) -> str:
    """Returns a sentence for the log, which says why a message did not get to `where`.

    `where` is the label of one of `notify.urls`, or a mail address.
    """
    return f"The notification to {printable(where)} failed: {refusal.words.rstrip('.')}."


def made_safe(refusal: Refusal, secrets: Iterable[str]) -> Refusal:
    """Returns the refusal with its words on one short line, without any URL or any of `secrets`."""
    words = re.sub(r"\b[A-Za-z][\w+.-]{0,20}://[^\s\"'<>]+", "[link]", refusal.words)
    # The longest goes first, because one secret may be a part of another.
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        words = words.replace(secret, "[hidden]")
    words = printable(" ".join(words.split()))
    if len(words) > LONGEST_WORDS:
        words = words[:LONGEST_WORDS] + "..."
    return replace(refusal, words=words)


def http_refusal(status: int, explanation: str) -> Refusal:
    """Returns the refusal for an HTTP reply with an error status, and the server's explanation."""
    words = f"{status} {responses.get(status, '')}".strip()
    # An error page is HTML, of which only the text says anything.
    text = re.sub(r"(?s)<(style|script)\b.*?</\1>|<[^<>@]*>", " ", explanation[:10_000]).strip()
    if text:
        words += f": {text}"
    return Refusal(
        words=words, lasting=status < 500 and status not in (408, 429), of_everything=True
    )


def connection_refusal(error: BaseException, *, through_proxy: bool = False) -> Refusal:
    """Returns the refusal for an error that ended an exchange before the server had answered."""
    words, lasting = _cause_of(error)
    if through_proxy:
        words += " (through a proxy: see network.proxy, or else HTTPS_PROXY)"
    return Refusal(words=words, lasting=lasting, of_everything=True)


def uses_proxy(network: Network, url: str) -> bool:
    """Whether the config or the environment names a proxy, usable or not, for the URL."""
    try:
        return bool(proxy_for(network, url))
    except InputError:
        return True


def _cause_of(error: BaseException) -> tuple[str, bool]:
    """Returns the cause of an error in plain words, and whether that cause will last.

    The text of a library's error can have a URL in it, so only the system's own words are used.
    """
    for cause in _chain(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            reason = getattr(cause, "verify_message", "") or "it could not be verified"
            return (
                f"the server's certificate is not trusted ({reason.rstrip('.')}). "
                "If a private authority issued it, name that authority's file as network.ca_file"
            ), True
        if isinstance(cause, ssl.SSLError) and cause.reason == "WRONG_VERSION_NUMBER":
            return "the server does not speak TLS on that port. Check the port in the URL", True
        if isinstance(cause, socket.gaierror):
            return "the server's name was not found", False
        if isinstance(cause, ConnectionRefusedError):
            return "the connection was refused", False
        if isinstance(cause, TimeoutError):
            return "the server did not answer in time", False
        if isinstance(cause, ConnectionError):
            return "the server closed the connection", False
        if isinstance(cause, OSError) and isinstance(cause.errno, int) and cause.strerror:
            return f"the connection failed ({cause.strerror})", False
    return f"sending failed with {type(error).__name__}", False


def _chain(error: BaseException) -> Iterator[BaseException]:
    """Yields the error, then the error that caused it, and so on."""
    cause: BaseException | None = error
    while cause:
        yield cause
        cause = cause.__cause__ or cause.__context__
