"""Compares the count in a footer with the number of rows, to detect a file that was cut."""

import re
from collections.abc import Collection, Iterator, Sequence

from sync.errors import InputError
from sync.tables.grid import filled_cells
from sync.text import counted

_PEOPLE = "employees?|people|persons|staff|workers|volunteers|associates"
_ROWS = "records?|rows?"
_DONE = "(?:exported|listed|selected|returned|affected|found|printed|total|in total)"
_FIGURE = r"\d{1,3}(?:,\d{3})+|\d{1,7}"
_LABEL = (
    rf"(?:grand |report )?(?:totals? )?(?:number of |no\. of )?(?:active |current )?"
    rf"(?:totals?|(?:head ?|(?:{_PEOPLE}|{_ROWS}) )?count|{_PEOPLE}|{_ROWS})"
    rf"(?: {_DONE})?"
)
_COUNT = re.compile(
    r"\W*(?:end of (?:report|file|data)\W+)?"
    rf"(?:{_LABEL}[\s:=]*({_FIGURE})(?: (?:{_PEOPLE}|{_ROWS}))?"
    rf"|({_FIGURE}) (?:total |active )?(?:{_PEOPLE}|{_ROWS})(?: {_DONE})?)\W*",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-$€£]?[\d.,]+%?")


def require_counted_rows(
    path: str,
    footers: Sequence[tuple[int, list[str]]],
    rows: int,
    sample: Sequence[list[str]],
    wanted: Collection[int],
) -> None:
    """Raises `InputError` if a footer such as "120 records" disagrees with the number of rows.

    `rows` is the number of data rows. A count of people may be lower than that, but not higher.
    `footers` has the number and cells of each skipped row below the data. `sample` is some of the
    data rows, and `wanted` has the positions of the columns that are read.
    """
    for number, cells in footers:
        counts = list(_counts(cells, sample, wanted))
        if not counts or rows in counts:
            continue
        # A count of people, or of one group, may rightly be lower than the number of rows.
        mentions_rows = re.search(rf"\b({_ROWS})\b", " ".join(cells), re.IGNORECASE)
        must_be_exact = mentions_rows and len(footers) == 1
        if min(counts) > rows or must_be_exact:
            raise InputError(
                f"{path} row {number}: the footer counts {counts[0]:,}, but the file has "
                f"{counted(rows, 'row')}, so it was cut or altered. Export it again. If that "
                "figure counts something else, leave the footer out of the export."
            )


def _counts(
    cells: list[str], sample: Sequence[list[str]], wanted: Collection[int]
) -> Iterator[int]:
    """Yields the figures that a footer's cells give as a count of rows or people.

    `sample` is some of the data rows, and `wanted` has the positions of the columns that are read.
    A bare figure under any other column of numbers, such as hours or pay, is taken for a sum.
    """
    label = ""
    for position, untrimmed in enumerate(cells):
        cell = untrimmed.strip()
        found = _COUNT.fullmatch(cell)
        may_be_a_sum = position not in wanted and _has_only_numbers(sample, position)
        if not found and not may_be_a_sum:
            found = _COUNT.fullmatch(f"{label} {cell}")
        if found:
            figure = found[1] or found[2]
            yield int(figure.replace(",", ""))
        elif any(char.isalpha() for char in cell):
            label = cell


def _has_only_numbers(rows: Sequence[list[str]], position: int) -> bool:
    """Whether a column has at least one filled cell, and a number in every filled cell."""
    cells = filled_cells(rows, position)
    return bool(cells) and all(_NUMBER.fullmatch(cell) for cell in cells)
