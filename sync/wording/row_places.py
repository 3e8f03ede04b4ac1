"""How messages say where a person's rows are."""

from collections.abc import Iterable

from sync.model import RowPlace


def files_and_rows(rows: Iterable[RowPlace]) -> str:
    """Returns the places of a person's rows as text, as in "a.csv row 3; b.csv row 7".

    It is blank unless the config has `rosters`, since only then do rows carry their file's name.
    """
    return "; ".join(str(row) for row in rows if row.file)
