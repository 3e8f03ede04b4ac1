"""Limits on the size of a table. A larger file is far more likely a mistake than a roster."""

MOST_BYTES = 200_000_000
MOST_ROWS = 1_000_000
MOST_CELL_CHARACTERS = 10_000
MOST_LINE_CHARACTERS = 10_000_000
# The next two also limit the processes that decrypt a PGP file.
MOST_WORKBOOK_MEMORY = 1_000_000_000
MOST_WORKBOOK_SECONDS = 300
MOST_ROWS_ABOVE_HEADER = 100
