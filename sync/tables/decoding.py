"""Decodes a file's bytes to text. It refuses to guess, since a wrong code page renames people."""

import codecs
import re
import unicodedata

from charset_normalizer import from_bytes

from sync.errors import InputError
from sync.text import listed, quoted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# These are the accented letters of each language that Windows-1252 was made for. A word that needs
# two of these alphabets, such as "Dvoøák", was written in another code page. Icelandic is left
# out, because the Turkish code page uses the same bytes for Turkish letters.
_WESTERN_ALPHABETS = tuple(
    frozenset(letters + letters.upper())
    for letters in ("àâçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòùíóúïç", "æøåäöé")
)
# No Western language has these spellings. They appear when č, ć, ń, ő, ř or ě is misread.
_UNWESTERN = re.compile("[a-z]{2}[À-ÞŒŸ]$|[ae]è|iæ$|ñ(?![aeiouáéíóú])|õ(?!e)|ø[ií](?!v)|ì[a-z]{2}")
# Read as Windows-1252, the ñ, ó and í of Mac Roman become a dash or an apostrophe inside a word.
_MAC_LETTER = re.compile(r"[aeiou]–[aeiou]|^[A-Z][a-z]{0,2}—[a-z]|[a-z][rc]’[ag]")
_WESTERN_SIGNS = frozenset("‘’“”–—…€£©®™°·•«»´ºª¿¡§½×\xa0\xad")
_SCRIPTS = {"cp1251": "CYRILLIC", "cp1253": "GREEK", "cp1255": "HEBREW", "cp1256": "ARABIC"}
_CANDIDATES = (
    "cp1252",
    "cp1250",
    "cp1254",
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp850",
    "mac_roman",
)
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf][a-z]|[a-z][\xc3-\xc5][\x80-\xbf]")


def decode(path: str, data: bytes, encoding: str | None, key: str) -> tuple[str, str]:
    """Returns a file's text and the name of its encoding.

    It raises `InputError` if the encoding is in doubt, or the data is not valid in it. A byte order
    mark outranks `encoding`, the user's choice. `key` is the setting that messages tell the user to
    correct, or blank if there is none.
    """
    marked = _marked_encoding(data)
    name = marked or encoding or _unmarked_utf16(data) or "utf-8"
    try:
        return data.decode(name).removeprefix("\ufeff"), name
    except UnicodeDecodeError as error:
        failure = error
    line = data.count(b"\n", 0, failure.start) + 1
    ends_early = failure.end == len(data) and failure.reason.startswith(("unexpected", "truncated"))
    # A lone last byte may as well be a Windows-1252 letter, unless UTF-8 came before it.
    if ends_early and (name != "utf-8" or marked or not data[: failure.start].isascii()):
        raise InputError(f"{path}: the file is cut off in mid-character. Export it again.")
    if marked or encoding or name != "utf-8":
        is_configured = encoding and not marked
        remedy = f"Correct `{key}`." if is_configured else "Export it again."
        raise InputError(f"{path} line {line}: the text is not valid {name}. {remedy}")
    if _UTF8_LETTER.search(data):
        raise InputError(
            f"{path} line {line}: the file mixes UTF-8 with another encoding. "
            "Export it again, all as UTF-8."
        )
    name = _code_page(path, data, key)
    return data.decode(name), name


def _marked_encoding(data: bytes) -> str | None:
    """Returns the encoding that the data's byte order mark names, or `None` if it has no mark."""
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Returns the form of UTF-16 that the data's zero bytes show, or `None` if it is not UTF-16."""
    head = data[:400]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2 and any(head):
            return name
    return None


def _code_page(path: str, data: bytes, key: str) -> str:
    """Returns the code page of data that is not UTF-8, or refuses the file if that is in doubt.

    `key` is the name of the setting with which the error tells the user to give the encoding.
    """
    all_words = (found[0] for found in _WORD.finditer(data))
    words = list(dict.fromkeys(word for word in all_words if not word.isascii()))
    odd_words = [word for word in words if not _is_western(word.decode("cp1252", "replace"))]
    has_undefined_bytes = "\ufffd" in b"".join(odd_words).decode("cp1252", "replace")
    # Among many Western words, a rare odd word is an unusual name, and no sign of another encoding.
    if len(odd_words) <= len(words) // 20 and not has_undefined_bytes:
        return "cp1252"
    if name := _non_latin_code_page(words):
        return name
    raise _unknown_encoding(path, data, odd_words[0], key)


def _unknown_encoding(path: str, data: bytes, word: bytes, key: str) -> InputError:
    """Returns an error that shows how one word of the file reads in each likely code page.

    `key` is the name of the setting with which the user can give the encoding, or blank if there is
    none.
    """
    readings: dict[str, str] = {}
    for name in _CANDIDATES:
        readings.setdefault(word.decode(name, "replace"), name)
    options = (f"{quoted(text)} in {name}" for text, name in readings.items())
    line = data.count(b"\n", 0, data.index(word)) + 1
    remedy = f", or name the right one as `{key}`" if key else ""
    return InputError(
        f"{path} line {line}: the encoding is not UTF-8, and could not be detected for certain: "
        f"one word could be {listed(options, last='or')}. Export the file as UTF-8{remedy}."
    )


def _is_western(word: str) -> bool:
    """Whether a word that was decoded as Windows-1252 is spelled as in a Western language."""
    if _MAC_LETTER.search(word):
        return False
    for part in re.split("[‘’´\xa0–—]", word):
        core = part.strip("".join(_WESTERN_SIGNS))
        accented = [char for char in core if not char.isascii()]
        if not accented:
            # Other code pages have letters where this one has signs, as in "£ukasz".
            if core and part[0] in "£©®€½" and core.islower():
                return False
        elif (
            not any(alphabet.issuperset(accented) for alphabet in _WESTERN_ALPHABETS)
            or len(accented) == len(core) > 2
            or _UNWESTERN.search(core)
        ):
            return False
    return True


def _non_latin_code_page(words: list[bytes]) -> str | None:
    """Returns the Cyrillic, Greek, Hebrew or Arabic code page that the words are in, or `None`.

    The code page has to spell every word in its own script, and charset_normalizer has to agree.
    """
    sample = b" ".join(words)
    fitting = [
        name
        for name, script in _SCRIPTS.items()
        if all(_spelled_in(word.decode(name, "replace"), script) for word in words)
    ]
    best = from_bytes(sample).best()
    if best is None or len(sample) < 100:
        return None
    agreed = [name for name in fitting if sample.decode(name) == str(best)]
    return agreed[0] if agreed and best.coherence >= 0.3 else None


def _spelled_in(word: str, script: str) -> bool:
    """Whether all of a word's letters are of the script, with no stray capital inside the word."""
    well_cased = word.isupper() or word[1:] == word[1:].lower()
    return well_cased and all(unicodedata.name(char, "").startswith(script) for char in word)
