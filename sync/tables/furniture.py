"""Telling a report's titles, headings, totals and footers from its data.

A row that is skipped makes its person look absent, so a doubtful row is kept, and gets held.
"""

from __future__ import annotations

import re
from itertools import islice
from pathlib import Path

from sync.errors import InputError
from sync.tables.delimited import SEPARATORS
from sync.tables.layout import Header, header_key

_LABEL = re.compile(
    r"\W*((grand |sub-?|report )?totals?|count|headcount|sum|average|page \d|end of"
    r"|(report )?(generated|printed|exported|created|run)|confidential|copyright"
    r"|(number of )?(records|rows|employees)|\d[\d,]* (records?|rows?|employees|people))(?![a-z])"
    r"|.* (totals?|count)\W*$",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"([\w ]+:)?[\W\d]*([AP]M)?", re.IGNORECASE)
_CRASH = re.compile(
    r"</?(html|body|h1|br|p|b)\b|traceback|exception|timed?[ -]?out"
    r"|(?<!no )(?<!0 )\berror\b(?!\W*0$)",
    re.IGNORECASE,
)
_ID_OR_ADDRESS = re.compile(r"[A-Za-z]{0,4}\d+|\S+@\S+")


class Furniture:
    def __init__(self, path: Path, header: Header, positions: list[int]) -> None:
        self._path = path
        self._width = header.width
        self._positions = set(positions)
        self._keys = [header_key(cell) for cell in header.cells[: header.width]]
        self._wanted = {self._keys[position] for position in positions}
        self._titles: set[str] = set()
        for number, row in enumerate(islice(header.grid.rows(), header.number - 1), 1):
            self._titles.add("".join(row))
            if self._is_data(row):
                raise InputError(
                    f"{path} row {number}: this looks like data, but is above the header in row "
                    f"{header.number}, as after a sort. Move the header to the top."
                )
        below = islice(header.grid.rows(), header.number, header.number + 200)
        full = [row for row in below if sum(map(bool, row)) > 2]
        self._wordy = {
            index for row in full for index, cell in enumerate(row) if " " in cell.strip()
        }
        """The columns in which a person's cell can have several words."""

    def includes(self, number: int, row: list[str], text: str) -> bool:
        """`text` is the row's cells, joined."""
        if text in self._titles:
            return True
        if "@" in text and len(row) - row.count("") > 2:
            return False
        filled = {index: cell for index, cell in enumerate(map(str.strip, row)) if cell}
        if header_key(next(iter(filled.values()))) in self._keys and self._is_header(number, row):
            return True
        if len(filled) <= 2 and _CRASH.search(text) and (len(filled) == 1 or "<" in text):
            raise InputError(
                f"{self._path} row {number}: this is an error message, so the export probably "
                "stopped here. Export it again."
            )
        return self._is_a_total(filled, text) or ("@" not in text and self._is_a_heading(filled))

    def _is_data(self, row: list[str]) -> bool:
        cells = [cell for cell in map(str.strip, row) if cell]
        telling = sum(bool(_ID_OR_ADDRESS.fullmatch(cell)) for cell in cells)
        enough = (
            3
            if any("@" in cell for cell in cells) and len(row) >= self._width
            else self._width * 0.6
        )
        labelled = any(cell.endswith(":") or _LABEL.match(cell) for cell in cells)
        return len(cells) >= max(3, enough) and 0 < telling < len(cells) and not labelled

    def _is_header(self, number: int, row: list[str]) -> bool:
        keys = [header_key(cell) for cell in row]
        if len(self._wanted) < 2 or not self._wanted.issubset(keys):
            return keys[: self._width] == self._keys
        if all(
            keys[position : position + 1] == [self._keys[position]] for position in self._positions
        ):
            return True
        raise InputError(
            f"{self._path} row {number}: the headers come again, in another order, as when two "
            "exports are joined. Give all the rows the same columns."
        )

    @staticmethod
    def _is_a_total(filled: dict[int, str], text: str) -> bool:
        first, *_ = cells = list(filled.values())
        if not any(char.isalnum() for char in text):
            return "#" not in text
        if any(map(_LABEL.match, cells)) and all(
            _LABEL.match(c) or _FIGURE.fullmatch(c) for c in cells
        ):
            return True
        return bool(_LABEL.match(first)) and (":" in first or (len(cells) <= 2 and "@" not in text))

    def _is_a_heading(self, filled: dict[int, str]) -> bool:
        (position, first), *others = filled.items()
        if not filled.keys() & self._positions:
            return len(filled) <= 2 or all(map(_FIGURE.fullmatch, filled.values()))
        if others:
            return len(others) == 1 and first.endswith(":")
        # A lone cell with separators in it is a whole row that was split the wrong way.
        whole_row = any(first.count(mark) >= max(2, self._width / 2) for mark in SEPARATORS)
        sentence = ":" in first or first.count(" ") >= 4 or position not in self._wordy
        return " " in first and sentence and not whole_row
