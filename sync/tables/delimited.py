"""Splits text into rows and cells, at commas, semicolons, tabs or pipes.

The csv module does the splitting, because pandas pads short rows and cannot say which row it
dropped. A damaged row would then look like a person who has left.
"""

import csv
import re
from collections.abc import Iterator
from functools import partial
from io import BytesIO, TextIOWrapper

from sync.errors import InputError
from sync.tables.grid import Grid, UnpairedQuotes
from sync.tables.limits import (
    MOST_CELL_CHARACTERS,
    MOST_LINE_CHARACTERS,
    MOST_ROWS,
    MOST_ROWS_ABOVE_HEADER,
)

SEPARATORS = ",;\t|"

_REPEATED_RETURN = re.compile(r"(?<!\r)\r{2,}+\n")
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r*\n|\r)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(<[!?]|<(html|head|body|title|table|h1|div|p)\b|\{\s*\"|\[\s*\{)", re.I)


def text_grids(path: str, text: str) -> list[Grid]:
    """Returns the text as rows of cells, once for each separator that it might use.

    The separators are comma, semicolon, tab and pipe, unless a first line of `sep=` names one.
    """
    text = text.removesuffix("\x1a")  # Old Windows programs end a file with this mark.
    _refuse_if_not_a_table(path, text)
    separators = SEPARATORS
    if declared := _SEPARATOR_LINE.match(text):
        separators = declared[1]
        # A spreadsheet hides this line, so it has no row number.
        text = text[declared.end() :]
    if number := _line_longer_than(MOST_LINE_CHARACTERS, text):
        raise InputError(
            f"{path} row {number}: longer than the limit of {MOST_LINE_CHARACTERS:,} "
            "characters. Check that it is the right file."
        )
    # A line break that was converted for Windows twice has an extra carriage return.
    text = _REPEATED_RETURN.sub("\r\n", text)
    csv.field_size_limit(max(csv.field_size_limit(), MOST_LINE_CHARACTERS))
    open_ended = not text.rstrip(" ").endswith(("\n", "\r"))
    data = text.encode(errors="surrogatepass")
    return [
        Grid(rows=partial(_rows, path, data, separator), separator=separator, open_ended=open_ended)
        for separator in separators
    ]


def _refuse_if_not_a_table(path: str, text: str) -> None:
    """Refuses text that is a web page, binary data, or more lines than a table may have."""
    if _MARKUP.match(text):
        raise InputError(
            f"{path}: this is an HTML, XML or JSON page, not a table. The download probably saved "
            "an error or a sign-in page. Export it again as CSV or xlsx."
        )
    if text.endswith("\0" * 4) or "\0" * 64 in text or text.startswith("%PDF"):
        raise InputError(f"{path}: this is not text, or is damaged. Export it again as CSV.")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS + MOST_ROWS_ABOVE_HEADER:
        raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Export fewer.")


def _line_longer_than(limit: int, text: str) -> int | None:
    """Returns the number of the first line with more than `limit` characters, or `None`."""
    start = 0
    while len(text) - start > limit:
        end = max(text.rfind(mark, start, start + limit + 1) for mark in "\r\n")
        if end < 0:
            return max(text.count(mark, 0, start) for mark in "\r\n") + 1
        start = end + 1
    return None


def _shortened(row: list[str]) -> list[str]:
    """Returns the row with each overlong cell cut to one character more than the limit.

    The extra character lets a later check see that the cell was too long, if its column is read.
    """
    if len("".join(row)) <= MOST_CELL_CHARACTERS:
        return row
    return [cell[: MOST_CELL_CHARACTERS + 1] for cell in row]


def _lines(data: bytes) -> Iterator[str]:
    return TextIOWrapper(BytesIO(data), encoding="utf-8", errors="replace", newline="")


def _rows(path: str, data: bytes, separator: str) -> Iterator[list[str]]:
    """Yields the cells of each row of UTF-8 text, and refuses a quote that is never closed."""
    reader = csv.reader(_lines(data), delimiter=separator, skipinitialspace=True, strict=True)
    # The reader doesn't give back a line that it rejects, so a second pass has to find that line.
    numbered_lines = enumerate(_lines(data), 1)
    row_number = 1
    first_line = 1  # A row with a line break inside quotes goes on past its first line.
    while True:
        try:
            for row in reader:
                yield _shortened(row)
                row_number += 1
                first_line = reader.line_num + 1
            return
        except csv.Error as error:
            if reader.line_num > first_line or "end of data" in str(error):
                raise unclosed_quote(path, row_number) from None
            if "limit" in str(error):
                raise cell_too_long(path, row_number) from None
            rejected = next(line for number, line in numbered_lines if number == first_line)
            yield _salvaged(rejected, separator)
            row_number += 1
            first_line += 1


def _salvaged(line: str, separator: str) -> list[str]:
    """Returns the cells of a line that has text after a closing quote.

    Spaces there are harmless. With any other text, the row is returned as `UnpairedQuotes`.
    """
    tidied = re.sub(rf'"[ \xa0]+(?={re.escape(separator)}|\s*$)', '"', line)
    try:
        return next(csv.reader([tidied], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return UnpairedQuotes(line.replace('"', "").split(separator))


def swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell with line breaks is really several rows, caught between two stray quotes.

    `width` is the number of columns that the table has.
    """
    for index, cell in enumerate(row):
        lines = [line.split(separator) for line in cell.splitlines()]
        if len(lines) < 2:
            continue
        lines[0] = row[:index] + lines[0]
        lines[-1] = lines[-1] + row[index + 1 :]
        # Rows may lack their empty last cells, but they have their addresses in one column.
        least_cells = max(3, width / 2) if _addresses_line_up(lines) else width
        whole_rows = [line for line in lines if len(line) >= least_cells]
        if len(whole_rows) > 1:
            return True
    return False


def _addresses_line_up(rows: list[list[str]]) -> bool:
    """Whether at least two of the rows have an email address in the same column."""
    columns: list[int] = []
    for row in rows:
        columns += [position for position, cell in enumerate(row) if "@" in cell]
    return len(set(columns)) < len(columns)


def unclosed_quote(path: str, number: int) -> InputError:
    return InputError(
        f'{path} row {number}: a quote (") opens here and is not closed, so the rows after it '
        "can't be read, or the file is cut off. Close or remove the quote, or export it again."
    )


def cell_too_long(path: str, number: int) -> InputError:
    return InputError(
        f"{path} row {number}: a cell is longer than the limit of {MOST_CELL_CHARACTERS:,} "
        "characters. Shorten it."
    )
