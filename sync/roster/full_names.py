"""Splits a full name into a first and a last name, in the way that the config's `names` says."""

import re
from collections.abc import Sequence
from itertools import takewhile

from sync.model.problems.holds.rows import NameNotSplit
from sync.roster.cells import Cells
from sync.roster.fields import CellError
from sync.text import fold

_SUFFIX = re.compile(r"(jr|sr|ii|iii|iv)\.?", re.IGNORECASE)
_PARTICLE = re.compile(
    r"d[aeiou]|d[aeo]s|de[lnr]|della|l[aeo]s?|van|vo[mn]|zu[mr]?|te[nr]|el|st\.?", re.IGNORECASE
)
_SHORTEST_CUT_NAME = 4


def read_full_names(cells: Cells) -> list[tuple[str, str]]:
    """Returns each row's first and last name, from its `full_name`."""
    names = cells.settings.names
    if not names.endswith("by-email"):
        return cells.read("full_name", lambda text: split_name(text, names), blank=("", ""))

    # Each row is split on its own, because two people with one name have different addresses.
    halves = []
    rows = zip(cells.read("full_name", str, blank=""), cells.texts("email"), strict=True)
    for position, (text, address) in enumerate(rows):
        try:
            halves.append(split_name(text, names, address))
        except CellError as error:
            cells.add_problem(error.problem, "full_name", position)
            halves.append(("", ""))
    return halves


def split_name(text: str, names: str, address: str = "") -> tuple[str, str]:
    """Returns the first name and the last name in a full name, or raises `CellError`.

    `names` is the config's value, such as "first-last", and `address` is the person's email. A
    single word is taken for a last name. A suffix such as "Jr." goes after the last name.
    """
    first_name_first = names.startswith("first-last")
    parts = [part.strip() for part in text.split(",")]
    suffixes = [part for part in parts[1:] if _SUFFIX.fullmatch(part)]
    parts = [part for part in parts if part not in suffixes]
    words = parts[0].split() if len(parts) == 1 else []

    halves = None
    if len(parts) == 1 and " " not in parts[0]:
        halves = "", parts[0]
    elif len(parts) == 2 and not first_name_first:
        halves = parts[1], parts[0]
    elif words and first_name_first:
        if len(words) > 2 and _SUFFIX.fullmatch(words[-1]):
            suffixes.append(words.pop())
        if names == "first-last":
            halves = " ".join(words[:-1]), words[-1]
        else:
            halves = _split_before_the_last_name(words, address)
    elif words:
        halves = split_at_capitals(parts[0])
        if not halves and names == "last-first-by-email":
            halves = _split_before_the_first_name(words, address)
            if not halves:
                raise CellError(NameNotSplit(text=text, first_name_first=False, by_email=True))
    if not halves:
        raise CellError(NameNotSplit(text=text, first_name_first=first_name_first))
    first_name, last_name = halves
    return first_name, " ".join([last_name, *suffixes])


def split_at_capitals(name: str) -> tuple[str, str] | None:
    """Returns the first and the last name in a name such as "LE GALL Marie", or else `None`.

    Only the last name may be in capitals. It needs three letters, so that "AJ Lee" is not split.
    """
    words = name.split()
    capitals = list(takewhile(str.isupper, words))
    rest = words[len(capitals) :]
    if len(fold("".join(capitals))) < 3 or not rest or any(map(str.isupper, rest)):
        return None
    return " ".join(rest), " ".join(capitals)


def _split_before_the_last_name(words: Sequence[str], address: str) -> tuple[str, str]:
    """Returns the first and the last name in the words of a name such as "Ana Ruiz Gil".

    The last name starts at the last word that shows in the address, or else at the last word of
    all. Words that the address runs together, as "ana.ruizgil@" does, stay together. An address
    such as "maryann@" may have only first names, so it shows no last name.
    """
    first, *rest = words[0], *_with_particles(words[1:])
    parts = _mailbox_parts(address)
    shown = [
        place
        for place, word in enumerate(rest)
        if shows_in(word, address)
        and not parts[0].startswith(_plain(first + "".join(rest[: place + 1])))
    ]
    start = max(shown, default=len(rest) - 1)
    while start - 1 in shown and _plain(rest[start - 1] + rest[start]) in parts[-1]:
        start -= 1
    return " ".join([first, *rest[:start]]), " ".join(rest[start:])


def _split_before_the_first_name(words: Sequence[str], address: str) -> tuple[str, str] | None:
    """Returns the first and the last name in the words of a name such as "Ruiz Gil Ana".

    The first name starts at the word that begins the address, in full or else as an initial. The
    result is `None` if no word does, or if several do.
    """
    if len(words) > 2:  # In "Le Minh", the particle is the whole last name.
        words = _with_particles(words)
    starts = list(range(1, len(words)))
    if len(starts) > 1:
        opening = _mailbox_parts(address)[0]
        in_full = [place for place in starts if opening.startswith(_plain(words[place]))]
        starts = in_full or [place for place in starts if opening[:1] == fold(words[place])[:1]]
    if len(starts) != 1:
        return None
    [start] = starts
    return " ".join(words[start:]), " ".join(words[:start])


def _with_particles(words: Sequence[str]) -> list[str]:
    """Returns the words, with each particle such as "de" or "van" joined to the word after it."""
    joined: list[str] = []
    for word in words:
        if joined and _PARTICLE.fullmatch(joined[-1].split()[-1]):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def shows_in(name: str, address: str) -> bool:
    """Whether a word of a person's name appears before the @ of an email address.

    The word also counts if the address has only its beginning.
    """
    parts = _mailbox_parts(address)
    mailbox = "".join(parts)
    for word in map(_plain, re.findall(r"[^\W\d_]{2,}", name)):
        if word in parts or (len(word) > 2 and word in mailbox and not _PARTICLE.fullmatch(word)):
            return True
        if any(mailbox.endswith(word[:end]) for end in range(_SHORTEST_CUT_NAME, len(word))):
            return True
    return False


def _mailbox_parts(address: str) -> list[str]:
    """Returns the runs of letters before an address's @, or one blank if it has none."""
    return [_plain(part) for part in re.findall(r"[^\W\d_]+", address.partition("@")[0])] or [""]


def _plain(text: str) -> str:
    """Returns the text in a form in which Müller, Mueller and muller are all the same."""
    return re.sub("(?<=[aou])e", "", fold(text))
