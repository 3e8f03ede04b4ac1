"""The child process that reads a workbook from stdin, and writes JSON lines to stdout.

The output is in blocks, with a blank line between them. The first block lists the sheets' names.
Each later block has one sheet's name and then its rows. Exit code 3 means that the workbook is
damaged, and any other failure means that it is too large.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time
from functools import partial

import xlrd
from python_calamine import CalamineWorkbook, SheetVisibleEnum

Rows = Iterator[Iterable[object]]

_DAMAGED = 3
_TOO_LARGE = 4

_UNCALCULATED = re.compile(
    rb'<c(?P<attributes>(?: [rs]="\w+")*)><f>(?P<formula>[^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


@dataclass(frozen=True)
class Sheet:
    name: str
    visible: bool
    rows: Callable[[], Rows]


@dataclass(frozen=True)
class _MergedCell:
    """A cell that is merged from row `top` to row `bottom`, inclusive. Positions start at 0."""

    top: int
    bottom: int
    column: int


def main(memory: int, most_bytes: int, most_rows: int, wanted: str) -> None:
    """Reads a workbook from stdin, and writes its rows to stdout as JSON lines.

    It writes the sheet that is named `wanted` or, if that is blank, every visible sheet. `memory`
    is the most bytes of memory that this process may use. Raises `MemoryError` if the workbook is
    over any of the limits.
    """
    _cap_memory(memory)
    data = sys.stdin.buffer.read()
    sheets = _zipped_sheets(data, most_bytes) if data.startswith(b"PK") else _xls_sheets(data)
    written = _emit([sheet.name for sheet in sheets])
    for sheet in sheets:
        if not _is_wanted(sheet, wanted):
            continue
        sys.stdout.buffer.write(b"\n")
        _emit(sheet.name)
        for number, row in enumerate(sheet.rows()):
            written += _emit([_text(cell) for cell in row])
            if written > most_bytes or number > most_rows:
                raise MemoryError


def _is_wanted(sheet: Sheet, wanted_name: str) -> bool:
    if wanted_name:
        return sheet.name.strip().casefold() == wanted_name.casefold()
    return sheet.visible


def _cap_memory(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would hold the roster.
        with contextlib.suppress(ValueError, OSError):  # macOS refuses this limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))


def _emit(value: object) -> int:
    """Writes the value to stdout as one line of JSON, and returns the number of bytes written."""
    return sys.stdout.buffer.write(json.dumps(value, separators=(",", ":")).encode() + b"\n")


def _zipped_sheets(data: bytes, most_bytes: int) -> list[Sheet]:
    """Returns the sheets of an xlsx or ods workbook."""
    book = CalamineWorkbook.from_filelike(_with_errors_as_text(data, most_bytes))

    def rows(name: str) -> Rows:
        sheet = book.get_sheet_by_name(name)
        # Calamine leaves out the empty columns on the left of a sheet.
        first_column = sheet.start[1] if sheet.start else 0
        ranges = sheet.merged_cell_ranges or []
        merged = [
            _MergedCell(top=top, bottom=bottom, column=left - first_column)
            for (top, left), (bottom, _) in ranges
        ]
        if not sheet.height:
            return iter(())
        return _filled_down(sheet.iter_rows(), merged)

    return [
        Sheet(
            name=sheet.name,
            visible=sheet.visible == SheetVisibleEnum.Visible,
            rows=partial(rows, sheet.name),
        )
        for sheet in book.sheets_metadata
    ]


def _with_errors_as_text(data: bytes, most_bytes: int) -> io.BytesIO:
    """Returns a copy of a zipped workbook in which error cells, such as `#N/A`, are text cells.

    Calamine reads an error cell as blank, which would hide that the cell's value is lost.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > most_bytes:
            raise MemoryError
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            if name.startswith("xl/worksheets/"):
                part = _UNCALCULATED.sub(_formula_as_text, part)
                part = re.sub(rb'(<(?:\w+:)?c\b[^<>]* t=)"e"', rb'\1"str"', part)
            elif name == "content.xml":
                part = part.replace(b' office:string-value=""', b"")
            target.writestr(name, part)
    copy.seek(0)
    return copy


def _formula_as_text(cell: re.Match[bytes]) -> bytes:
    """Returns the XML of a text cell, to replace a formula cell that was saved without a result.

    A formula that is only a quoted text gives that text. Any other gives `#FORMULA!`.
    """
    constant = re.fullmatch(rb'(?:"|&quot;)([^"&]*)(?:"|&quot;)', cell["formula"])
    text = constant[1] if constant else b"#FORMULA!"
    return b'<c%s t="str"><v>%s</v></c>' % (cell["attributes"], text)


def _filled_down(rows: Rows, merged_cells: Iterable[_MergedCell]) -> Rows:
    """Yields the rows, with the value of each vertically merged cell copied into all its rows.

    A nearly empty row, such as a spacer or a subtotal, is left as it is.
    """
    merged_by_top = defaultdict(list)
    for merged in merged_cells:
        if merged.bottom > merged.top and merged.column >= 0:
            merged_by_top[merged.top].append(merged)
    latest_by_column: dict[int, tuple[_MergedCell, object]] = {}
    for number, row in enumerate(rows):
        cells = list(row)
        for merged in merged_by_top.get(number, []):
            if merged.column < len(cells):
                latest_by_column[merged.column] = (merged, cells[merged.column])
        # A spacer row or a subtotal is not filled in, because it would then look like data.
        if latest_by_column and len(cells) - cells.count("") > 2:
            for merged, value in latest_by_column.values():
                if number <= merged.bottom and merged.column < len(cells):
                    cells[merged.column] = value
        yield cells


def _xls_sheets(data: bytes) -> list[Sheet]:
    """Returns the sheets of an xls workbook. It uses xlrd, which tells errors from blank cells."""
    book = xlrd.open_workbook(file_contents=data, logfile=sys.stderr, formatting_info=True)

    def value(cell: xlrd.sheet.Cell) -> object:
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[int(cell.value)]
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_DATE:
                with contextlib.suppress(OverflowError):
                    return xlrd.xldate_as_datetime(float(cell.value), book.datemode)
        return cell.value

    def rows(sheet: xlrd.sheet.Sheet) -> Rows:
        merged = [
            _MergedCell(top=top, bottom=below - 1, column=left)
            for top, below, left, _ in sheet.merged_cells
        ]
        return _filled_down((map(value, row) for row in sheet.get_rows()), merged)

    return [
        Sheet(name=sheet.name, visible=sheet.visibility == 0, rows=partial(rows, sheet))
        for sheet in book.sheets()
    ]


def _text(cell: object) -> str:
    """Returns a cell's value as the text that a CSV export would have."""
    match cell:
        case bool():
            return str(cell).upper()
        case float() | int() if abs(cell) >= 1e15:
            return f"{cell:.14E}"  # A spreadsheet keeps 15 digits, so this number is lost.
        case float() if cell.is_integer():
            return str(int(cell))
        case datetime() if cell.time() == time():
            return cell.date().isoformat()
    return str(cell)


if __name__ == "__main__":
    try:
        main(
            memory=int(sys.argv[1]),
            most_bytes=int(sys.argv[2]),
            most_rows=int(sys.argv[3]),
            wanted=sys.argv[4],
        )
    except MemoryError:
        sys.exit(_TOO_LARGE)
    except BaseException as error:  # A panic in the parser is not an Exception.
        sys.exit(_TOO_LARGE if "limit exceeded" in str(error) else _DAMAGED)
