"""Rows of cells, before anything is known about headers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass


class UnpairedQuotes(list[str]):
    """A row whose quotes don't pair up, so that its cells can't be told apart."""


@dataclass(frozen=True)
class Grid:
    """One sheet of a workbook, or a text file split by one separator."""

    rows: Callable[[], Iterator[list[str]]]
    """Starts at row 1 each time, and includes the blank rows."""
    sheet: str = ""
    separator: str = ""
    open_ended: bool = False
    """No line break follows the last row, as none does in a file that was cut off."""
