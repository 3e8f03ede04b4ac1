"""Comparing text loosely, and phrasing messages."""

import difflib
import fnmatch
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache

# Letters that Unicode doesn't split into a plain letter and an accent, and apostrophes that it
# counts as letters.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "ʻ": "", "ʼ": ""}
)
_ACCENTS = range(0x300, 0x370)

MOST_CHOICES = 5000
"""No near match is suggested from a longer list of ids, in which every id is near some other."""


def fold(text: str) -> str:
    """`text` without case, accents, spacing or punctuation."""
    if text.isascii():
        return text.lower() if text.isalnum() else "".join(filter(str.isalnum, text)).lower()
    return "".join(
        char
        for char in unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
        # Marks outside the accents' block are vowels in Indic scripts: they tell names apart.
        if unicodedata.category(char)[0] in "LNM" and ord(char) not in _ACCENTS
    )


def caseless(text: str) -> str:
    """`text` without case or stray spaces. Punctuation stays: status `A-` is not `A`."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def printable(text: str) -> str:
    """`text` with anything that a terminal would act on spelled out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str, longest: int = 80) -> str:
    shown = text if len(text) <= longest else text[:longest] + "..."
    return f'"{printable(shown)}"'


def id_key(id: str) -> str:
    """What two spellings of a platform's id share. Hex may have either case, and dashes."""
    return id.replace("-", "").lower() if re.fullmatch(r"[0-9a-fA-F-]+", id) else id


def is_a_slip_of(pattern: str, value: str) -> bool:
    """Whether whoever typed the pattern may have meant the value."""
    typed, meant = caseless(pattern).strip("*"), caseless(value).strip("*")
    return sorted(typed) == sorted(meant) or bool(difflib.get_close_matches(typed, [meant], 1, 0.8))


def suggestion(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """Returns a question that offers the choice most like `word`, or else `otherwise`."""
    return did_you_mean(nearest(word, choices)) or otherwise


def did_you_mean(guess: str) -> str:
    """Returns a question that offers the guess. It is blank if there is no guess."""
    return f"Did you mean {quoted(guess)}?" if guess else ""


def nearest(word: str, choices: Iterable[str]) -> str:
    """The choice that is most like `word`. Blank if none is near."""
    wanted = fold(word)[:80]

    def nearness(choice: str) -> float:
        key = fold(choice)
        # "Dowtown" is near "Downtown Branch", though it is half the length.
        whole, start = (
            difflib.SequenceMatcher(None, wanted, part).ratio()
            for part in (key, key[: len(wanted) + 1])
        )
        return max(whole, 0.9 * start)

    score, best = max(((nearness(choice), choice) for choice in choices), default=(0, ""))
    return best if wanted and score >= 0.6 else ""


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(items: Iterable[object], most: int = 12, last: str = "and") -> str:
    """`a, b and c`, cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


@cache
def any_of(patterns: tuple[str, ...]) -> Callable[[str], bool]:
    """A test for text that equals one of the patterns, whatever its case. `*` is a wildcard."""
    # Only the star is special: "Nurse [RN]" and "Minor?" are HR's words, not patterns.
    globs = [re.sub(r"[\[?]", r"[\g<0>]", caseless(pattern)) for pattern in patterns]
    expression = re.compile("|".join(map(fnmatch.translate, globs)))
    return lambda text: expression.match(caseless(text)) is not None
