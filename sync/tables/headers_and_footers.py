"""Tells a report's titles, headings, totals and footers from its data.

Skipping a row makes its person look absent. So a doubtful row is kept, and its person is held.
"""

import re
from collections import Counter
from itertools import islice

from sync.errors import InputError
from sync.tables.delimited import SEPARATORS
from sync.tables.grid import filled_cells
from sync.tables.header_row import Header, header_key

_LABEL = re.compile(
    r"\W*((grand |sub-?|report )?totals?|count|headcount|sum|average|page \d|end of"
    r"|(report )?(generated|printed|exported|created|run)|confidential|copyright"
    r"|(number of )?(records|rows|employees)|\d[\d,]* (records?|rows?|employees|people))(?![a-z])"
    r"|.* (totals?|count)\W*$",
    re.IGNORECASE,
)
# These labels could also begin a person's row, such as that of Mei Sum, of the Run Club.
_WEAK_LABEL = re.compile(
    r"(sum|count|total|run)(?! (by|on|at|date|of|employees|records))\b[^:]*$", re.I
)
_FIGURE = re.compile(r"([\w ]+:)?[\W\d]*([AP]M)?|#FORMULA!", re.IGNORECASE)
_ERROR_MESSAGE = re.compile(
    r".*</?(html|body|h1|br|p|b)\b|\W*(fatal |internal server |\d{3} )?error\b(?!\W*0$)"
    r"|Traceback|[\w.]+Exception\b|ORA-\d|SQLSTATE|Msg \d|.*\b(gateway|request) time-?out",
    re.IGNORECASE,
)
_ID = re.compile(r"[A-Za-z]{0,4}\d+")


class HeadersAndFooters:
    """Decides which rows under a table's header are not data, such as totals and page footers.

    `positions` has the positions of the columns that are read. Creating an instance raises
    `InputError` if the file has a data row above its header.
    """

    def __init__(self, path: str, header: Header, positions: list[int]) -> None:
        self._path = path
        self._width = header.width
        self._positions = set(positions)
        self._keys = [header_key(cell) for cell in header.cells[: header.width]]
        self._wanted = {self._keys[position] for position in positions}
        below = islice(header.grid.rows(), header.number, header.number + 200)
        sample = [row for row in below if _count_filled(row) > 2]
        self._multiword_columns = _multiword_columns(sample)
        above = list(islice(header.grid.rows(), header.number - 1))
        self._titles = {"".join(row) for row in above}
        for number, row in enumerate(above, 1):
            if _is_shaped_like(row, sample):
                raise InputError(
                    f"{path} row {number}: this looks like data, but is above the header in row "
                    f"{header.number}, as after a sort. Move the header to the top."
                )

    def should_skip(self, number: int, row: list[str], text: str) -> bool:
        """Whether the row is a repeated title or header, a heading, a total or a footer.

        `text` is the row's cells, joined. Raises `InputError` if the row is an error message from
        the program that made the export.
        """
        if text in self._titles:
            return True
        if "@" in text and _count_filled(row) > 2:
            return False
        filled = {position: cell.strip() for position, cell in enumerate(row) if cell.strip()}
        first = next(iter(filled.values()))
        if header_key(first) in self._keys and self._is_header(number, row):
            return True
        if len(filled) <= 3 and _ERROR_MESSAGE.match(first):
            raise InputError(
                f"{self._path} row {number}: this is an error message, so the export probably "
                "stopped here. Export it again."
            )
        if self._is_a_total(filled, text):
            return True
        return "@" not in text and self._is_a_heading(filled)

    def _is_header(self, number: int, row: list[str]) -> bool:
        """Whether the row repeats the table's header row.

        If it repeats the headers in another order, this raises an `InputError` with the row's
        `number`.
        """
        keys = [header_key(cell) for cell in row]
        if len(self._wanted) < 2 or not self._wanted.issubset(keys):
            return keys[: self._width] == self._keys
        if all(
            position < len(keys) and keys[position] == self._keys[position]
            for position in self._positions
        ):
            return True
        raise InputError(
            f"{self._path} row {number}: the headers come again, in another order, as when two "
            "exports are joined. Give all the rows the same columns."
        )

    @staticmethod
    def _is_a_total(filled: dict[int, str], text: str) -> bool:
        """Whether a row is a total, a page footer or a ruled line.

        `filled` has the row's non-blank cells by position, and `text` is all its cells, joined.
        """
        cells = list(filled.values())
        first = cells[0]
        if not text.replace("#FORMULA!", "").strip():
            return True
        if not any(char.isalnum() for char in text):
            return "#" not in text
        only_labels_and_figures = all(_FIGURE.fullmatch(it) or _LABEL.match(it) for it in cells)
        if only_labels_and_figures and any(_LABEL.match(cell) for cell in cells):
            return True
        if not _LABEL.match(first):
            return False
        most_cells = 2 if _WEAK_LABEL.match(first) else 3
        return ":" in first or (len(cells) <= most_cells and "@" not in text)

    def _is_a_heading(self, filled: dict[int, str]) -> bool:
        """Whether a row is a note, or a heading over a group of rows, and not a person's data.

        `filled` has the row's non-blank cells, by position.
        """
        position, first = next(iter(filled.items()))
        if self._positions.isdisjoint(filled):
            return len(filled) <= 2 or all(_FIGURE.fullmatch(cell) for cell in filled.values())
        if len(filled) > 1:
            return len(filled) == 2 and first.endswith(":")
        # A lone cell with separators in it is a whole row that was split the wrong way.
        is_a_whole_row = any(first.count(mark) >= max(2, self._width / 2) for mark in SEPARATORS)
        if is_a_whole_row or " " not in first:
            return False
        return ":" in first or first.count(" ") >= 4 or position not in self._multiword_columns


def _count_filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _multiword_columns(rows: list[list[str]]) -> set[int]:
    """Returns the positions of the columns in which some row has a cell of several words."""
    positions: set[int] = set()
    for row in rows:
        positions.update(position for position, cell in enumerate(row) if " " in cell.strip())
    return positions


def _is_shaped_like(row: list[str], sample: list[list[str]]) -> bool:
    """Whether the row has ids and email addresses in the columns where the sample's rows do."""
    agreements = []
    for position, cell in enumerate(row):
        usual_kind = _usual_kind(sample, position)
        if usual_kind and cell.strip():
            agreements.append(_kind(cell) == usual_kind)
    return _count_filled(row) > 2 and bool(agreements) and all(agreements)


def _usual_kind(rows: list[list[str]], position: int) -> str:
    """Returns "address" or "id" if nine in ten of a column's filled cells are such, else blank."""
    kinds = Counter(_kind(cell) for cell in filled_cells(rows, position))
    for kind, count in kinds.items():
        if count >= 0.9 * kinds.total():
            return kind
    return ""


def _kind(cell: str) -> str:
    """Returns "address" for an email address, "id" for an id, and blank for any other cell."""
    if "@" in cell:
        return "address"
    if _ID.fullmatch(cell.strip()):
        return "id"
    return ""
