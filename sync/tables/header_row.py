"""Where the table is: which sheet or separator, which row, and which columns."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from sync.errors import InputError
from sync.tables.cells import clean
from sync.tables.grid import Grid
from sync.tables.limits import MOST_ROWS_ABOVE_HEADER
from sync.text import fold, listed, quoted, suggestion

_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+\.\w+")


@dataclass(frozen=True)
class Header:
    grid: Grid
    number: int
    cells: tuple[str, ...]
    matches: int
    """How many of the wanted headers it has."""

    @property
    def width(self) -> int:
        return filled_width(self.cells)


@lru_cache(1024)
def header_key(header: str) -> str:
    """What is left of a header without case, spacing and punctuation."""
    return fold(header) or header.strip()


def without_remarks(header: str) -> str:
    return re.sub(r"\[[^\]]*\]|\([^)]*\)|\*", "", header).strip() or header


def filled_width(cells: Sequence[str]) -> int:
    return max((index for index, cell in enumerate(cells, 1) if cell.strip()), default=0)


def find_header(
    path: str, grids: list[Grid], wanted: Collection[str], key: str, loosely: bool
) -> Header:
    """The first row with the most wanted headers. `key` is the config key that picks a sheet.

    `loosely` sees past remarks, as in "Status [READ ONLY]".
    """
    keys = {header_key(header) for header in wanted}
    found = [
        max(candidates, key=_merit)
        for grid in grids
        if (candidates := list(_candidates(grid, keys, loosely)))
    ]
    if not found:
        for grid in grids:
            list(islice(grid.rows(), MOST_ROWS_ABOVE_HEADER))  # Raises what spoilt the search.
        raise InputError(f"{path}: the file is empty. Export it again.")
    best = max(found, key=_merit)
    rivals = [each.grid.sheet for each in found if each.matches == best.matches > 0]
    if best.grid.sheet and len(rivals) > 1:
        remedy = f"Name the right one as `{key}`." if key else "Keep only the right one."
        raise InputError(
            f"{path}: the sheets {listed(map(quoted, rivals))} all have these headers. {remedy}"
        )
    return best


def _merit(header: Header) -> tuple[int, int]:
    return header.matches, 0 if header.matches else sum(map(bool, header.cells))


def _candidates(grid: Grid, keys: set[str], loosely: bool) -> Iterator[Header]:
    # Under the wrong separator, good quotes look broken.
    with suppress(InputError):
        for number, row in enumerate(islice(grid.rows(), MOST_ROWS_ABOVE_HEADER + 1), 1):
            cells = tuple(clean(cell).replace("\n", " ") for cell in row)
            if any(cells):
                names = (*cells, *map(without_remarks, cells)) if loosely else cells
                # A row with an address is a person's, though "Active" is also a header.
                is_data = loosely and any(_ADDRESS.fullmatch(cell) for cell in cells)
                matches = 0 if is_data else len(keys.intersection(map(header_key, names)))
                yield Header(grid, number, cells, matches)
                if matches == len(keys):
                    return


def find_columns(
    path: str, header: Header, required: Collection[str], optional: Collection[str]
) -> dict[str, int]:
    """The position of each wanted header that the table has."""
    sheet = f" sheet {quoted(header.grid.sheet)}" if header.grid.sheet else ""
    place = f"{path}{sheet} row {header.number}"
    present = [cell for cell in header.cells if cell]
    unclaimed = [cell for cell in present if header_key(cell) not in map(header_key, required)]
    if required and not header.matches:
        # The row may be someone's data, so none of it is shown.
        raise InputError(
            f"{path}: no row has any of the headers {listed(map(quoted, required))}. "
            "Check that it is the right file, and that it has a header row."
        )
    columns, problems = {}, []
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
            hint = suggestion(
                name, unclaimed, f"The headers are {listed(map(quoted, present), 30)}."
            )
            problems.append(f"{place}: there is no column {quoted(name)}. {hint}")
    if problems:
        raise InputError(*problems)
    return columns


def _positions(name: str, cells: tuple[str, ...]) -> list[int]:
    key = header_key(name)
    alike = [index for index, cell in enumerate(cells) if header_key(cell) == key]
    # "Employee #" and "Employee" are different columns where a table has both.
    return [index for index in alike if ("#" in cells[index]) == ("#" in name)] or alike
