"""Generates an edit of a cell, a row, a column or a file from the export's own structure.

Each kind of edit is given the versions of one file, oldest first, and returns a description and a
function. That function damages the file's table on each later night, or returns None to drop it.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tests.simulation import slips
from tests.simulation.exports import Table


@dataclass(frozen=True)
class ExportEdit:
    description: str
    file: str
    change: Callable
    culprits: tuple
    """The words by which a message would name the file, if more than one row of it is damaged."""

    def apply(self, files):
        """Returns the export with this edit made."""
        changed = {
            name: self.change(table) if name == self.file else table
            for name, table in files.items()
        }
        return {name: table for name, table in changed.items() if table is not None}


def draw(random, part, exports, today):
    """Returns a random edit of a `part` in `EDITS`. `exports` are those so far, oldest first."""
    file = random.choice(sorted(exports[-1]))
    versions = [export[file] for export in exports]
    description, change = random.choice(EDITS[part])(random, versions, today)
    culprits = (file,) if part in ("column", "file") else ()
    return ExportEdit(f"{file}: {description}", file, change, culprits)


def _some_record(random, table):
    """Returns a row, so chosen that a rare kind of person is as likely as a common one."""
    kinds = {}
    for record in table.records:
        kind = tuple(record.get(name) for name in ("status", "position", "role"))
        kinds.setdefault((*kind, bool(record.get("end_date"))), []).append(record)
    return random.choice(random.choice(list(kinds.values())))


def _some_column(random, table):
    filled = [name for name in table.header if any(each[name] for each in table.records)]
    return random.choice(filled)


def _wrong_value(random, table, record, column, today):
    """Returns a blank, a slip, or a value from another row or column, to put in this cell."""
    old = record[column]
    others = sorted({each[column] for each in table.records} - {old}) or [""]
    slip = slips.mistyped(random, old)
    if column.endswith("_date"):
        slip = slips.wrong_date(random, old, today)
    values = ["", slip, slip, *random.choices(others, k=2), random.choice(list(record.values()))]
    return random.choice([value for value in values if value != old] or ["?"])


def _each_record(change):
    """Returns a change of a table that replaces each row with the rows that `change` returns."""
    return lambda table: Table.of(
        table.header, [new for record in table.records for new in change(record)]
    )


def _all_rows(change):
    return lambda table: Table(table.header, tuple(change(table.rows)))


def _cell_changed(random, versions, today):
    record, column = _some_record(random, versions[-1]), _some_column(random, versions[-1])
    id, value = record["id"], _wrong_value(random, versions[-1], record, column, today)
    change = _each_record(lambda row: [row | {column: value} if row.get("id") == id else row])
    return f"{column} of {id} is {value!r} and not {record[column]!r}", change


def _cells_swapped(random, versions, today):
    one, other = random.sample(versions[-1].records, 2)
    column = _some_column(random, versions[-1])
    cells = {one["id"]: {column: other[column]}, other["id"]: {column: one[column]}}
    change = _each_record(lambda row: [row | cells.get(row.get("id"), {})])
    return f"{column} of {one['id']} is swapped with that of {other['id']}", change


def _rows_dropped(random, versions, today):
    ids = sorted(
        {_some_record(random, versions[-1])["id"] for _ in range(random.choice((1, 1, 4)))}
    )
    change = _each_record(lambda row: [] if row.get("id") in ids else [row])
    return f"the rows of {', '.join(ids)} are dropped", change


def _rows_with_one_value_dropped(random, versions, today):
    column = _some_column(random, versions[-1])
    value = _some_record(random, versions[-1])[column]
    change = _each_record(lambda row: [] if row.get(column) == value else [row])
    return f"the rows whose {column} is {value!r} are dropped", change


def _row_repeated(random, versions, today):
    record, column = _some_record(random, versions[-1]), _some_column(random, versions[-1])
    cells = random.choice(({}, {column: _wrong_value(random, versions[-1], record, column, today)}))
    change = _each_record(
        lambda row: [row, row | cells] if row.get("id") == record["id"] else [row]
    )
    return f"the row of {record['id']} is repeated with {cells or 'no change'}", change


def _row_older(random, versions, today):
    outdated = [each for each in versions[0].records if each not in versions[-1].records]
    old = random.choice(outdated or versions[0].records)
    change = _each_record(lambda row: [old if row.get("id") == old["id"] else row])
    return f"the row of {old['id']} is that of the first night", change


def _column_filled(random, versions, today):
    column = _some_column(random, versions[-1])
    value = random.choice(("", _some_record(random, versions[-1])[column]))
    return f"every {column} is {value!r}", _each_record(lambda row: [row | {column: value}])


def _column_reworded(random, versions, today):
    record, column = _some_record(random, versions[-1]), _some_column(random, versions[-1])
    old, new = record[column], _wrong_value(random, versions[-1], record, column, today)
    change = _each_record(lambda row: [row | {column: new} if row.get(column) == old else row])
    return f"every {column} that should be {old!r} is {new!r}", change


def _columns_swapped(random, versions, today):
    one = _some_column(random, versions[-1])
    other = random.choice([name for name in versions[-1].header if name != one])
    names = {one: other, other: one}

    def change(table):
        return Table(tuple(names.get(name, name) for name in table.header), table.rows)

    return f"the columns {one} and {other} are swapped", change


def _column_dropped_or_repeated(random, versions, today):
    column, times = _some_column(random, versions[-1]), random.choice((0, 2))

    def change(table):
        header = [name for name in table.header if name != column] + [column] * times
        return Table.of(header, table.records)

    return f"the column {column} is {'repeated' if times else 'dropped'}", change


def _column_shifted(random, versions, today):
    column = _some_column(random, versions[-1])

    def change(table):
        records = table.records
        above = records[-1:] + records[:-1]
        pairs = zip(records, above, strict=True)
        return Table.of(table.header, [row | {column: it.get(column, "")} for row, it in pairs])

    return f"the column {column} has slipped down by a row", change


def _column_older(random, versions, today):
    column = _some_column(random, versions[-1])
    cells = {record["id"]: {column: record[column]} for record in versions[0].records}
    change = _each_record(lambda row: [row | cells.get(row.get("id"), {})])
    return f"the column {column} is that of the first night", change


def _file_older(random, versions, today):
    age = min(random.choice((2, 4, 8, 30)), len(versions))
    return f"the file from {age} nights before is delivered", lambda table: versions[-age]


def _file_frozen(random, versions, today):
    return "the file is frozen", lambda table: versions[-1]


def _file_cut(random, versions, today):
    share = random.choice((0, 0.5, 0.8, 0.9, 0.95))
    change = _all_rows(lambda rows: rows[: int(len(rows) * share)])
    return f"the file is cut off after {share:.0%} of its rows", change


def _file_dropped_or_repeated(random, versions, today):
    return random.choice(
        (
            ("the file is missing", lambda table: None),
            ("every row is there twice", _all_rows(lambda rows: rows * 2)),
            ("the first night's rows are appended", _all_rows(lambda it: it + versions[0].rows)),
        )
    )


EDITS = {
    "cell": (_cell_changed, _cell_changed, _cell_changed, _cells_swapped),
    "row": (_rows_dropped, _rows_with_one_value_dropped, _row_repeated, _row_older),
    "column": (
        _column_filled,
        _column_reworded,
        _columns_swapped,
        _column_dropped_or_repeated,
        _column_shifted,
        _column_older,
    ),
    "file": (_file_older, _file_frozen, _file_cut, _file_dropped_or_repeated),
}
