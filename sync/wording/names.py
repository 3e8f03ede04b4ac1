"""How messages name people and rows."""

from collections.abc import Iterable

from sync.model import RowPlace


def files_and_rows(rows: Iterable[RowPlace]) -> str:
    """Returns a person's rows with their files. It is blank unless the config has `rosters`."""
    return "; ".join(str(row) for row in rows if row.file)
