"""Parsing the config's templates, limits, durations and addresses."""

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
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, available_timezones

from sync.text import listed, quoted, suggestion

Recheck = Literal["auto", "all"] | int

_HOURS = {"hour": 1, "day": 24, "week": 7 * 24, "month": 730, "year": 365 * 24}


@dataclass(frozen=True, slots=True)
class Template:
    """A header, or text with headers in braces. `texts` surround `headers`."""

    texts: tuple[str, ...]
    headers: tuple[str, ...]

    @classmethod
    def parse(cls, value: object) -> Template:
        text = _text(value)
        parts = re.split(r"\{([^{}]+)\}", text)
        if any(brace in part for part in parts for brace in "{}"):
            raise ValueError(f"{quoted(text)} has an unpaired brace. Write {{Header}}.")
        if len(parts) == 1:
            return cls(("", ""), (text,))
        return cls(tuple(parts[::2]), tuple(parts[1::2]))


@dataclass(frozen=True, slots=True)
class Limit:
    """A number of people, or a percentage of the active accounts under management."""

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
    """A file on an SFTP or web server. Its query may be a secret, so no message shows that."""

    url: str = field(repr=False)

    @classmethod
    def parse(cls, text: str) -> Remote:
        try:
            url = urlsplit(text)
            valid = url.scheme in ("sftp", "https", "http") and url.hostname and url.port != 0
            (url.hostname or "").encode("idna")
        except ValueError:
            valid = False
        if not valid or re.search(r"[\x00-\x1f\x7f]", text):
            raise ValueError("give a file, sftp://user@host/folder/file or https://host/file.")
        if url.password or (url.username and url.scheme != "sftp"):
            raise ValueError("the address has credentials in it. Put them under `login`.")
        if url.scheme == "http" and not is_loopback(text):
            raise ValueError(
                "plain http would expose the roster, so it is for loopback. Use https."
            )
        return cls(text)

    @property
    def origin(self) -> tuple[str, str, int]:
        """The scheme, the host and the port."""
        url = urlsplit(self.url)
        return (
            url.scheme,
            url.hostname or "",
            url.port or {"sftp": 22, "http": 80}.get(url.scheme, 443),
        )

    def __str__(self) -> str:
        return self.url if self.origin[0] == "sftp" else re.split("[?#]", self.url)[0]


def one_of(choices: Sequence[str]) -> Callable[[object], object]:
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
    text = _text(value)
    try:
        "a".encode(text)  # Some codecs, such as zip, are not for text.
    except (LookupError, ValueError):
        raise ValueError(
            f"{quoted(text)} is not an encoding. Write one such as utf-8 or windows-1250."
        ) from None
    return codecs.lookup(text).name


def parse_url(value: object) -> str:
    """The address without a closing slash. No message repeats it: it might hold a password."""
    text = _text(value)
    try:
        url = urlsplit(text)
        valid = url.scheme in ("http", "https") and url.hostname and url.port != 0
        (url.hostname or "").encode("idna")
    except ValueError:
        valid = False
    if not valid or re.search(r"[\x00-\x20\x7f]", text):
        raise ValueError("this is not a web address. Write one such as https://host.example.org.")
    if "@" in url.netloc or url.query or url.fragment:
        raise ValueError("the address has a user name, a ? or a #. Give only the host and path.")
    if url.scheme == "http" and not is_loopback(text):
        raise ValueError("plain http would expose the secret, so it is for loopback. Use https.")
    return f"{url.scheme}://{url.netloc.lower()}{url.path.rstrip('/')}"


def parse_proxy(text: str) -> str:
    """Says nothing of the text, which may have a password in it."""
    url = text if "://" in text else f"http://{text}"
    with suppress(ValueError):
        parts = urlsplit(url)
        known = parts.scheme in ("http", "https", "socks5", "socks5h") and parts.port != 0
        if known and parts.hostname and re.fullmatch(r"[!-~]+", url):
            return url
    raise ValueError("this is not a proxy's address. Write http://host:port or socks5://host:port.")


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _text(value: object) -> str:
    if isinstance(value, dict):
        raise ValueError("YAML read this as a mapping. Put the value in quotes.")
    if not isinstance(value, str) or not value.strip():
        raise ValueError("this needs a single value. Write one after the colon.")
    return value.strip()
