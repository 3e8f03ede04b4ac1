"""The process that `workbook` starts: a workbook on stdin, JSON lines on stdout.

The output is blocks with a blank line between them. The first lists the sheets' names; each
other is one sheet's name and then its rows. Exit code 3 means damaged, any other too large.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, time
from functools import partial

import xlrd
from python_calamine import CalamineWorkbook, SheetVisibleEnum

Rows = Iterator[Iterable[object]]
Sheet = tuple[str, bool, Callable[[], Rows]]
"""A name, whether it is visible, and its rows."""

_UNCALCULATED = re.compile(
    rb'<c(?P<attributes>(?: [rs]="\w+")*)><f>(?P<formula>[^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


def main(memory: int, most_bytes: int, most_rows: int, wanted: str) -> None:
    _cap_memory(memory)
    data = sys.stdin.buffer.read()
    sheets = _zipped_sheets(data, most_bytes) if data.startswith(b"PK") else _xls_sheets(data)
    written = _emit([name for name, _, _ in sheets])
    for name, visible, rows in sheets:
        if name.strip().casefold() == wanted.casefold() if wanted else visible:
            sys.stdout.buffer.write(b"\n")
            _emit(name)
            for number, row in enumerate(rows()):
                written += _emit([_text(cell) for cell in row])
                if written > most_bytes or number > most_rows:
                    raise MemoryError


def _cap_memory(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would hold the roster.
        with contextlib.suppress(ValueError, OSError):  # macOS refuses this limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))


def _emit(value: object) -> int:
    return sys.stdout.buffer.write(json.dumps(value, separators=(",", ":")).encode() + b"\n")


def _zipped_sheets(data: bytes, most_bytes: int) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(_with_errors_as_text(data, most_bytes))

    def rows(name: str) -> Rows:
        sheet = book.get_sheet_by_name(name)
        left = sheet.start[1] if sheet.start else 0
        merged = ((a[0], b[0], a[1] - left) for a, b in sheet.merged_cell_ranges or ())
        return _filled_down(sheet.iter_rows(), merged) if sheet.height else iter(())

    return [
        (sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
    ]


def _with_errors_as_text(data: bytes, most_bytes: int) -> io.BytesIO:
    """Calamine reads `#N/A` as blank, which would hide that the cell's value is lost."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > most_bytes:
            raise MemoryError
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            if name.startswith("xl/worksheets/"):
                part = _UNCALCULATED.sub(_formula_as_text, part) if b"</f>" in part else part
                part = re.sub(rb'(<(?:\w+:)?c\b[^<>]* t=)"e"', rb'\1"str"', part)
            elif name == "content.xml":
                part = part.replace(b' office:string-value=""', b"")
            target.writestr(name, part)
    copy.seek(0)
    return copy


def _formula_as_text(cell: re.Match[bytes]) -> bytes:
    """A script can write a formula without its result. Only a constant's is known."""
    constant = re.fullmatch(rb'(?:"|&quot;)([^"&]*)(?:"|&quot;)', cell["formula"])
    return b'<c%s t="str"><v>%s</v></c>' % (
        cell["attributes"],
        constant[1] if constant else b"#FORMULA!",
    )


def _filled_down(rows: Rows, merged: Iterable[tuple[int, int, int]]) -> Rows:
    """A cell merged over several rows belongs to each. `merged` has top, bottom and column."""
    starting = defaultdict(list)
    for top, bottom, column in merged:
        if bottom > top and column >= 0:
            starting[top].append((bottom, column))
    carried: dict[int, tuple[int, object]] = {}
    for number, row in enumerate(rows):
        cells = list(row)
        for bottom, column in starting.get(number, ()):
            if column < len(cells):
                carried[column] = bottom, cells[column]
        # A spacer or a subtotal under the merged cell stays what it is.
        has_own_data = carried and sum(cell != "" for cell in cells) > 2
        for column, (bottom, value) in carried.items() if has_own_data else ():
            if number <= bottom and column < len(cells):
                cells[column] = value
        yield cells


def _xls_sheets(data: bytes) -> list[Sheet]:
    """xlrd reads the old format, because it tells an error cell from a blank one."""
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
        merged = ((top, below - 1, left) for top, below, left, _ in sheet.merged_cells)
        return _filled_down((map(value, row) for row in sheet.get_rows()), merged)

    return [(sheet.name, not sheet.visibility, partial(rows, sheet)) for sheet in book.sheets()]


def _text(cell: object) -> str:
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
        main(int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
    except MemoryError:
        sys.exit(4)
    except BaseException as error:  # A panic in the parser is not an Exception.
        sys.exit(4 if "limit exceeded" in str(error) else 3)
