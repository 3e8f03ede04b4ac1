"""A file in, a table of clean text out."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from sync.errors import InputError
from sync.model import Source
from sync.tables.body import Misaligned, read_body
from sync.tables.decoding import decode
from sync.tables.delimited import text_grids
from sync.tables.file import Loaded, stable_bytes
from sync.tables.header_row import Header, find_columns, find_header
from sync.tables.workbook import is_workbook, sheet_grids
from sync.text import listed, quoted


@dataclass(frozen=True)
class Table:
    source: Source
    headers: tuple[str, ...]
    frame: pd.DataFrame
    """The wanted columns as text, indexed by the row numbers that a spreadsheet shows."""
    misaligned: Mapping[int, Misaligned]
    joined: Mapping[str, tuple[str, Sequence[int]]] = field(default_factory=dict)
    """For a column from a joined file: its name, and each row's number there, or 0 for none."""

    def records(self) -> list[tuple[int, dict[str, str]]]:
        """Each row's number and cells, for a table that must be right from end to end."""
        if self.misaligned:
            raise InputError(
                *(
                    f"{self.source.path} row {number}: {row.cause}. Put quotes around any cell "
                    "that has a separator in it."
                    for number, row in self.misaligned.items()
                )
            )
        names = list(self.frame.columns)
        return [
            (number, dict(zip(names, cells, strict=True)))
            for number, *cells in self.frame.itertuples(name=None)
        ]


def read_records(
    path: Path, required: Mapping[str, Sequence[str]], optional: Mapping[str, Sequence[str]] = {}
) -> list[tuple[int, dict[str, str]]]:
    """The rows of an import. Each field comes with the headers that it may go by, best first."""
    fields = {**required, **optional}
    table = read_table(path, optional=[header for each in fields.values() for header in each])
    found = {
        name: next((header for header in headers if header in table.frame), "")
        for name, headers in fields.items()
    }
    if missing := [name for name in required if not found[name]]:
        raise InputError(
            *(
                f"{path} row {table.source.header_row}: there is no column "
                f"{listed(map(quoted, required[name][:3]), last='or')}. Add or rename it."
                for name in missing
            )
        )
    return [
        (number, {name: cells.get(header, "") for name, header in found.items()})
        for number, cells in table.records()
    ]


def read_table(
    file: Path | Loaded,
    required: Collection[str] = (),
    optional: Collection[str] = (),
    *,
    every_column: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
    setting: str = "",
) -> Table:
    """Reads the columns under the `required` and `optional` headers, and no others.

    With `every_column`, those headers only serve to find the table. `setting` is what goes
    before `encoding` and `sheet` where the user can set them, such as `roster.` or `--`.
    """
    path = str(file) if isinstance(file, Path) else file.name
    with stable_bytes(file) if isinstance(file, Path) else nullcontext(file.data) as data:
        if is_workbook(data):
            kind, encoding, grids = "workbook", "", sheet_grids(path, data, sheet)
        else:
            text, encoding = decode(path, data, encoding, setting and f"{setting}encoding")
            kind, grids = "text", text_grids(path, text)
        wanted = [*required, *optional]
        header = find_header(
            path, grids, wanted, setting and f"{setting}sheet", loosely=every_column
        )
        columns = (
            _all_columns(header) if every_column else find_columns(path, header, required, optional)
        )
        body = read_body(path, header, columns, cut_long_cells=every_column)
    cells, numbers = dict(zip(columns, body.columns, strict=True)), pd.Index(body.numbers, int)
    frame = pd.DataFrame(cells, numbers, dtype=object, copy=False)
    source = Source(
        path=path,
        sha256=hashlib.sha256(data).hexdigest(),
        format=kind,
        encoding=encoding,
        separator=header.grid.separator,
        sheet=header.grid.sheet,
        header_row=header.number,
        skipped_rows=tuple(body.skipped),
    )
    return Table(source, tuple(filter(None, header.cells)), frame, body.misaligned)


def _all_columns(header: Header) -> dict[str, int]:
    return {cell: header.cells.index(cell) for cell in header.cells if cell}
