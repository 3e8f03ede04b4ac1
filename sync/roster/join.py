"""Adding the columns of another file to a table. Several matching rows make several jobs."""

from collections import defaultdict
from collections.abc import Collection
from pathlib import PurePath

import pandas as pd

from sync.errors import InputError
from sync.tables import Table
from sync.tables.limits import MOST_ROWS


def joined(table: Table, other: Table, key: str, matches: str, columns: dict[str, str]) -> Table:
    """`columns` has the other's headers to add, by the name that each is to have."""
    records, name = other.records(), other.source.path
    if not records:
        raise InputError(f"{name}: there are no rows. Check the export.")
    index = defaultdict(list)
    for place, (_, cells) in enumerate(records):
        index[cells[key]].append(place)
    index.pop("", None)
    keys: list[str] = table.frame[matches].tolist()
    # A spreadsheet drops an id's leading zeros from one file, and not from the other.
    unpadded = _unpadded(index.keys() - set(keys))
    left, right = [], []
    for position, text in enumerate(keys):
        found = index.get(text) or index.get(unpadded.get(text.lstrip("0"), "")) or [-1]
        left += [position] * len(found)
        right += found
        if len(left) > MOST_ROWS:
            raise InputError(f"{name}: joined, it makes over {MOST_ROWS:,} rows. Check `key`.")
    if max(right, default=0) < 0:
        raise InputError(
            f"{name}: no row's {key} is any row's {matches}. Check `key` and `matches`."
        )
    records.append((0, dict.fromkeys(other.frame.columns, "")))  # At -1, for no match.
    frame = table.frame.iloc[left].copy()
    for column, header in columns.items():
        frame[column] = pd.Series([records[at][1][header] for at in right], frame.index, object)
    places = {
        each: (file, [rows[at] for at in left]) for each, (file, rows) in table.joined.items()
    }
    places |= dict.fromkeys(columns, (PurePath(name).name, [records[at][0] for at in right]))
    return Table(table.source, (*table.headers, *other.headers), frame, table.misaligned, places)


def _unpadded(keys: Collection[str]) -> dict[str, str]:
    """Each key by its form without leading zeros, where no other has that form."""
    forms = defaultdict(list)
    for key in keys:
        forms[key.lstrip("0")].append(key)
    return {form: found[0] for form, found in forms.items() if form and len(found) == 1}
