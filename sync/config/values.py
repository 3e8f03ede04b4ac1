"""Parses the config's templates, limits, durations and addresses."""

from __future__ import annotations

import codecs
import ipaddress
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
from typing import Literal
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo, available_timezones

from sync.text import listed, quoted, suggestion

Recheck = Literal["auto", "all"] | int
"""How many unchanged accounts a run reads again from the platform: a number, all, or auto."""

_HOURS = {"hour": 1, "day": 24, "week": 7 * 24, "month": 730, "year": 365 * 24}


@dataclass(frozen=True, slots=True)
class Template:
    """A column's header, or text with headers in braces, such as `{Company}-{Id}`."""

    texts: tuple[str, ...]
    """The literal texts before, between and after the headers, each of which may be blank."""
    headers: tuple[str, ...]

    @classmethod
    def parse(cls, value: object) -> Template:
        text = _text(value)
        parts = re.split(r"\{([^{}]+)\}", text)
        if any("{" in part or "}" in part for part in parts):
            raise ValueError(f"{quoted(text)} has an unpaired brace. Write {{Header}}.")
        if len(parts) == 1:
            return cls(texts=("", ""), headers=(text,))
        return cls(texts=tuple(parts[::2]), headers=tuple(parts[1::2]))


@dataclass(frozen=True, slots=True)
class Limit:
    """A limit on how many people a plan may change, as a count or as a percentage.

    A percentage is of the active accounts that the job manages.
    """

    amount: Fraction
    percent: bool

    @classmethod
    def parse(cls, value: object) -> Limit:
        text = _text(value)
        if re.fullmatch(r"\d{1,9}", text):
            return cls(Fraction(text), percent=False)
        if found := re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?) ?%", text):
            return cls(Fraction(found[1]), percent=True)
        raise ValueError(f"{quoted(text)} is not a limit. Write a count (25) or a share (10%).")

    def __str__(self) -> str:
        return f"{float(self.amount):g}%" if self.percent else str(self.amount)


@dataclass(frozen=True, slots=True)
class Remote:
    """The address of a file on an SFTP or web server.

    A web address's query may be a secret, so `str` leaves the query out.
    """

    url: str = field(repr=False)

    @classmethod
    def parse(cls, text: str) -> Remote:
        url = _split_url(text, schemes=("sftp", "https", "http"))
        if url is None or re.search(r"[\x00-\x1f\x7f]", text):
            raise ValueError("give a file, sftp://user@host/folder/file or https://host/file.")
        if url.password or (url.username and url.scheme != "sftp"):
            raise ValueError("the address has credentials in it. Put them under `login`.")
        if url.scheme == "http" and not is_loopback(text):
            raise ValueError(
                "plain http would expose the roster, so it is only allowed to this machine "
                "(loopback). Use https."
            )
        return cls(text)

    @property
    def origin(self) -> tuple[str, str, int]:
        """The scheme, the host and the port of the file's server."""
        url = urlsplit(self.url)
        default_port = {"sftp": 22, "http": 80}.get(url.scheme, 443)
        return url.scheme, url.hostname or "", url.port or default_port

    def __str__(self) -> str:
        scheme, _, _ = self.origin
        if scheme == "sftp":
            return self.url  # An SFTP address has no query, and a ? in it is a wildcard.
        return re.split("[?#]", self.url)[0]


def _split_url(text: str, schemes: Sequence[str]) -> SplitResult | None:
    """Returns the parts of a URL, or `None` if its scheme, its host or its port is not valid."""
    with suppress(ValueError):
        url = urlsplit(text)
        if url.scheme in schemes and url.hostname and url.port != 0:
            url.hostname.encode("idna")  # This raises an error for a name that DNS doesn't allow.
            return url
    return None


def one_of(choices: Sequence[str]) -> Callable[[object], object]:
    """Returns a validator that accepts only the given choices."""

    def parse(value: object) -> object:
        if value not in choices:
            raise ValueError(
                f"{quoted(str(value))} is not known. Use {listed(choices, last='or')}."
            )
        return value

    return parse


def parse_duration(value: object) -> timedelta:
    text = _text(value)
    found = re.fullmatch(rf"([1-9]\d{{0,2}}) ?({'|'.join(_HOURS)})s?", text.lower())
    if not found:
        raise ValueError(f'{quoted(text)} is not a length of time. Write "36 hours" or "2 days".')
    return timedelta(hours=int(found[1]) * _HOURS[found[2]])


def parse_recheck(value: object) -> Recheck:
    text = str(value) if isinstance(value, int) else _text(value)
    if text == "auto":
        return "auto"
    if text == "all":
        return "all"
    if re.fullmatch(r"\d{1,9}", text):
        return int(text)
    raise ValueError(f"{quoted(text)} is not auto, all or a number of accounts. Use one of these.")


def parse_timezone(value: object) -> ZoneInfo:
    text = _text(value)
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        hint = suggestion(text, available_timezones(), "Write one such as America/Chicago.")
        raise ValueError(f"{quoted(text)} is not a time zone. {hint}") from None


def parse_encoding(value: object) -> str:
    """Returns Python's standard name for a text encoding, or refuses an unknown encoding."""
    text = _text(value)
    try:
        "a".encode(text)  # Some codecs, such as zip, are not for text.
    except (LookupError, ValueError):
        raise ValueError(
            f"{quoted(text)} is not an encoding. Write one such as utf-8 or windows-1250."
        ) from None
    return codecs.lookup(text).name


def parse_url(value: object) -> str:
    """Validates a platform's address, and returns it without a closing slash.

    No error repeats the address, because it might hold a password.
    """
    text = _text(value)
    url = _split_url(text, schemes=("http", "https"))
    if url is None or re.search(r"[\x00-\x20\x7f]", text):
        raise ValueError("this is not a web address. Write one such as https://host.example.org.")
    if "@" in url.netloc or url.query or url.fragment:
        raise ValueError("the address has a user name, a ? or a #. Give only the host and path.")
    if url.scheme == "http" and not is_loopback(text):
        raise ValueError(
            "plain http would expose the secret, so it is only allowed to this machine "
            "(loopback). Use https."
        )
    return f"{url.scheme}://{url.netloc.lower()}{url.path.rstrip('/')}"


def parse_proxy(text: str) -> str:
    """Validates a proxy's address, and returns it with `http://` added if it has no scheme.

    The error doesn't repeat the address, because it might hold a password.
    """
    url = text if "://" in text else f"http://{text}"
    with suppress(ValueError):
        parts = urlsplit(url)
        known = parts.scheme in ("http", "https", "socks5", "socks5h") and parts.port != 0
        if known and parts.hostname and re.fullmatch(r"[!-~]+", url):
            return url
    raise ValueError("this is not a proxy's address. Write http://host:port or socks5://host:port.")


def is_loopback(url: str) -> bool:
    """Whether the URL's host is this machine: localhost or a loopback address."""
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _text(value: object) -> str:
    """Returns a config value as trimmed text. Refuses a blank value, a list or a mapping."""
    if isinstance(value, dict):
        raise ValueError("YAML read this as a mapping. Put the value in quotes.")
    if not isinstance(value, str) or not value.strip():
        raise ValueError("this needs a single value. Write one after the colon.")
    return value.strip()
