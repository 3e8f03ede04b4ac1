"""Finds the table in a file: its sheet or separator, its header row, and its columns."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from sync.errors import InputError
from sync.tables.cells import clean
from sync.tables.grid import Grid
from sync.tables.limits import MOST_ROWS_ABOVE_HEADER
from sync.text import fold, listed, quoted, suggestion

_DATA = re.compile(r"[^@\s]+@[^@\s]+\.\w+|[\d/.-]+")


@dataclass(frozen=True)
class Header:
    """A row that is, or may be, a table's header row, with the sheet or text that it is in."""

    grid: Grid
    number: int
    """The row's number, starting at 1."""
    cells: tuple[str, ...]
    matches: int
    """How many of the wanted headers this row has."""

    @property
    def width(self) -> int:
        """The number of columns up to and including the last header that is not blank."""
        return filled_width(self.cells)


def header_key(header: str) -> str:
    """Returns the form in which headers are compared: no case, accents, spacing or punctuation."""
    return fold(header) or header.strip()


def without_remarks(header: str) -> str:
    """Returns the header without asterisks and text in brackets, unless nothing else is left."""
    return re.sub(r"\[[^\]]*\]|\([^)]*\)|\*", "", header).strip() or header


def filled_width(cells: Sequence[str]) -> int:
    """Returns the number of cells up to and including the last cell that is not blank."""
    return max((index for index, cell in enumerate(cells, 1) if cell.strip()), default=0)


def find_header(
    path: str,
    grids: list[Grid],
    wanted: Collection[str],
    key: str,
    is_a_header: Callable[[str], bool] | None = None,
) -> Header:
    """Returns the first row of a file that has the most of the `wanted` headers.

    `grids` has the file's rows: for each sheet of a workbook, or for each separator that a text
    might use. `key` is the setting that picks a sheet, for the message when several sheets fit.
    Where the headers are not known beforehand, `is_a_header` recognises them in place of `wanted`.
    """
    keys = {header_key(header) for header in wanted}
    best_of_each_grid = []
    for grid in grids:
        if candidates := list(_candidates(grid, keys, is_a_header)):
            best_of_each_grid.append(max(candidates, key=_rank))
    if not best_of_each_grid:
        # The search ignored any error in the rows. Reading them again raises that error.
        for grid in grids:
            list(islice(grid.rows(), MOST_ROWS_ABOVE_HEADER))
        raise InputError(f"{path}: the file is empty. Export it again.")
    best = max(best_of_each_grid, key=_rank)
    rivals = [header.grid.sheet for header in best_of_each_grid if header.matches == best.matches]
    if best.grid.sheet and best.matches and len(rivals) > 1:
        remedy = f"Name the right one as `{key}`." if key else "Keep only the right one."
        raise InputError(
            f"{path}: the sheets {listed(map(quoted, rivals))} all have these headers. {remedy}"
        )
    return best


def _rank(header: Header) -> tuple[int, int]:
    """Returns a sort key by which the likeliest header row is the greatest.

    Rows are compared by how many of the headers that are looked for they have. Rows that have none
    are compared by how many of their cells are filled.
    """
    if header.matches:
        return header.matches, 0
    return 0, sum(1 for cell in header.cells if cell)


def _candidates(
    grid: Grid, keys: set[str], is_a_header: Callable[[str], bool] | None
) -> Iterator[Header]:
    """Yields each non-blank row near the top of a sheet or text as a possible header row.

    `keys` has the headers that are looked for, in normalised form, and the search ends at a row
    that has them all. If `is_a_header` is given, it recognises the headers instead.
    """
    # With the wrong separator, correct quoting looks broken.
    with suppress(InputError):
        for number, row in enumerate(islice(grid.rows(), MOST_ROWS_ABOVE_HEADER + 1), 1):
            cells = tuple(clean(cell).replace("\n", " ") for cell in row)
            if not any(cells):
                continue
            if is_a_header:
                matches = _count_recognised(cells, is_a_header)
            else:
                matches = len(keys & {header_key(cell) for cell in cells})
            yield Header(grid=grid, number=number, cells=cells, matches=matches)
            if keys and matches == len(keys):
                return


def _count_recognised(cells: tuple[str, ...], is_a_header: Callable[[str], bool]) -> int:
    """Returns how many of a row's cells are recognised as headers, or 0 if the row is data."""
    # A row with an address or a number is a person's, even if it has "Staff" or "Campus" too.
    if any(_DATA.fullmatch(cell) for cell in cells):
        return 0
    recognised = sum(map(is_a_header, set(cells)))
    # A title such as "Employees" is no header row, and nor is a filter such as "Status: All".
    return recognised if recognised > 1 else 0


def find_columns(
    path: str,
    header: Header,
    required: Collection[str],
    optional: Collection[str],
    config_keys: Mapping[str, Sequence[str]] = {},
) -> dict[str, int]:
    """Returns the position of each `required` or `optional` column that the table has, by header.

    Raises `InputError` if a required header is missing, or if any of these headers is on several
    columns. `config_keys` has, by header, the config keys that name a column, for that error.
    """
    sheet = f" sheet {quoted(header.grid.sheet)}" if header.grid.sheet else ""
    place = f"{path}{sheet} row {header.number}"
    present = [cell for cell in header.cells if cell]
    required_keys = {header_key(name) for name in required}
    unclaimed = [cell for cell in present if header_key(cell) not in required_keys]
    if required and not header.matches:
        # The row may be someone's data, so none of it is shown.
        raise InputError(
            f"{path}: no row has any of the headers {listed(map(quoted, required))}. "
            "Check that it is the right file, and that it has a header row."
        )
    columns = {}
    problems = []
    for name in dict.fromkeys([*required, *optional]):
        positions = _positions(name, header.cells)
        if len(positions) == 1:
            columns[name] = positions[0]
        elif positions:
            problems.append(
                f"{place}: the header {quoted(name)} is on columns "
                f"{listed(position + 1 for position in positions)}. Rename or remove all but one."
            )
        elif name in required:
            all_headers = f"The headers are {listed(map(quoted, present), most=30)}."
            hint = suggestion(name, unclaimed, otherwise=all_headers)
            where = where_named(config_keys.get(name, ()))
            problems.append(f"{place}: there is no column {quoted(name)}. {hint}{where}")
    if problems:
        raise InputError(*problems)
    return columns


def where_named(config_keys: Sequence[str]) -> str:
    """Returns a sentence that says which config keys name a missing column, or blank if none does.

    The sentence starts with a space, so that it can follow another.
    """
    return f" The config names this column in {listed(config_keys)}." if config_keys else ""


def _positions(name: str, cells: tuple[str, ...]) -> list[int]:
    """Returns the positions of the cells in a header row that match the header `name`."""
    key = header_key(name)
    alike = [index for index, cell in enumerate(cells) if header_key(cell) == key]
    # "Employee #" and "Employee" are different columns where a table has both.
    exact = [index for index in alike if ("#" in cells[index]) == ("#" in name)]
    return exact or alike
