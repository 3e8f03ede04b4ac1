"""What one cell's text means, field by field."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

from email_validator import EmailNotValidError, validate_email

from sync.config import RosterConfig
from sync.model import Catalog, Status
from sync.model.problems.holds import rows
from sync.text import caseless, fold, nearest
from sync.wording import wording_of

_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_PLAIN_ADDRESS = re.compile(rf"(?=[^@]{{1,64}}@){_ATOM}(?:\.{_ATOM})*@([a-zA-Z0-9.-]{{1,180}})")
_WRAPPED_ADDRESS = re.compile(r"(?:[^<>@]*<)?(?:mailto:)?([^<>]+?)>?", re.IGNORECASE)
# What word processors and phone keyboards make of an address's plain characters.
_AS_TYPED = (
    dict.fromkeys(map(ord, "’‘‛ʼʻ´′"), "'")
    | dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
    | {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
)
_SUFFIX = re.compile(r"(jr|sr|ii|iii|iv)\.?", re.IGNORECASE)


class CellError(Exception):
    """One cell can't be read. As text, the error is the message of its problem."""

    def __init__(self, problem: rows.CellProblem) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return wording_of(self.problem).message


def read_email(text: str) -> str:
    if not text.isascii():
        text = text.translate(_AS_TYPED)
    if "<" in text or ":" in text:
        wrapped = _WRAPPED_ADDRESS.fullmatch(text)
        text = wrapped[1].strip() if wrapped else text
    # The validator takes most of its time over the domain, and a roster has few domains.
    plain = _PLAIN_ADDRESS.fullmatch(text)
    if reason := _invalid_domain(plain[1]) if plain else _invalid(text):
        raise CellError(rows.NotAnEmail(text=text, fault=reason.rstrip(".")))
    return text


def _invalid(address: str) -> str:
    try:
        validate_email(address, check_deliverability=False)
    except EmailNotValidError as error:
        return str(error)
    return ""


@cache
def _invalid_domain(domain: str) -> str:
    return _invalid(f"a@{domain}")


def name_reader(order: str) -> Callable[[str], tuple[str, str]]:
    """Splits a full name into first and last."""

    def read(text: str) -> tuple[str, str]:
        parts = [part.strip() for part in text.split(",")]
        suffixes = [part for part in parts[1:] if _SUFFIX.fullmatch(part)]
        parts = [part for part in parts if part not in suffixes]
        if len(parts) == 1 and " " not in parts[0]:
            return "", " ".join([parts[0], *suffixes])
        if order == "first-last":
            if len(parts) > 1:
                raise CellError(rows.NameNotSplit(text=text, first_name_first=True))
            words = parts[0].split()
            if len(words) > 2 and _SUFFIX.fullmatch(words[-1]):
                suffixes.append(words.pop())
            parts = [words[-1], " ".join(words[:-1])]
        if len(parts) != 2:
            raise CellError(rows.NameNotSplit(text=text, first_name_first=False))
        return parts[1], " ".join([parts[0], *suffixes])

    return read


def status_reader(config: RosterConfig) -> Callable[[str], Status]:
    known = {
        caseless(word): Status(meaning) for meaning, words in config.statuses for word in words
    }

    def read(text: str) -> Status:
        if status := known.get(caseless(text)):
            return status
        raise CellError(rows.UnknownStatus(text=text))

    return read


def translator(words: Mapping[str, str]) -> Callable[[str], str]:
    """HR's word to the platform's, where `values` has one."""
    known = {caseless(ours): theirs for ours, theirs in words.items()}
    return lambda text: known.get(caseless(text), text)


def role_reader(config: RosterConfig, catalog: Catalog | None) -> Callable[[str], str]:
    translate = translator(config.values.role)
    roles = {fold(role): role for role in catalog.roles} if catalog else {}

    def read(text: str) -> str:
        role = translate(text)
        if not role or not roles:
            return role
        if fold(role) in roles:
            return roles[fold(role)]
        known = tuple(roles.values())
        raise CellError(rows.UnknownRole(text=role, roles=known, guess=nearest(role, known)))

    return read


class LocationReader:
    """Reads a cell of one or more locations as catalog ids. Without a catalog, names stand in."""

    def __init__(self, config: RosterConfig, catalog: Catalog | None) -> None:
        self._translate = translator(config.values.location)
        self._catalog = None if catalog and catalog.any_location else catalog
        # With no names to go by, a rehearsal takes "Camp Pine, North" for one.
        self._separators = ("[;|\n]", ",", "/")[: 1 if catalog and catalog.any_location else None]
        self._ids: dict[str, list[str]] = {}
        for id, name in catalog.locations.items() if catalog else ():
            for key in {fold(id), fold(name), caseless(name)}:
                self._ids.setdefault(key, []).append(id)

    def __call__(self, text: str) -> tuple[str, ...]:
        found = {name: self._matches(name) for name in self._split(text, self._separators)}
        unknown = [name for name, ids in found.items() if len(ids) != 1]
        if unknown and self._catalog:
            locations = tuple(self._unknown(name, self._catalog) for name in sorted(unknown))
            raise CellError(rows.UnknownLocations(locations=locations, catalog=self._catalog.files))
        return tuple(sorted({name if name in unknown else ids[0] for name, ids in found.items()}))

    def _matches(self, name: str) -> list[str]:
        return self._ids.get(caseless(name)) or self._ids.get(fold(name), [])

    def _split(self, text: str, separators: tuple[str, ...]) -> list[str]:
        """A separator can also be part of a name, so the coarsest split that works is the one."""
        name = self._translate(text.strip())
        if not (name and separators) or self._matches(name):
            return [name] if name else []
        parts = re.split(separators[0], name)
        names = [each for part in parts for each in self._split(part, separators[1:])]
        # "Before/After Care" is one unknown name, where "North; South" is two.
        is_one = separators != self._separators and names and not any(map(self._matches, names))
        return [name] if is_one and self._catalog else names

    def _unknown(self, name: str, catalog: Catalog) -> rows.UnknownLocation:
        matches = len(self._matches(name))
        guess = "" if matches else nearest(name, catalog.locations.values())
        return rows.UnknownLocation(name=name, matches=matches, guess=guess)


def check_fixed_values(config: RosterConfig, catalog: Catalog, section: str) -> Iterator[str]:
    """What is wrong with the locations and roles that the config itself names."""
    readers: dict[str, Callable[[str], object]] = {
        "location": LocationReader(config, catalog),
        "role": role_reader(config, catalog),
    }
    for field, read in readers.items():
        words = [("values", word) for word in getattr(config.values, field)]
        for key, word in (*words, ("defaults", getattr(config.defaults, field))):
            try:
                read(word)
            except CellError as error:
                yield f"{section}.{key}.{field}: {error}"
