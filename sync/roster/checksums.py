"""Gives each person's rows in an export a checksum, so that two nights' files can be compared.

The order of the rows, the columns that are not read and the file's own date make no difference.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath
from zlib import crc32

import pandas as pd

from sync.config import RosterConfig
from sync.model import ExportedFile
from sync.model.exports import Undated
from sync.roster.columns import field_texts
from sync.roster.rows import section_of
from sync.tables import Table

_BETWEEN_CELLS = "\x1f"


def exported_files(
    name: str,
    settings: RosterConfig,
    table: Table,
    joined_tables: Sequence[Table],
    undated: Sequence[Undated | None],
) -> Iterator[ExportedFile]:
    """Yields the checksums of a roster's own file, and then those of each file joined to it.

    `name` is the roster's name, which may be blank. `table` is the roster with the joined columns
    added, and `joined_tables` has each joined file as it was read. `undated` has an item for each
    file in that order, which is its `max_age` if it came without a date.
    """
    section = section_of(name)
    ids = field_texts(table.frame, "id", settings.columns.id)
    own_headers = sorted(header for header in table.frame.columns if header not in table.joined)
    own_frame, own_ids = table.frame, ids
    if joined_tables:
        # A join repeats a row for each of its matches.
        is_first = ~table.frame.index.duplicated()
        own_frame = table.frame[is_first]
        own_ids = [id for id, first in zip(ids, is_first, strict=True) if first]
    id_headers = [header for source in settings.columns.id for header in source.headers]
    yield ExportedFile(
        place=section,
        roster=name,
        name=PurePath(table.source.path).name,
        columns=_BETWEEN_CELLS.join([*id_headers, *own_headers]),
        checksums=_checksums(own_ids, own_frame, own_headers),
        undated=undated[0],
    )
    for position, (join, other) in enumerate(zip(settings.join, joined_tables, strict=True)):
        headers = sorted(other.frame.columns)
        other_headers = [header for header in headers if header != join.key]
        yield ExportedFile(
            place=f"{section}.join.{position + 1}",
            roster=name,
            name=PurePath(other.source.path).name,
            columns=_BETWEEN_CELLS.join([join.key, *headers]),
            checksums=_checksums(
                _unpadded(other.frame[join.key]), other.frame, other_headers or headers
            ),
            joined_keys=_unpadded(table.frame[join.matches or join.key]),
            joined_ids=ids,
            undated=undated[position + 1],
        )


def _checksums(keys: Sequence[str], frame: pd.DataFrame, headers: Sequence[str]) -> dict[str, int]:
    """Returns, by key, a checksum of the cells under `headers` in all the rows with that key.

    `keys` has the key of each row of `frame`. Rows whose key is blank are left out.
    """
    rows = zip(*(frame[header].tolist() for header in headers), strict=True)
    checksums: dict[str, int] = {}
    for key, cells in zip(keys, rows, strict=True):
        text = _BETWEEN_CELLS.join(cells).encode(errors="replace")
        checksums[key] = checksums.get(key, 0) + crc32(text)
    checksums.pop("", None)
    return checksums


def _unpadded(keys: Iterable[str]) -> list[str]:
    """Returns the keys without their leading zeros, which a spreadsheet may drop from one file."""
    return [key.lstrip("0") or key for key in keys]
