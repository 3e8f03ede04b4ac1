"""Functions that compare text loosely, and that phrase parts of messages."""

import difflib
import fnmatch
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache

# Letters that Unicode doesn't split into a plain letter and an accent, and apostrophes that it
# counts as letters.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "ʻ": "", "ʼ": ""}
)
_ACCENTS = range(0x300, 0x370)
_NOT_ALPHANUMERIC = re.compile(r"[^a-z0-9]")

MOST_CHOICES = 5000
"""No near match is suggested from a longer list of ids, in which every id is near some other."""


def fold(text: str) -> str:
    """Returns the text without case, accents, spacing or punctuation."""
    # Nearly all text is ASCII, for which this gives the same result several times as fast.
    if text.isascii():
        return _NOT_ALPHANUMERIC.sub("", text.lower())
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    return "".join(char for char in decomposed if _is_significant(char))


def _is_significant(char: str) -> bool:
    """Whether a character is a letter, a number, or a mark other than an accent."""
    # Marks outside the accents' block are vowels in Indic scripts: they tell names apart.
    return unicodedata.category(char)[0] in "LNM" and ord(char) not in _ACCENTS


def caseless(text: str) -> str:
    """Returns the text without case or stray spaces. Punctuation stays, since `A-` is not `A`."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def printable(text: str) -> str:
    """Returns the text with an escape sequence in place of each character that is not printable.

    This keeps a terminal from acting on control characters that came from a file or a platform.
    """
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str, longest: int = 80) -> str:
    """Returns the text in double quotes, made printable and cut after `longest` characters."""
    shown = text if len(text) <= longest else text[:longest] + "..."
    return f'"{printable(shown)}"'


def id_key(id: str) -> str:
    """Returns a platform's id in the form that is compared. A hex id loses its case and dashes."""
    return id.replace("-", "").lower() if re.fullmatch(r"[0-9a-fA-F-]+", id) else id


def is_a_slip_of(pattern: str, value: str) -> bool:
    """Whether the pattern is so like the value that it may be a typing mistake for the value."""
    typed = caseless(pattern).strip("*")
    meant = caseless(value).strip("*")
    has_the_same_letters = sorted(typed) == sorted(meant)
    return has_the_same_letters or bool(difflib.get_close_matches(typed, [meant], cutoff=0.8))


def suggestion(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """Returns 'Did you mean "X"?' for the choice most like `word`, or else `otherwise`."""
    return did_you_mean(nearest(word, choices)) or otherwise


def did_you_mean(guess: str) -> str:
    """Returns the question 'Did you mean "X"?' for the guess, or a blank if the guess is blank."""
    return f"Did you mean {quoted(guess)}?" if guess else ""


def nearest(word: str, choices: Iterable[str]) -> str:
    """Returns the choice that is most like `word`, or a blank if no choice is much like it."""
    wanted = fold(word)[:80]

    def nearness(choice: str) -> float:
        key = fold(choice)
        # "Dowtown" is near "Downtown Branch", though it is half the length.
        beginning = key[: len(wanted) + 1]
        return max(_similarity(wanted, key), 0.9 * _similarity(wanted, beginning))

    score, best = max(((nearness(choice), choice) for choice in choices), default=(0, ""))
    return best if wanted and score >= 0.6 else ""


def _similarity(first: str, second: str) -> float:
    """Returns how alike two texts are, from 0 for nothing in common to 1 for equal texts."""
    return difflib.SequenceMatcher(None, first, second).ratio()


def counted(number: int, one: str, many: str = "") -> str:
    """Returns a number with its noun, as in "1 row" or "2 rows". `many` is an irregular plural."""
    plural = many or f"{one}s"
    noun = one if number == 1 else plural
    return f"{number:,} {noun}"


def listed(items: Iterable[object], most: int = 12, last: str = "and") -> str:
    """Returns the items as "a, b and c". Any items after the first `most` are only counted."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    if not words:
        return ""
    leading = ", ".join(words[:-1])
    final = words[-1]
    if leading and final:
        return f"{leading} {last} {final}"
    return leading or final


@cache
def any_of(patterns: tuple[str, ...]) -> Callable[[str], bool]:
    """Returns a test of whether a text matches any of the patterns, whatever its case.

    A `*` in a pattern matches any text. The tests are cached because conditions are checked for
    every person, and building a test takes several times as long as using it.
    """
    # Only the star is special: "Nurse [RN]" and "Minor?" are HR's words, not patterns.
    globs = [re.sub(r"[\[?]", r"[\g<0>]", caseless(pattern)) for pattern in patterns]
    expression = re.compile("|".join(map(fnmatch.translate, globs)))
    return lambda text: expression.match(caseless(text)) is not None


def one_address(text: str) -> str:
    """Returns the text in lower case if it is exactly one email address, and otherwise a blank.

    Only the characters that people's addresses really have are allowed, so the result can't bring
    a second recipient, a header or a URL's parameter with it.
    """
    address = text.strip().lower()
    return address if re.fullmatch(r"[\w.'+-]+@[\w-]+(\.[\w-]+)+", address) else ""


def long_date(day: date) -> str:
    """Returns a date as "3 March 2026", which readers in every country take the same way."""
    return f"{day.day} {day:%B %Y}"
