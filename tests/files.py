"""Writes tables in the forms that HR sends, and reads them back through the real reader."""

import csv
import io
import json
from datetime import UTC, date, datetime

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

import sync
from sync.model import Catalog
from sync.roster import read_roster
from sync.wording import wording_of
from tests.world import LOCATIONS, settled

CATALOG = Catalog("catalog.csv", "client-1", LOCATIONS, (), ("Learner", "Administrator"))
COLUMNS = {
    "id": "Employee ID",
    "first_name": "First Name",
    "last_name": "Last Name",
    "email": "Work Email",
    "status": "Status",
    "start_date": "Hire Date",
    "location": "Location",
}
HEADER = list(COLUMNS.values())
PEOPLE = [
    ["00123", "José", "Müller", "jose@example.org", "Active", "2020-03-04", "Downtown Branch"],
    ["124", "Zoë", "O'Neil", "zoe@example.org", "Leave", "2021-11-25", "Downtown Branch"],
    ["125", "Ann", "Null", "ann@example.org", "Inactive", "", ""],
    ["126", "Bo", "Lee, Jr.", "bo@example.org", "Active", "2019-01-02", "Downtown Branch"],
]


def text(rows, separator=",", ending="\n", **options):
    buffer = io.StringIO(newline="")
    csv.writer(buffer, delimiter=separator, lineterminator=ending, **options).writerows(rows)
    return buffer.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name.startswith("hidden") else "visible"
        for row in rows:
            sheet.append(row)
    return _saved(book)


def xls(**sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="M/D/YY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell == "#N/A":
                    sheet.row(number).set_cell_error(column, 0x2A)
                else:
                    sheet.write(number, column, cell, *[dated] * isinstance(cell, date))
    return _saved(book)


def ods(**sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow())
            for cell in row or [""]:
                line.addElement(_ods_cell(cell))
    return _saved(book)


def _ods_cell(value):
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, int | float):
        return TableCell(valuetype="float", value=value)
    # LibreOffice gives an error cell an empty value beside its text.
    cell = TableCell(valuetype="string", **{"stringvalue": ""} if value == "#N/A" else {})
    cell.addElement(P(text=value))
    return cell


def _saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def read(folder, content, columns=None, second=None, **settings):
    """Writes `content` to roster.csv, and returns the roster that the real reader makes of it.

    If `content` is None, no file is written. A None in `columns` unmaps that field. `second` is
    the path of a second roster with the same settings.
    """
    if content is not None:
        (folder / "roster.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        settled(folder / "roster.csv")
    mapped = {name: header for name, header in (COLUMNS | (columns or {})).items() if header}
    roster = {"path": "roster.csv", "columns": mapped, **settings}
    rosters = {"a": roster, "b": roster | {"path": second}}
    sections = {"rosters": rosters} if second else {"roster": roster}
    (folder / "config.yaml").write_text(json.dumps(sections), encoding="utf-8")
    config = sync.load_config(folder / "config.yaml", offline=True)
    return read_roster(config, CATALOG, datetime.now(UTC))


def meaning(roster):
    """Returns each row's profile, status, dates and problems, without its row number."""
    return [
        (row.profile, row.status, row.start, row.end, row.identity_problems, row.field_problems)
        for row in roster.rows
    ]


def problems(roster):
    return {
        row.number: " ".join(wording_of(each).message for each in found)
        for row in roster.rows
        if (found := row.identity_problems + row.field_problems)
    }
