"""Reads every table that a user supplies (roster, catalog or import), from text or a workbook."""

from sync.tables.cells import is_lost
from sync.tables.header_row import header_key
from sync.tables.table import Table, read_records, read_table

__all__ = ["Table", "header_key", "is_lost", "read_records", "read_table"]
