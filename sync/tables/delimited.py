"""Text with commas, semicolons, tabs or pipes.

The csv module does the splitting, because pandas pads short rows and cannot say which row it
dropped: damage would look like absence.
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
    """The text under each separator that it might have."""
    text = text.removesuffix("\x1a")  # The end-of-file mark of old Windows programs.
    if _MARKUP.match(text):
        raise InputError(
            f"{path}: this is an HTML, XML or JSON page, not a table. The download probably saved "
            "an error or a sign-in page. Export it again as CSV or xlsx."
        )
    if text.endswith("\0" * 4) or "\0" * 64 in text or text.startswith("%PDF"):
        raise InputError(f"{path}: this is not text, or is damaged. Export it again as CSV.")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS + MOST_ROWS_ABOVE_HEADER:
        raise InputError(f"{path}: more than the limit of {MOST_ROWS:,} rows. Export fewer.")
    separators = SEPARATORS
    if declared := _SEPARATOR_LINE.match(text):
        # A spreadsheet hides this line, so it has no row number.
        separators, text = declared[1], text[declared.end() :]
    if number := _line_longer_than(MOST_LINE_CHARACTERS, text):
        raise InputError(
            f"{path} row {number}: longer than the limit of {MOST_LINE_CHARACTERS:,} "
            "characters. Check that it is the right file."
        )
    if "\r\r" in text:  # A line break that was converted twice.
        text = _REPEATED_RETURN.sub("\r\n", text)
    csv.field_size_limit(max(csv.field_size_limit(), MOST_LINE_CHARACTERS))
    open_ended = not text.rstrip(" ").endswith(("\n", "\r"))
    data = text.encode(errors="surrogatepass")
    rows = partial(_rows, path, data, bool(_line_longer_than(MOST_CELL_CHARACTERS, text)))
    return [
        Grid(partial(rows, separator), separator=separator, open_ended=open_ended)
        for separator in separators
    ]


def _line_longer_than(limit: int, text: str) -> int | None:
    """The number of the first."""
    start = 0
    while len(text) - start > limit:
        end = max(text.rfind(mark, start, start + limit + 1) for mark in "\r\n")
        if end < 0:
            return max(text.count(mark, 0, start) for mark in "\r\n") + 1
        start = end + 1
    return None


def _shortened(row: list[str]) -> list[str]:
    """A cell stays just long enough to be refused, if its column is one that is read."""
    return [cell[: MOST_CELL_CHARACTERS + 1] for cell in row]


def _rows(path: str, data: bytes, has_long_lines: bool, separator: str) -> Iterator[list[str]]:
    lines, again = (TextIOWrapper(BytesIO(data), "utf-8", "replace", newline="") for _ in range(2))
    numbered = enumerate(again, 1)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = first_line = 1
    while True:
        try:
            for row in reader:
                yield _shortened(row) if has_long_lines or reader.line_num > first_line else row
                number, first_line = number + 1, reader.line_num + 1
            return
        except csv.Error as error:
            if reader.line_num > first_line or "end of data" in str(error):
                raise unclosed_quote(path, number) from None
            if "limit" in str(error):
                raise cell_too_long(path, number) from None
            yield _salvaged(next(line for at, line in numbered if at == first_line), separator)
            number, first_line = number + 1, first_line + 1


def _salvaged(line: str, separator: str) -> list[str]:
    """Reads a line that has text after a closing quote, which is harmless if it is spaces."""
    tidied = re.sub(rf'"[ \xa0]+(?={re.escape(separator)}|\s*$)', '"', line)
    try:
        return next(csv.reader([tidied], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return UnpairedQuotes(line.replace('"', "").split(separator))


def swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a quoted cell's lines are really rows, caught between two stray quotes."""
    for index, cell in enumerate(row):
        lines = [line.split(separator) for line in cell.splitlines()]
        if len(lines) > 1:
            lines[0], lines[-1] = row[:index] + lines[0], lines[-1] + row[index + 1 :]
            # Rows may lack their empty last cells, but they have their addresses in one column.
            columns = [place for line in lines for place, part in enumerate(line) if "@" in part]
            aligned = any(columns.count(place) > 1 for place in columns)
            if sum(len(line) >= (max(3, width / 2) if aligned else width) for line in lines) > 1:
                return True
    return False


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
