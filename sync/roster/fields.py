"""The readers that turn one cell's text into an email, a name, a status, a role or locations."""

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
# Word processors and phone keyboards turn apostrophes and hyphens into look-alikes, and ASCII into
# its full-width forms. This table turns those characters back.
_AS_TYPED = (
    dict.fromkeys(map(ord, "’‘‛ʼʻ´′"), "'")
    | dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
    | {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
)


class CellError(Exception):
    """The error for one roster cell that can't be read, with the reason in `problem`."""

    def __init__(self, problem: rows.CellProblem) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return wording_of(self.problem).message


def read_email(text: str) -> str:
    """Returns the email in a cell, without any `Name <...>` or `mailto:` around it.

    It raises a `CellError` if the email is not valid.
    """
    if not text.isascii():
        text = text.translate(_AS_TYPED)
    if "<" in text or ":" in text:
        wrapped = _WRAPPED_ADDRESS.fullmatch(text)
        text = wrapped[1].strip() if wrapped else text
    # The validator is slow, and a roster has few domains. Validating only the domain of a plain
    # address, and each domain only once, saves most of the time to read a large roster.
    plain = _PLAIN_ADDRESS.fullmatch(text)
    fault = _fault_in_domain(plain[1]) if plain else _fault_in_address(text)
    if fault:
        raise CellError(rows.NotAnEmail(text=text, fault=fault.rstrip(".")))
    return text


def _fault_in_address(address: str) -> str:
    """Returns what is wrong with an email address, or a blank if the address is valid."""
    try:
        validate_email(address, check_deliverability=False)
    except EmailNotValidError as error:
        return str(error)
    return ""


@cache
def _fault_in_domain(domain: str) -> str:
    """Returns what is wrong with an email's domain, or a blank if the domain is valid."""
    return _fault_in_address(f"a@{domain}")


def status_reader(config: RosterConfig) -> Callable[[str], Status]:
    """Returns a function that turns a status cell into active, on leave or inactive.

    The function goes by the config's `statuses`, and raises `CellError` for a word not listed
    there.
    """
    known = {
        caseless(word): Status(meaning) for meaning, words in config.statuses for word in words
    }

    def read(text: str) -> Status:
        if status := known.get(caseless(text)):
            return status
        raise CellError(rows.UnknownStatus(text=text))

    return read


def translator(words: Mapping[str, str]) -> Callable[[str], str]:
    """Returns a function that replaces a key of `words` with its value, ignoring case.

    The keys are HR's words and the values are the platform's. Any other text is left as it is.
    """
    known = {caseless(hr_word): platform_word for hr_word, platform_word in words.items()}
    return lambda text: known.get(caseless(text), text)


def role_reader(config: RosterConfig, catalog: Catalog | None) -> Callable[[str], str]:
    """Returns a function that turns a role cell into the platform's name for that role.

    If the platform's catalog lists roles, the function raises `CellError` for a role that is not
    among them.
    """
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
    """Reads a cell that names one or more locations, and gives the platform's ids for them.

    The catalog is the platform's list of locations. If there is none, or only one that was made up
    for a trial run against the sandbox, the names are used as the ids.
    """

    def __init__(self, config: RosterConfig, catalog: Catalog | None) -> None:
        self._translate = translator(config.values.location)
        self._catalog = catalog
        self._separators: tuple[str, ...] = ("[;|\n]", ",", "/")
        if catalog and catalog.any_location:
            self._catalog = None
            # With no names to go by, a rehearsal takes "Camp Pine, North" for one location.
            self._separators = self._separators[:1]
        self._ids_by_key: dict[str, list[str]] = {}
        if catalog:
            for id, name in catalog.locations.items():
                for key in {fold(id), fold(name), caseless(name)}:
                    self._ids_by_key.setdefault(key, []).append(id)

    def __call__(self, text: str) -> tuple[str, ...]:
        ids = set()
        unknown = set()
        for name in self._split(text, self._separators):
            matches = self._matches(name)
            if len(matches) == 1:
                ids.add(matches[0])
            else:
                unknown.add(name)
        if unknown and self._catalog:
            locations = tuple(self._unknown(name, self._catalog) for name in sorted(unknown))
            raise CellError(rows.UnknownLocations(locations=locations, catalog=self._catalog.files))
        return tuple(sorted(ids | unknown))

    def _matches(self, name: str) -> list[str]:
        """Returns the ids of the catalog's locations that have this name or id."""
        return self._ids_by_key.get(caseless(name)) or self._ids_by_key.get(fold(name), [])

    def _split(self, text: str, separators: tuple[str, ...]) -> list[str]:
        """Returns the names of the locations in the text, trying each separator in turn.

        A separator can also be part of a name, so text that the catalog knows is not split further.
        """
        name = self._translate(text.strip())
        if not name:
            return []
        if not separators or self._matches(name):
            return [name]
        names = []
        for part in re.split(separators[0], name):
            names.extend(self._split(part, separators[1:]))
        # "Before/After Care" is one unknown name, whereas "North; South" is two.
        may_be_one_name = separators != self._separators
        no_part_is_known = not any(self._matches(part) for part in names)
        if self._catalog and may_be_one_name and names and no_part_is_known:
            return [name]
        return names

    def _unknown(self, name: str, catalog: Catalog) -> rows.UnknownLocation:
        """Returns the problem with a name that fits none of the catalog's locations, or several."""
        matches = len(self._matches(name))
        guess = "" if matches else nearest(name, catalog.locations.values())
        return rows.UnknownLocation(name=name, matches=matches, guess=guess)


def check_fixed_values(config: RosterConfig, catalog: Catalog, section: str) -> Iterator[str]:
    """Yields a message for each location or role in the config that the platform doesn't have.

    It checks a roster's `values` (translations of HR's words) and `defaults` against the platform's
    catalog. `section` is that roster's key in the config, for the messages.
    """
    readers: dict[str, Callable[[str], object]] = {
        "location": LocationReader(config, catalog),
        "role": role_reader(config, catalog),
    }
    for field, read in readers.items():
        words = [("values", word) for word in getattr(config.values, field)]
        words.append(("defaults", getattr(config.defaults, field)))
        for key, word in words:
            try:
                read(word)
            except CellError as error:
                yield f"{section}.{key}.{field}: {error}"
