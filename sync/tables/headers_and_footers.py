"""Telling a report's titles, headings, totals and footers from its data.

A row that is skipped makes its person look absent, so a doubtful row is kept, and gets held.
"""

import re
from collections import Counter
from itertools import islice

from sync.errors import InputError
from sync.tables.delimited import SEPARATORS
from sync.tables.header_row import Header, header_key

_LABEL = re.compile(
    r"\W*((grand |sub-?|report )?totals?|count|headcount|sum|average|page \d|end of"
    r"|(report )?(generated|printed|exported|created|run)|confidential|copyright"
    r"|(number of )?(records|rows|employees)|\d[\d,]* (records?|rows?|employees|people))(?![a-z])"
    r"|.* (totals?|count)\W*$",
    re.IGNORECASE,
)
# Labels that could also begin a person's row: Mei Sum, of the Run Club.
_WEAK_LABEL = re.compile(
    r"(sum|count|total|run)(?! (by|on|at|date|of|employees|records))\b[^:]*$", re.I
)
_FIGURE = re.compile(r"([\w ]+:)?[\W\d]*([AP]M)?|#FORMULA!", re.IGNORECASE)
_CRASH = re.compile(
    r".*</?(html|body|h1|br|p|b)\b|\W*(fatal |internal server |\d{3} )?error\b(?!\W*0$)"
    r"|Traceback|[\w.]+Exception\b|ORA-\d|SQLSTATE|Msg \d|.*\b(gateway|request) time-?out",
    re.IGNORECASE,
)
_ID = re.compile(r"[A-Za-z]{0,4}\d+")


class HeadersAndFooters:
    def __init__(self, path: str, header: Header, positions: list[int]) -> None:
        self._path = path
        self._width = header.width
        self._positions = set(positions)
        self._keys = [header_key(cell) for cell in header.cells[: header.width]]
        self._wanted = {self._keys[position] for position in positions}
        below = islice(header.grid.rows(), header.number, header.number + 200)
        sample = [row for row in below if sum(map(bool, row)) > 2]
        self._multiword_columns = {
            index for row in sample for index, cell in enumerate(row) if " " in cell.strip()
        }
        """The columns in which a person's cell can have several words."""
        above = list(islice(header.grid.rows(), header.number - 1))
        self._titles = {"".join(row) for row in above}
        for number, row in enumerate(above, 1):
            if _is_shaped_like(row, sample):
                raise InputError(
                    f"{path} row {number}: this looks like data, but is above the header in row "
                    f"{header.number}, as after a sort. Move the header to the top."
                )

    def should_skip(self, number: int, row: list[str], text: str) -> bool:
        """`text` is the row's cells, joined."""
        if text in self._titles:
            return True
        if "@" in text and len(row) - row.count("") > 2:
            return False
        filled = {index: cell for index, cell in enumerate(map(str.strip, row)) if cell}
        first = next(iter(filled.values()))
        if header_key(first) in self._keys and self._is_header(number, row):
            return True
        if len(filled) <= 3 and _CRASH.match(first):
            raise InputError(
                f"{self._path} row {number}: this is an error message, so the export probably "
                "stopped here. Export it again."
            )
        return self._is_a_total(filled, text) or ("@" not in text and self._is_a_heading(filled))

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
        if not text.replace("#FORMULA!", "").strip():
            return True
        if not any(char.isalnum() for char in text):
            return "#" not in text
        if any(map(_LABEL.match, cells)) and all(
            _LABEL.match(c) or _FIGURE.fullmatch(c) for c in cells
        ):
            return True
        most_cells = 2 if _WEAK_LABEL.match(first) else 3
        return bool(_LABEL.match(first)) and (
            ":" in first or (len(cells) <= most_cells and "@" not in text)
        )

    def _is_a_heading(self, filled: dict[int, str]) -> bool:
        (position, first), *others = filled.items()
        if not filled.keys() & self._positions:
            return len(filled) <= 2 or all(map(_FIGURE.fullmatch, filled.values()))
        if others:
            return len(others) == 1 and first.endswith(":")
        # A lone cell with separators in it is a whole row that was split the wrong way.
        whole_row = any(first.count(mark) >= max(2, self._width / 2) for mark in SEPARATORS)
        sentence = ":" in first or first.count(" ") >= 4 or position not in self._multiword_columns
        return " " in first and sentence and not whole_row


def _is_shaped_like(row: list[str], sample: list[list[str]]) -> bool:
    """Whether the row has ids and addresses where the table's own rows have them."""
    agreements = []
    for position, cell in enumerate(row):
        kinds = Counter(
            _kind(other[position])
            for other in sample
            if "".join(other[position : position + 1]).strip()
        )
        usual, count = max(kinds.items(), key=lambda each: each[1], default=("", 0))
        if usual and cell.strip() and count >= 0.9 * kinds.total():
            agreements.append(_kind(cell) == usual)
    return sum(map(bool, row)) > 2 and bool(agreements) and all(agreements)


def _kind(cell: str) -> str:
    return "address" if "@" in cell else "id" if _ID.fullmatch(cell.strip()) else ""
