"""The rows under the header: which are data, which are a report's furniture, which are damaged.

A row that is skipped makes its person look absent, so a doubtful row is kept, and gets held.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from sync.errors import InputError
from sync.tables.cells import clean
from sync.tables.delimited import SEPARATORS, cell_too_long, swallows_rows, unclosed_quote
from sync.tables.grid import Garbled
from sync.tables.layout import Header, filled_width, header_key
from sync.tables.limits import MOST_CELL_CHARACTERS, MOST_ROWS

_LABEL = re.compile(
    r"\W*((grand |sub-?|report )?totals?|count|headcount|sum|average|page \d|end of"
    r"|(report )?(generated|printed|exported|created|run)|confidential|copyright"
    r"|(number of )?(records|rows|employees)|\d[\d,]* (records?|rows?|employees|people))(?![a-z])",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[\W\d]*")


@dataclass(frozen=True, slots=True)
class Slipped:
    """A row whose cells may not be under their own headers."""

    cause: str
    cells: tuple[str, ...]
    first_column_is: tuple[str, ...]
    """The wanted headers of the first column, which nothing can have pushed aside."""


@dataclass
class Body:
    rows: dict[int, list[str]] = field(default_factory=dict)
    """The wanted cells, by row number."""
    slipped: dict[int, Slipped] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)


def read_body(path: Path, header: Header, columns: dict[str, int]) -> Body:
    body, positions, width = Body(), list(columns.values()), header.width
    leading = tuple(name for name, position in columns.items() if position == 0)
    furniture = _Furniture(header, positions)
    lengths: Counter[int] = Counter()
    overlong: dict[int, list[str]] = {}

    def slip(number: int, row: list[str], cause: str) -> None:
        body.slipped[number] = Slipped(cause, tuple(map(clean, row)), leading)

    for number, row, text in _filled_rows(path, header):
        if furniture.includes(row, text):
            body.skipped.append(number)
            continue
        lengths[len(row)] += 1
        if isinstance(row, Garbled):
            slip(number, row, "its quotes don't pair up")
        elif not header.grid.separator:
            pass  # A workbook's cells can't slip.
        elif len(row) > width and filled_width(row) > len(header.cells):
            slip(number, row, f"it has {filled_width(row)} cells, and the header has {width}")
        elif len(row) > width and any(map(clean, row[width:])):
            slip(number, row, "it has a cell to the right of the last header")
        elif len(row) > len(header.cells):
            overlong[number] = row
        cells = row if len(row) >= width else row + [""] * (width - len(row))
        body.rows[number] = [cells[position] for position in positions]

    for number in _shifted(header, body, overlong, lengths):
        row = overlong[number]
        slip(number, row, f"it has {len(row)} cells, and the header has {len(header.cells)}")
    if header.grid.open_ended and body.rows:
        _refuse_if_cut_off(path, header, body)
    return body


def _filled_rows(path: Path, header: Header) -> Iterator[tuple[int, list[str], str]]:
    separator, width = header.grid.separator, header.width
    for number, row in islice(enumerate(header.grid.rows(), 1), header.number, None):
        text = "".join(row)
        if number > MOST_ROWS + header.number:
            raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Export fewer.")
        if separator and ("\n" in text or "\r" in text) and swallows_rows(row, separator, width):
            raise unclosed_quote(path, number)
        if len(text) > MOST_CELL_CHARACTERS and max(map(len, row)) > MOST_CELL_CHARACTERS:
            raise cell_too_long(path, number)
        if text[:1].isalnum() or any(map(clean, row)):
            yield number, row, text


class _Furniture:
    """Recognises repeated headers and titles, group headings, totals and footers."""

    def __init__(self, header: Header, positions: list[int]) -> None:
        self._width = header.width
        self._positions = positions
        self._keys = [header_key(cell) for cell in header.cells[: header.width]]
        above = islice(header.grid.rows(), header.number - 1)
        self._titles = {"".join(row) for row in above}
        below = islice(header.grid.rows(), header.number, header.number + 200)
        full = [row for row in below if sum(map(bool, row)) > 2]
        self._wordy = {
            index for row in full for index, cell in enumerate(row) if " " in cell.strip()
        }
        """The columns in which a person's cell can have several words."""

    def includes(self, row: list[str], text: str) -> bool:
        if text in self._titles:
            return True
        if "@" in text and len(row) - row.count("") > 2:
            return False
        if all(header_key(cell) == key for cell, key in zip(row, self._keys, strict=False)):
            return len(row) >= self._width
        filled = {index: cell for index, cell in enumerate(map(str.strip, row)) if cell}
        (position, first), *rest = filled.items()
        others = [cell for _, cell in rest]
        if not any(char.isalnum() for char in text) and "#" not in text:
            return True
        if _LABEL.match(first):
            figures = all(_FIGURE.fullmatch(cell) or _LABEL.match(cell) for cell in others)
            return figures or (len(filled) <= min(3, self._width - 1) and "@" not in text)
        if "@" in text:
            return False
        if not filled.keys() & set(self._positions):
            return len(filled) <= 2 or all(map(_FIGURE.fullmatch, filled.values()))
        if others:
            return len(others) == 1 and first.endswith(":")
        # A lone cell with separators in it is a whole row that was split the wrong way.
        whole_row = any(first.count(mark) >= max(2, self._width / 2) for mark in SEPARATORS)
        sentence = ":" in first or first.count(" ") >= 4 or position not in self._wordy
        return " " in first and sentence and not whole_row


def _data_rows(header: Header, body: Body) -> Iterator[tuple[int, list[str]]]:
    return (each for each in enumerate(header.grid.rows(), 1) if each[0] in body.rows)


def _shifted(
    header: Header, body: Body, overlong: dict[int, list[str]], lengths: Counter[int]
) -> list[int]:
    """Of rows with only blanks to spare, those that a stray separator might have pushed along."""
    if not overlong:
        return []
    usual = max(len(header.cells), lengths.most_common(1)[0][0])
    odd = {number: row for number, row in overlong.items() if len(row) > usual}
    if not odd:
        return []
    others = (row for number, row in _data_rows(header, body) if number not in odd)
    earliest_end = min(map(filled_width, others), default=0)
    # Pulled back into line, a row that was pushed along would end no earlier than others do.
    return [
        number
        for number, row in odd.items()
        if filled_width(row) - (len(row) - usual) >= earliest_end
    ]


def _refuse_if_cut_off(path: Path, header: Header, body: Body) -> None:
    """Many whole files lack a last line break too, so this needs a second sign."""
    number, last = max(enumerate(header.grid.rows(), 1))
    if number not in body.rows:
        return
    stump, shortest = last[-1], header.width
    column: Counter[str] = Counter()
    for other, row in _data_rows(header, body):
        if other != number:
            shortest = min(shortest, len(row))
            column.update(cell.rpartition("@")[2] for cell in row[len(last) - 1 : len(last)])
    ending = stump.rpartition("@")[2]
    # "Downt" under a column of "Downtown", or "ann@example.o" under "...@example.org".
    unfinished = (
        stump
        and ending not in column
        and any(
            count >= max(2, len(body.rows) / 50)
            and value.startswith(ending)
            and value[len(ending)] != " "
            for value, count in column.items()
        )
    )
    if len(last) < shortest or unfinished:
        raise InputError(
            f"{path} row {number}: the file is cut off in the middle of this row. Export it "
            "again. If the row is really whole, end the file with a line break."
        )
