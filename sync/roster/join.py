"""Adds the columns of another file to a table. Several matching rows make several jobs."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import PurePath

import pandas as pd

from sync.errors import InputError
from sync.tables import Table
from sync.tables.limits import MOST_ROWS


def joined(table: Table, other: Table, key: str, matches: str, columns: dict[str, str]) -> Table:
    """Returns `table` with columns added from the matching rows of `other`, as in a left join.

    Rows match where the column `key` of `other` equals the column `matches` of `table`. `columns`
    has the headers of `other` to add, by the name that each is to have. A row with several matches
    is repeated for each. A row with no match gets blank cells.
    """
    path = other.source.path
    records = other.records()
    if not records:
        raise InputError(f"{path}: there are no rows. Check the export.")
    own_positions, other_positions = _matching_positions(
        own_keys=table.frame[matches].tolist(),
        other_keys=[cells[key] for _, cells in records],
        other_path=path,
    )
    if other_positions and all(position is None for position in other_positions):
        raise InputError(
            f"{path}: no row's {key} is any row's {matches}. Check `key` and `matches`."
        )
    no_match = (0, dict.fromkeys(other.frame.columns, ""))
    matched = [no_match if position is None else records[position] for position in other_positions]

    frame = table.frame.iloc[own_positions].copy()
    origins: dict[str, tuple[str, Sequence[int]]] = {}
    for column, (file, numbers) in table.joined.items():
        origins[column] = (file, [numbers[position] for position in own_positions])
    matched_numbers = [number for number, _ in matched]
    for column, header in columns.items():
        texts = [cells[header] for _, cells in matched]
        frame[column] = pd.Series(texts, index=frame.index, dtype=object)
        origins[column] = (PurePath(path).name, matched_numbers)
    return Table(
        source=table.source,
        headers=table.headers + other.headers,
        frame=frame,
        misaligned=table.misaligned,
        joined=origins,
    )


def _matching_positions(
    own_keys: list[str], other_keys: list[str], other_path: str
) -> tuple[list[int], list[int | None]]:
    """Pairs the rows of two tables by their keys, as in a left join, and returns their positions.

    The two lists have an item for each row of the result: its position in `own_keys`, and its
    position in `other_keys` or `None` if it has no match there. `other_path` is for error messages.
    """
    positions_by_key = defaultdict(list)
    for position, key in enumerate(other_keys):
        if key:
            positions_by_key[key].append(position)
    # A spreadsheet drops an id's leading zeros from one file, and not from the other.
    unpadded = _unpadded(positions_by_key.keys() - set(own_keys))
    own_positions: list[int] = []
    other_positions: list[int | None] = []
    for position, key in enumerate(own_keys):
        other_key = key if key in positions_by_key else unpadded.get(key.lstrip("0"))
        if other_key is None:
            own_positions.append(position)
            other_positions.append(None)
        else:
            for other_position in positions_by_key[other_key]:
                own_positions.append(position)
                other_positions.append(other_position)
        if len(own_positions) > MOST_ROWS:
            raise InputError(
                f"{other_path}: joined, it makes over {MOST_ROWS:,} rows. Check `key`."
            )
    return own_positions, other_positions


def _unpadded(keys: Collection[str]) -> dict[str, str]:
    """Returns a map from each key without its leading zeros to the key, such as "7" to "007".

    Keys that differ only in their leading zeros are left out, and so is a key of only zeros.
    """
    forms = defaultdict(list)
    for key in keys:
        forms[key.lstrip("0")].append(key)
    return {form: found[0] for form, found in forms.items() if form and len(found) == 1}
