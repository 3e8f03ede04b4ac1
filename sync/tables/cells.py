"""One cell's text, without what spreadsheets and copying add to it."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

RECURRING_TEXTS = 4096
"""How many of a column's texts are worth remembering: its job titles, but not its names."""

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m"  # A terminal's colours.
    r"|[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]"
    # Joiners are part of Persian and Indic spelling, and noise beside anything else.
    r"|(?<![\u0600-\u0dff])[\u200c\u200d]|[\u200c\u200d](?![\u0600-\u0dff])"
)
# Ways of keeping a spreadsheet off a number, and a whole number that was stored as a float.
_WRAPPED = re.compile(r"""="([^"]*)"|'([\d=+@-].*)|(\d+)\.0+""")
_TWICE_DECODED = re.compile(r"[Â-Å][^\x00-\x7f]|[ÎÏÐÑáâ][^\x00-\x7f]{2}")
_LOST = re.compile(
    r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|ERROR!|FORMULA!|#+)"
    r"|\d[.,]\d+[Ee]\+?\d+|\d[Ee]\+\d+"
    # A character that an earlier program could not decode, or UTF-8 that it read as Windows-1252.
    r"|.*(\ufffd|[ÂÃ][\xa1-\xbf]).*",
    re.DOTALL,
)


def recurs(column: list[str]) -> bool:
    return len(set(column[:RECURRING_TEXTS])) <= RECURRING_TEXTS // 2


def cleaned(column: list[str]) -> list[str]:
    """A text that recurs is cleaned once, and then stored once."""
    if not recurs(column) and _are_clean(column):
        return column
    return list(map(lru_cache(RECURRING_TEXTS)(clean), column))


def _are_clean(cells: list[str]) -> bool:
    """`True` if one look at all of them shows that `clean` has nothing to do."""
    text = "|".join(["", *cells, ""])
    marks = "  ", "| ", " |", "|'", "|="
    plain = text.isascii() and text.isprintable() and not any(mark in text for mark in marks)
    return plain and not re.search(r"\.0+\|", text)


def may_be_lost(cells: list[str]) -> bool:
    """`False` if one look at all of them shows that none `is_lost`."""
    text = " ".join(cells)
    suspect = not text.isascii() or "#" in text or "+" in text
    return suspect or bool(re.search(r"\.\d+[Ee]", text.replace(",", ".")))


def clean(cell: str) -> str:
    """Trims and normalises a cell. Line breaks stay, since they can separate locations."""
    if not (cell.isascii() and cell.isprintable()) or "  " in cell:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", _decoded_once(cell)))
        cell = "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))
    cell = cell.strip()
    if wrapped := _WRAPPED.fullmatch(cell):
        return "".join(filter(None, wrapped.groups())).strip()
    return cell


def _decoded_once(cell: str) -> str:
    """Repairs UTF-8 that some program read as Windows-1252. No real word makes that round trip."""
    if _TWICE_DECODED.search(cell):
        with suppress(UnicodeError):
            return b"".join(
                char.encode("latin-1" if char < "\u0100" else "cp1252") for char in cell
            ).decode()
    return cell


def is_lost(cell: str) -> bool:
    """Whether a spreadsheet or a conversion has destroyed the value: `#N/A`, `1.2E+11`."""
    suspect = "#" in cell or "+" in cell or cell[1:2] in (".", ",") or not cell.isascii()
    return suspect and _LOST.fullmatch(cell) is not None
