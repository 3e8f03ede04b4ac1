"""Reads a text file or a workbook into a table of clean text."""

import hashlib
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from sync.errors import InputError
from sync.model import Source
from sync.tables.body import Misaligned, read_body, read_more_columns
from sync.tables.decoding import decode
from sync.tables.delimited import text_grids
from sync.tables.file import Loaded, stable_bytes
from sync.tables.header_row import Header, find_columns, find_header
from sync.tables.workbook import is_workbook, sheet_grids
from sync.text import listed, quoted


@dataclass(frozen=True)
class Table:
    """The columns that were read from a file, as clean text, with a record of how it was read."""

    source: Source
    headers: tuple[str, ...]
    """Every header in the file, including those of columns that were not read."""
    frame: pd.DataFrame
    """The wanted columns as text, indexed by the row numbers that a spreadsheet shows."""
    misaligned: Mapping[int, Misaligned]
    """The rows whose cells may be under the wrong headers, by row number."""
    joined: Mapping[str, tuple[str, Sequence[int]]] = field(default_factory=dict)
    """The origin of each column that came from a joined file, by the column's name.

    The origin is that file's name, and for each row of this table the number of the matching row in
    that file, or 0 if no row matched.
    """
    aside: Mapping[str, list[str]] = field(default_factory=dict)
    """By header, the cells of the columns that were read and that no check should judge."""

    def setting_aside(self, headers: Collection[str]) -> "Table":
        """Returns the table with any columns that have these headers moved to `aside`."""
        found = [header for header in headers if header in self.frame]
        if not found:
            return self
        return replace(
            self,
            frame=self.frame.drop(columns=found),
            joined={name: origin for name, origin in self.joined.items() if name not in found},
            aside={header: self.frame[header].tolist() for header in found},
        )

    def records(self) -> list[tuple[int, dict[str, str]]]:
        """Returns each row's number and its cells by header.

        Raises `InputError` if any row's cells may have shifted under the wrong headers.
        """
        if self.misaligned:
            problems = [
                f"{self.source.path} row {number}: {row.cause}. Put quotes around any cell "
                "that has a separator in it."
                for number, row in self.misaligned.items()
            ]
            raise InputError(*problems)
        names = list(self.frame.columns)
        return [
            (number, dict(zip(names, cells, strict=True)))
            for number, *cells in self.frame.itertuples(name=None)
        ]


def read_records(
    path: Path, required: Mapping[str, Sequence[str]], optional: Mapping[str, Sequence[str]] = {}
) -> list[tuple[int, dict[str, str]]]:
    """Reads a file, and returns each row's number and its cells by field name.

    `required` and `optional` give, for each field, the headers that it may have, best first. An
    optional field that has no column is blank in every row.
    """
    fields = {**required, **optional}
    all_headers: list[str] = []
    for headers in fields.values():
        all_headers += headers
    table = read_table(path, optional=all_headers)
    found = {name: _first_present(table, headers) for name, headers in fields.items()}
    problems = [
        f"{path} row {table.source.header_row}: there is no column "
        f"{listed(map(quoted, headers[:3]), last='or')}. Add or rename it."
        for name, headers in required.items()
        if not found[name]
    ]
    if problems:
        raise InputError(*problems)
    return [
        (number, {name: cells.get(header, "") for name, header in found.items()})
        for number, cells in table.records()
    ]


def _first_present(table: Table, headers: Sequence[str]) -> str:
    """Returns the first of the headers that the table has, or blank if it has none of them."""
    for header in headers:
        if header in table.frame:
            return header
    return ""


def read_table(
    file: Path | Loaded,
    required: Collection[str] = (),
    optional: Collection[str] = (),
    *,
    is_a_header: Callable[[str], bool] | None = None,
    and_the_rest: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
    setting: str = "",
    config_keys: Mapping[str, Sequence[str]] = {},
) -> Table:
    """Reads the columns under the `required` and `optional` headers, and no others.

    With `is_a_header`, all columns are read, under the row in which it recognises the most headers.
    With `and_the_rest`, the other columns are added as they are, and have no say in which rows are
    data or in whether the file is damaged.
    `setting` is the prefix of the `encoding` and `sheet` settings in messages, such as `roster.` or
    `--`. It is blank where the user can't set them. `config_keys` has, by header, the config keys
    that name a required column, for the error if that column is missing.
    """
    path = str(file) if isinstance(file, Path) else file.name
    encoding_key = f"{setting}encoding" if setting else ""
    sheet_key = f"{setting}sheet" if setting else ""
    with _content(file) as data:
        if is_workbook(data):
            kind = "workbook"
            encoding = ""
            grids = sheet_grids(path, data, sheet)
        else:
            kind = "text"
            text, encoding = decode(path, data, encoding, key=encoding_key)
            grids = text_grids(path, text)
        wanted = [*required, *optional]
        header = find_header(path, grids, wanted, key=sheet_key, is_a_header=is_a_header)
        if is_a_header:
            columns = _all_columns(header)
        else:
            columns = find_columns(path, header, required, optional, config_keys)
        body = read_body(path, header, columns, cut_long_cells=bool(is_a_header))
        cells = dict(zip(columns, body.columns, strict=True))
        if and_the_rest:
            rest = _other_columns(header, columns)
            cells.update(zip(rest, read_more_columns(header, body, [*rest.values()]), strict=True))
    frame = pd.DataFrame(cells, index=pd.Index(body.numbers, dtype=int), dtype=object, copy=False)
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
    headers = tuple(cell for cell in header.cells if cell)
    return Table(source=source, headers=headers, frame=frame, misaligned=body.misaligned)


def _content(file: Path | Loaded) -> AbstractContextManager[bytes]:
    """Gives the file's bytes. A file on disk is refused if it changes before the block ends."""
    if isinstance(file, Path):
        return stable_bytes(file)
    return nullcontext(file.data)


def _all_columns(header: Header) -> dict[str, int]:
    """Returns the position of every header. A repeated header has its first position."""
    return {cell: header.cells.index(cell) for cell in header.cells if cell}


def _other_columns(header: Header, taken: Mapping[str, int]) -> dict[str, int]:
    """Returns the position of each column that is not among those `taken`, by its header.

    A column whose header is blank or repeated has its number added, as in "Grade (column 7)".
    """
    others: dict[str, int] = {}
    for position, cell in enumerate(header.cells[: header.width]):
        if position in taken.values():
            continue
        name = cell
        if not cell or cell in taken or cell in others:
            name = f"{cell} (column {position + 1})".strip()
        others[name] = position
    return others
