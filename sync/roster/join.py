"""Adds the columns of another file to a table. Several matching rows make several jobs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from pathlib import PurePath

import pandas as pd

from sync.errors import InputError
from sync.tables import Table
from sync.tables.limits import MOST_ROWS
from sync.text import counted, quoted

MOST_GROWTH = 3
"""A join may pair people with rows this many times as often as there are people and rows."""
MOST_GROWTH_BY_SHORT_FILE = 10
"""The limit for a file with under half as many rows as there are people, as a list of sites has."""


def joined(
    table: Table,
    other: Table,
    key: str,
    matches: str,
    columns: dict[str, str],
    id_headers: Sequence[str] = (),
) -> Table:
    """Returns `table` with columns added from the matching rows of `other`, as in a left join.

    Rows match where the column `key` of `other` equals the column `matches` of `table`. `columns`
    has the headers of `other` to add, by the name that each is to have. A row with several matches
    is repeated for each. A row with no match gets blank cells.

    It raises `InputError` if many people would each get the same many rows. `id_headers` are the
    columns that tell one person from another. Without them, each row of the roster is a person.
    """
    path = other.source.path
    records = other.records()
    if not records:
        raise InputError(f"{path}: there are no rows. Check the export.")
    partners = _partners(
        own_keys=table.frame[matches].tolist(), other_keys=[cells[key] for _, cells in records]
    )
    row_count = sum(len(positions) or 1 for positions in partners)
    if row_count > len(partners):
        _refuse_wrong_column(
            table, other, partners, key=key, matches=matches, id_headers=id_headers
        )
    if row_count > MOST_ROWS:
        raise InputError(
            f"{path}: joined on {quoted(key)}, it makes over {MOST_ROWS:,} rows. Check `key`."
        )
    own_positions: list[int] = []
    other_positions: list[int | None] = []
    for own_position, positions in enumerate(partners):
        own_positions.extend([own_position] * (len(positions) or 1))
        other_positions.extend(positions or [None])
    if other_positions and all(position is None for position in other_positions):
        raise InputError(
            f"{path}: no value under {key} matches a value under {matches}. Check the join's "
            "`key` and `matches`."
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


def _partners(own_keys: list[str], other_keys: list[str]) -> list[Sequence[int]]:
    """Returns, for each of `own_keys`, the positions in `other_keys` of the keys that match it.

    Equal keys share one list, so this takes little time or memory however many rows match.
    """
    positions_by_key = defaultdict(list)
    for position, key in enumerate(other_keys):
        if key:
            positions_by_key[key].append(position)
    # A spreadsheet drops an id's leading zeros from one file, and not from the other.
    unpadded = _unpadded(positions_by_key.keys() - set(own_keys))
    partners: list[Sequence[int]] = []
    for key in own_keys:
        other_key = key if key in positions_by_key else unpadded.get(key.lstrip("0"))
        partners.append(() if other_key is None else positions_by_key[other_key])
    return partners


def _refuse_wrong_column(
    table: Table,
    other: Table,
    partners: Sequence[Sequence[int]],
    *,
    key: str,
    matches: str,
    id_headers: Sequence[str],
) -> None:
    """Raises `InputError` if a join would give many people the same many rows of `other`.

    `partners` has, for each row of `table`, the positions of its matches in `other`. A person with
    many rows of their own, or a row that many people share, is no sign of a wrong column.
    """
    frame = table.frame
    id_columns = [frame[header].tolist() for header in id_headers if header in frame]
    ids = list(zip(*id_columns, strict=True)) if id_columns else frame.index.tolist()
    values = frame[matches].tolist()
    matches_by_person = dict(zip(zip(ids, values, strict=True), map(len, partners), strict=True))
    people = len(set(ids))
    other_rows = len(other.frame)
    most_growth = MOST_GROWTH if other_rows * 2 >= people else MOST_GROWTH_BY_SHORT_FILE
    if sum(matches_by_person.values()) <= most_growth * (people + other_rows):
        return
    pairs_by_value: Counter[str] = Counter()
    for (_, value), count in matches_by_person.items():
        pairs_by_value[value] += count
    [(worst, pairs)] = pairs_by_value.most_common(1)
    rows = len(partners[values.index(worst)])
    raise InputError(
        f"{other.source.path}: the column {quoted(key)} does not identify one person. "
        f"{counted(pairs // rows, 'person', 'people')} have {quoted(worst)} under "
        f"{quoted(matches)}, and each would get all {counted(rows, 'row')} that have it here. Set "
        "the join's `key` and `matches` to columns of ids that both files have."
    )


def _unpadded(keys: Collection[str]) -> dict[str, str]:
    """Returns a map from each key without its leading zeros to the key, such as "7" to "007".

    Keys that differ only in their leading zeros are left out, and so is a key of only zeros.
    """
    forms = defaultdict(list)
    for key in keys:
        forms[key.lstrip("0")].append(key)
    return {form: found[0] for form, found in forms.items() if form and len(found) == 1}
