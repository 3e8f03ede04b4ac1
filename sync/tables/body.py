"""The rows under the header, and the damage that they show."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from statistics import mode

from sync.errors import InputError
from sync.tables.cells import clean, cleaned
from sync.tables.delimited import cell_too_long, swallows_rows, unclosed_quote
from sync.tables.grid import UnpairedQuotes
from sync.tables.header_row import Header, filled_width
from sync.tables.headers_and_footers import HeadersAndFooters
from sync.tables.limits import MOST_CELL_CHARACTERS, MOST_ROWS
from sync.tables.totals import require_counted_rows


@dataclass(frozen=True, slots=True)
class Misaligned:
    """A row whose cells may not be under their own headers."""

    cause: str
    cells: tuple[str, ...]
    first_column_is: tuple[str, ...]
    """The first column's wanted headers. Its cell is reliable even in a shifted row."""


@dataclass
class Body:
    numbers: list[int] = field(default_factory=list)
    columns: list[list[str]] = field(default_factory=list)
    """The wanted ones, cleaned."""
    misaligned: dict[int, Misaligned] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)


def read_body(path: str, header: Header, columns: dict[str, int], *, cut_long_cells: bool) -> Body:
    body, positions, width = Body(), list(columns.values()), header.width
    leading = tuple(name for name, position in columns.items() if position == 0)
    not_data = HeadersAndFooters(path, header, positions)
    lengths: list[int] = []
    overlong: dict[int, list[str]] = {}
    footers: list[tuple[int, list[str]]] = []
    cells: list[str] = []

    def misalign(number: int, row: list[str], cause: str) -> None:
        body.misaligned[number] = Misaligned(cause, tuple(map(clean, row)), leading)

    for number, row, text in _filled_rows(path, header):
        if len(text) > MOST_CELL_CHARACTERS and not cut_long_cells:
            read = (cell for position, cell in enumerate(row) if position in positions)
            if max(map(len, read), default=0) > MOST_CELL_CHARACTERS:
                raise cell_too_long(path, number)
        if not_data.should_skip(number, row, text):
            body.skipped.append(number)
            footers.append((number, row))
            continue
        footers.clear()
        lengths.append(len(row))
        if isinstance(row, UnpairedQuotes):
            misalign(number, row, "its quotes don't pair up")
        elif len(row) <= width or not header.grid.separator:
            pass  # A workbook's cells can't misalign.
        elif filled_width(row) > len(header.cells):
            misalign(number, row, f"it has {filled_width(row)} cells, and the header has {width}")
        elif any(map(clean, row[width:])):
            misalign(number, row, "it has a cell to the right of the last header")
        elif len(row) > len(header.cells):
            overlong[number] = row
        padded = row if len(row) >= width else row + [""] * (width - len(row))
        cells += map(padded.__getitem__, positions)
        body.numbers.append(number)
    body.columns = [cleaned(cells[place :: len(positions)]) for place in range(len(positions))]

    for number in _shifted(header, body, overlong, lengths):
        row = overlong[number]
        misalign(number, row, f"it has {len(row)} cells, and the header has {len(header.cells)}")
    if header.grid.open_ended and body.numbers:
        _refuse_if_cut_off(path, header, body, positions)
    if footers:
        sample = [row for _, row in islice(_data_rows(header, body), 200)]
        require_counted_rows(path, footers, len(body.numbers), sample, positions)
    return body


def _filled_rows(path: str, header: Header) -> Iterator[tuple[int, list[str], str]]:
    separator, width, last = header.grid.separator, header.width, header.number + MOST_ROWS
    for number, row in islice(enumerate(header.grid.rows(), 1), header.number, None):
        text = "".join(row)
        if number > last:
            raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Export fewer.")
        if separator and ("\n" in text or "\r" in text) and swallows_rows(row, separator, width):
            raise unclosed_quote(path, number)
        if text[:1].isalnum() or any(map(clean, row)):
            yield number, row, text


def _data_rows(header: Header, body: Body) -> Iterator[tuple[int, list[str]]]:
    numbers = set(body.numbers)
    return (each for each in enumerate(header.grid.rows(), 1) if each[0] in numbers)


def _shifted(
    header: Header, body: Body, overlong: dict[int, list[str]], lengths: list[int]
) -> list[int]:
    """The rows with extra blank cells that a stray separator may have shifted."""
    if not overlong:
        return []
    usual = max(len(header.cells), mode(lengths))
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


def _refuse_if_cut_off(path: str, header: Header, body: Body, positions: list[int]) -> None:
    """Refuses a file with no last line break, if its last row also looks truncated."""
    number, last = max(enumerate(header.grid.rows(), 1))
    others = (row for other, row in _data_rows(header, body) if other != number)
    if number == body.numbers[-1]:
        cut = _ends_early(last, others, header.width, len(last) - 1 in positions)
    else:
        # It was skipped as a footer, but begins as a person's row does.
        stump = header.grid.separator.join(last)
        cut = bool(stump) and any(
            header.grid.separator.join(row).startswith(stump) for row in others
        )
    if cut:
        raise InputError(
            f"{path} row {number}: the file is cut off in the middle of this row. Export it "
            "again. If the row is really whole, end the file with a line break."
        )


def _ends_early(last: list[str], others: Iterator[list[str]], width: int, in_wanted: bool) -> bool:
    shortest = width
    column: Counter[str] = Counter()
    for row in others:
        shortest = min(shortest, len(row))
        column.update(cell.rpartition("@")[2] for cell in row[len(last) - 1 : len(last)])
    if len(last) < shortest:
        return True
    ending = last[-1].rpartition("@")[2]
    if not in_wanted or not last[-1] or ending.isdigit() or ending in column:
        return False
    # "Downt" under a column of "Downtown", or "ann@example.o" under "...@example.org".
    often = max(2, column.total() / 50)
    return any(
        count >= often and value.startswith(ending) and value[len(ending)] != " "
        for value, count in column.items()
    )
