"""Reads the sheets of an xlsx, xls or ods workbook.

A workbook of a few kilobytes can unpack to more than any machine's memory, and the parser then
aborts rather than raises. So the parser runs in a process of its own, with a memory limit.
"""

import io
import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from sync.errors import InputError
from sync.tables import limits
from sync.tables.grid import Grid
from sync.text import listed, quoted, suggestion

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGED = 3


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def sheet_grids(path: str, data: bytes, sheet: str | None) -> list[Grid]:
    """Returns the rows of cells of the named sheet or, if none is named, of each visible sheet."""
    names, *sheets = _unpack(path, data, sheet).split(b"\n\n")
    grids = []
    for lines in sheets:
        if lines:
            name, _, rows = lines.partition(b"\n")
            grids.append(Grid(rows=partial(_rows, rows), sheet=json.loads(name)))
    if not grids:
        known = json.loads(names)
        hint = suggestion(sheet or "", known, f"Its sheets are {listed(map(quoted, known))}.")
        raise InputError(f"{path}: there is no sheet {quoted(sheet or '')}. {hint}")
    return grids


def _rows(lines: bytes) -> Iterator[list[str]]:
    for line in io.BytesIO(lines):
        yield json.loads(line)


def _unpack(path: str, data: bytes, sheet: str | None) -> bytes:
    """Parses a workbook in a child process, and returns its sheets' names and rows as JSON lines.

    Only the rows of `sheet` are given or, if that is `None`, those of every visible sheet. A
    workbook that is damaged or too large raises `InputError`.
    """
    script = Path(__file__).with_name("workbook_process.py")
    arguments = [
        str(limits.MOST_WORKBOOK_MEMORY),
        str(limits.MOST_BYTES),
        str(limits.MOST_ROWS),
        sheet or "",
    ]
    too_large = InputError(
        f"{path}: the workbook unpacks to more than the limits ({limits.MOST_ROWS:,} rows, "
        f"{limits.MOST_BYTES // 10**6} MB, {limits.MOST_WORKBOOK_MEMORY // 10**9} GB of memory). "
        "Clear any stray cell far outside the table, or save the sheet as CSV."
    )
    try:
        child = subprocess.run(
            [sys.executable, "-P", str(script), *arguments],
            input=data,
            capture_output=True,
            timeout=limits.MOST_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise too_large from None
    if child.returncode == _DAMAGED:
        raise InputError(
            f"{path}: this is not a workbook that can be opened: it is damaged, cut off, behind a "
            "password or some other archive. Export it again, with no password."
        )
    if child.returncode:
        raise too_large
    return child.stdout
