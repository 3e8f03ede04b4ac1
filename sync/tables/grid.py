"""A file's rows of cells, before the header row has been found."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass


class UnpairedQuotes(list[str]):
    """A row whose quotes don't pair up, so that its cells can't be told apart."""


@dataclass(frozen=True)
class Grid:
    """One sheet of a workbook, or a text file split by one separator."""

    rows: Callable[[], Iterator[list[str]]]
    """A function that reads the rows from row 1 each time it is called, blank rows included."""
    sheet: str = ""
    """The sheet's name, or blank for a text file."""
    separator: str = ""
    """The character between a text file's cells, or blank for a workbook."""
    open_ended: bool = False
    """Whether the last row has no line break after it, which may mean that the file was cut off."""


def filled_cells(rows: Iterable[list[str]], position: int) -> list[str]:
    """Returns the cells of one column that are not blank, without the spaces around them."""
    cells = [row[position].strip() for row in rows if position < len(row)]
    return [cell for cell in cells if cell]
