"""Cleans a cell's text of what spreadsheets and copying add, and detects destroyed values."""

import re
import unicodedata
from contextlib import suppress
from itertools import filterfalse

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m"  # These codes set a terminal's colours.
    r"|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
    # Joiners are part of Persian and Indic spelling, and noise beside anything else.
    r"|(?<![\u0600-\u0dff])[\u200c\u200d]|[\u200c\u200d](?![\u0600-\u0dff])"
)
# Exports write ="007" or '007 so that a spreadsheet leaves the number alone. A whole number that
# was stored as a float comes out as 7.0.
_WRAPPED = re.compile(r"""="([^"]*)"|'([\d=+@-].*)|(\d+)\.0+""")
# Words of printable ASCII with single spaces between them, which `_WRAPPED` can't match.
_CLEAN_ALREADY = re.compile(r"(?![=']|\d+\.0)[!-~]+(?: [!-~]+)*")
_TWICE_DECODED = re.compile(r"[Â-Å][^\x00-\x7f]|[ÎÏÐÑáâ][^\x00-\x7f]{2}")
_LOST = re.compile(
    r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!|FORMULA!|#+)"
    r"|\d[.,]\d+[Ee]\+?\d+|\d[Ee]\+\d+"
)
# An earlier program could not decode a character, or read UTF-8 as Windows-1252.
_BADLY_DECODED = re.compile(r"\ufffd|[ÂÃ][\xa1-\xbf]")


def clean(cell: str) -> str:
    """Trims and normalises a cell. Line breaks stay, since they can separate locations."""
    cell = _normalised(cell)
    if wrapped := _WRAPPED.fullmatch(cell):
        value = wrapped[1] or wrapped[2] or wrapped[3] or ""
        return value.strip()
    return cell


def clean_column(cells: list[str]) -> list[str]:
    """Returns the cells of one column, each trimmed and normalised."""
    # Cleaning is slow and few cells need it. Passing over the rest, and over repeated values, saves
    # over a tenth of the time to plan a large roster.
    cleaned = {cell: cell for cell in cells}
    for cell in filterfalse(_CLEAN_ALREADY.fullmatch, cleaned):
        cleaned[cell] = clean(cell)
    return [cleaned[cell] for cell in cells]


def _normalised(cell: str) -> str:
    """Returns the cell in NFC form, with no invisible characters, extra spaces or blank lines."""
    visible = _INVISIBLE.sub("", _decoded_once(cell))
    text = unicodedata.normalize("NFC", visible)
    lines = [" ".join(line.split()) for line in text.splitlines()]
    return "\n".join(line for line in lines if line)


def _decoded_once(cell: str) -> str:
    """Repairs UTF-8 that some program read as Windows-1252, and returns other text as it is.

    The repair is safe, because no real word in Windows-1252 is also valid UTF-8.
    """
    if _TWICE_DECODED.search(cell):
        with suppress(UnicodeError):
            return b"".join(
                char.encode("latin-1" if char < "\u0100" else "cp1252") for char in cell
            ).decode()
    return cell


def is_lost(cell: str) -> bool:
    """Whether a spreadsheet or a wrong encoding has mangled a cell's value beyond recovery.

    Examples are an error such as `#N/A`, a long number that has become `1.2E+11`, and text with a
    character that could not be decoded.
    """
    return bool(_LOST.fullmatch(cell) or (not cell.isascii() and _BADLY_DECODED.search(cell)))
