"""Reads the rows under a table's header, and detects shifted rows and a file that is cut off."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from statistics import mode

from sync.errors import InputError
from sync.tables.cells import clean, clean_column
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
    """The wanted headers that name the table's first column, if any. The first cell is reliable
    even in a shifted row.
    """


@dataclass
class Body:
    """The data rows of a table, stored by column, and the rows that were misaligned or skipped."""

    numbers: list[int] = field(default_factory=list)
    """The number that a spreadsheet shows for each data row."""
    columns: list[list[str]] = field(default_factory=list)
    """The cleaned cells of each wanted column, with one cell for each data row."""
    misaligned: dict[int, Misaligned] = field(default_factory=dict)
    """The data rows whose cells may be under the wrong headers, by row number."""
    skipped: list[int] = field(default_factory=list)
    """The numbers of the rows that are not data, such as headings, totals and footers."""


def read_body(path: str, header: Header, columns: dict[str, int], *, cut_long_cells: bool) -> Body:
    """Reads the data rows under the header, and refuses a file that is cut off or over a limit.

    `columns` has the position of each wanted column, by header. A wanted cell that is too long is
    an error, unless `cut_long_cells` is set.
    """
    positions = list(columns.values())
    first_column_is = tuple(name for name, position in columns.items() if position == 0)
    width = header.width
    headers_and_footers = HeadersAndFooters(path, header, positions)
    body = Body()
    wanted_cells: list[str] = []  # These are the wanted cells of every data row, row after row.
    row_lengths: list[int] = []
    overlong_rows: dict[int, list[str]] = {}
    footers: list[tuple[int, list[str]]] = []

    def mark_misaligned(number: int, row: list[str], cause: str) -> None:
        cells = tuple(clean(cell) for cell in row)
        body.misaligned[number] = Misaligned(cause, cells, first_column_is)

    for number, row, text in _filled_rows(path, header):
        cells = [row[position] if position < len(row) else "" for position in positions]
        if len(text) > MOST_CELL_CHARACTERS and not cut_long_cells:
            _refuse_long_cells(path, number, cells)
        if headers_and_footers.should_skip(number, row, text):
            body.skipped.append(number)
            footers.append((number, row))
            continue
        footers.clear()  # A skipped row with data under it was not a footer.
        row_lengths.append(len(row))
        if cause := _why_misaligned(row, header, width):
            mark_misaligned(number, row, cause)
        elif header.grid.separator and len(row) > len(header.cells):
            overlong_rows[number] = row
        body.numbers.append(number)
        wanted_cells += cells

    for index in range(len(positions)):
        body.columns.append(clean_column(wanted_cells[index :: len(positions)]))
    for number in _shifted_rows(header, body, overlong_rows, row_lengths):
        row = overlong_rows[number]
        cause = f"it has {len(row)} cells, and the header has {len(header.cells)}"
        mark_misaligned(number, row, cause)
    if header.grid.open_ended and body.numbers:
        _refuse_if_cut_off(path, header, body, positions)
    if footers:
        sample = [row for _, row in islice(_data_rows(header, body), 200)]
        require_counted_rows(path, footers, rows=len(body.numbers), sample=sample, wanted=positions)
    return body


def read_more_columns(header: Header, body: Body, positions: list[int]) -> list[list[str]]:
    """Returns the cleaned cells at each of these positions, for the data rows of `body`."""
    columns: list[list[str]] = [[] for _ in positions]
    if positions:
        for _, row in _data_rows(header, body):
            for column, position in zip(columns, positions, strict=True):
                column.append(row[position] if position < len(row) else "")
    return [clean_column(column) for column in columns]


def _filled_rows(path: str, header: Header) -> Iterator[tuple[int, list[str], str]]:
    """Yields the number, the cells and the joined text of each non-blank row under the header."""
    separator = header.grid.separator
    width = header.width
    last_allowed = header.number + MOST_ROWS
    for number, row in islice(enumerate(header.grid.rows(), 1), header.number, None):
        text = "".join(row)
        if number > last_allowed:
            raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Export fewer.")
        has_line_break = "\n" in text or "\r" in text
        if separator and has_line_break and swallows_rows(row, separator, width):
            raise unclosed_quote(path, number)
        if text[:1].isalnum() or any(clean(cell) for cell in row):
            yield number, row, text


def _refuse_long_cells(path: str, number: int, cells: list[str]) -> None:
    for cell in cells:
        if len(cell) > MOST_CELL_CHARACTERS:
            raise cell_too_long(path, number)


def _why_misaligned(row: list[str], header: Header, width: int) -> str:
    """Returns why the row's cells may be under the wrong headers, or blank if nothing shows that.

    `width` is the number of columns up to the last header.
    """
    if isinstance(row, UnpairedQuotes):
        return "its quotes don't pair up"
    is_workbook = not header.grid.separator
    if is_workbook or len(row) <= width:
        return ""
    if filled_width(row) > len(header.cells):
        return f"it has {filled_width(row)} cells, and the header has {width}"
    if any(clean(cell) for cell in row[width:]):
        return "it has a cell to the right of the last header"
    return ""


def _data_rows(header: Header, body: Body) -> Iterator[tuple[int, list[str]]]:
    """Reads the body's data rows again, and yields each row's number and all of its cells."""
    numbers = set(body.numbers)
    for number, row in enumerate(header.grid.rows(), 1):
        if number in numbers:
            yield number, row


def _shifted_rows(
    header: Header, body: Body, overlong_rows: dict[int, list[str]], row_lengths: list[int]
) -> list[int]:
    """Returns the numbers of the overlong rows whose cells a stray separator may have shifted.

    An overlong row has more cells than the header, and the extra cells are blank. `overlong_rows`
    has their cells by row number, and `row_lengths` has the number of cells in every data row.
    """
    if not overlong_rows:
        return []
    usual_length = max(len(header.cells), mode(row_lengths))
    suspects = {number: row for number, row in overlong_rows.items() if len(row) > usual_length}
    if not suspects:
        return []
    other_rows = (row for number, row in _data_rows(header, body) if number not in suspects)
    earliest_end = min((filled_width(row) for row in other_rows), default=0)
    shifted = []
    for number, row in suspects.items():
        # If a shifted row were moved back into line, it would end no earlier than other rows do.
        extra_cells = len(row) - usual_length
        if filled_width(row) - extra_cells >= earliest_end:
            shifted.append(number)
    return shifted


def _refuse_if_cut_off(path: str, header: Header, body: Body, positions: list[int]) -> None:
    """Raises `InputError` if the file's last row looks truncated.

    It is called only for a file that doesn't end with a line break. `positions` has the positions
    of the columns that are read.
    """
    last_number, last_row = deque(enumerate(header.grid.rows(), 1), maxlen=1).pop()
    other_rows = (row for number, row in _data_rows(header, body) if number != last_number)
    if last_number == body.numbers[-1]:
        ends_in_wanted_column = len(last_row) - 1 in positions
        is_cut_off = _ends_early(last_row, other_rows, header.width, ends_in_wanted_column)
    else:
        # The last row was skipped as a footer, but it may be the beginning of a person's row.
        separator = header.grid.separator
        last_line = separator.join(last_row)
        is_cut_off = last_line != "" and any(
            separator.join(row).startswith(last_line) for row in other_rows
        )
    if is_cut_off:
        raise InputError(
            f"{path} row {last_number}: the file is cut off in the middle of this row. Export it "
            "again. If the row is really whole, end the file with a line break."
        )


def _ends_early(
    last_row: list[str], other_rows: Iterator[list[str]], width: int, ends_in_wanted_column: bool
) -> bool:
    """Whether a file's last row looks truncated, when compared with the other rows.

    It does if it has fewer cells than every other row and than `width`, the header's. If its last
    cell is in a column that is read (`ends_in_wanted_column`), it also does if that cell is the
    start of a common value, such as "Downt" under a column of "Downtown", or "ann@example.o" under
    a column of addresses at example.org.
    """
    position = len(last_row) - 1
    shortest = width
    values_above: Counter[str] = Counter()
    for row in other_rows:
        shortest = min(shortest, len(row))
        if position < len(row):
            values_above[_domain_or_text(row[position])] += 1
    if len(last_row) < shortest:
        return True
    if not ends_in_wanted_column or not last_row[-1]:
        return False
    ending = _domain_or_text(last_row[-1])
    if ending.isdigit() or ending in values_above:
        return False
    often = max(2, values_above.total() / 50)
    return any(
        count >= often and value.startswith(ending) and value[len(ending)] != " "
        for value, count in values_above.items()
    )


def _domain_or_text(cell: str) -> str:
    """Returns the domain if the cell is an email address, and otherwise the whole cell."""
    return cell.rpartition("@")[2]
