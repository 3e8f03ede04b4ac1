"""The one reader of users' tables: rosters, catalogs and imports, as text files or workbooks."""

from sync.tables.cells import is_lost
from sync.tables.layout import header_key
from sync.tables.reading import Table, read_records, read_table
from sync.tables.source import newest_match

__all__ = ["Table", "header_key", "is_lost", "newest_match", "read_records", "read_table"]
