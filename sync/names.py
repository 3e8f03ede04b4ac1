"""Comparing people's names, with allowance for nicknames, accents and double surnames."""

import re
from enum import Enum, auto
from functools import cache
from typing import TYPE_CHECKING

from sync.model import Profile
from sync.text import fold

if TYPE_CHECKING:
    from nicknames import NickNamer

_SURNAME_PARTICLES = frozenset(["van", "von", "der", "den", "del", "los", "las", "iii"])


class FirstNames(Enum):
    """How two first names compare."""

    EQUAL = auto()
    NICKNAME = auto()
    """They are forms of one name, as Bob and Robert or Mary and Mary Ann are."""
    BEGINNING = auto()
    """One is merely the beginning of the other, as Dan is of Danielle or J. is of Jane."""
    DIFFERENT = auto()
    UNKNOWN = auto()
    """One of them is blank."""


def compare_first_names(one: str, other: str) -> FirstNames:
    """Returns how two first names compare, ignoring case, accents and punctuation."""
    if not (one and other):  # Most imported rows have no name, and skip the rest this way.
        return FirstNames.UNKNOWN
    short, long = sorted((one, other), key=lambda name: len(fold(name)))
    if not fold(short):
        return FirstNames.UNKNOWN
    if fold(short) == fold(long):
        return FirstNames.EQUAL
    if fold(short) == _first_word(long) or _full_names(short) & _full_names(long):
        return FirstNames.NICKNAME
    if fold(long).startswith(fold(short)):
        return FirstNames.BEGINNING
    return FirstNames.DIFFERENT


def is_a_known_first_name(name: str) -> bool:
    """Whether the name's first word is among some 2,000 first names that are usual in English."""
    word = _first_word(name)
    return bool(_nicknames().nicknames_of(word) or _nicknames().canonicals_of(word))


def first_name_keys(first_name: str) -> set[str]:
    """Returns keys for an index of first names, in which any two forms of one name share a key."""
    return (_full_names(first_name) | {_first_word(first_name)}) - {""}


def name_key(profile: Profile) -> tuple[str, str]:
    """Returns the first and last name without case, accents, spaces or punctuation."""
    return fold(profile.first_name), fold(profile.last_name)


def have_same_name(one: Profile, other: Profile) -> bool:
    """Whether two profiles have the same first and last name, neither of which is blank."""
    key = name_key(one)
    return all(key) and key == name_key(other)


def surnames(profile: Profile) -> set[str]:
    """Returns the whole surname and each part of a double one, but no particle such as "van"."""
    parts = [fold(part) for part in re.split(r"[\s-]+", profile.last_name)]
    long_parts = {part for part in parts if len(part) > 2}
    return ({fold(profile.last_name)} | long_parts) - _SURNAME_PARTICLES


def _first_word(name: str) -> str:
    return fold(name.strip().partition(" ")[0])


def _full_names(first_name: str) -> set[str]:
    """Returns the first name itself, and every name that it is a nickname for."""
    name = fold(first_name)
    return {name} | _nicknames().canonicals_of(name)


@cache
def _nicknames() -> "NickNamer":
    from nicknames import NickNamer  # The commands that only read the state never need it.

    return NickNamer()


def have_no_name_in_common(one: Profile, other: Profile) -> bool:
    """Whether two profiles share no form of a first name, and no part of a last name."""
    if one.name == other.name:
        return False
    parts = {*first_name_keys(one.first_name), *surnames(one)}
    return parts.isdisjoint([*first_name_keys(other.first_name), *surnames(other)])
