"""Tells which columns have dates, reads them, and guesses whether the day comes first."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from sync.errors import InputError
from sync.roster.dates import DAY_FIRST, MONTH_FIRST, date_order, read_date
from sync.roster.fields import CellError
from sync.roster.guessing import hints
from sync.roster.guessing.column import Column

Days = list[date | None]
"""A date for each row, or `None` where the row has none."""

ORDER_IS_UNKNOWN = "No date shows whether the day or the month comes first."

_TOPICS = (hints.START, hints.REHIRE, hints.END, hints.EFFECTIVE)


def has_dates(column: Column) -> bool:
    """Whether the column has dates. If it is empty, its header has to name a date."""
    is_named = any(column.is_named(topic) for topic in _TOPICS)
    if not column.values:
        return is_named
    if is_named:
        return column.share(lambda text: len(text) >= 5 and _is_a_date(text)) > 0
    # A spreadsheet stores a date as a number of up to five digits. Such a number could be anything,
    # so it counts as a date only under a header that names one.
    return column.share(lambda text: len(text) > 5 and _is_written_as_a_date(text)) >= 0.7


def _is_written_as_a_date(text: str) -> bool:
    """Whether the text is a date, and not a number with decimals that could be read as one."""
    is_a_decimal = text.replace(",", ".").replace(".", "", 1).isdigit() and not text.isdigit()
    return not is_a_decimal and _is_a_date(text)


def _is_a_date(text: str) -> bool:
    """Whether the text is a date, day first or month first, or a placeholder for no date."""
    for order in (MONTH_FIRST, DAY_FIRST):
        with suppress(CellError):
            read_date(text, order, "end_date")
            return True
    return False


def texts_without_a_date(column: Column) -> list[str]:
    """Returns the column's texts that are not dates."""
    return [text for text in column.values if not _is_a_date(text)]


def read_days(column: Column, order: str) -> Days:
    """Returns each row's date in the column. `order` says whether the day or the month is first."""
    days = {}
    for text in column.values:
        with suppress(CellError):
            # Any column may turn out to be the end date, which has the most ways to say "none".
            days[text] = read_date(text, order, "end_date")
    return [days.get(cell) for cell in column.cells]


def guess_order(columns: Sequence[Column], separator: str) -> tuple[str, str]:
    """Returns "day-first" or "month-first", and the evidence for it in words.

    Both are blank if nothing suggests an order. `separator` is the character between the cells.
    """
    if order := proven_order(columns):
        return order, f"The file's other dates are {order}, so these are read in the same way."
    if any(column.share(lambda text: text.count(".") == 2) > 0.5 for column in columns):
        return DAY_FIRST, f"{ORDER_IS_UNKNOWN} Dates with dots usually have the day first."
    if separator == ";":
        return DAY_FIRST, f"{ORDER_IS_UNKNOWN} Files with semicolons usually have the day first."
    return "", ""


def proven_order(columns: Sequence[Column]) -> str | None:
    """Returns the order that the columns' dates prove, or `None` if they leave it in doubt.

    The result is blank if the order makes no difference to any of the dates.
    """
    try:
        # The error's message is not shown, so the row numbers, path and key don't matter.
        cells = [(0, text) for column in columns for text in column.values]
        return date_order(cells, path="", key="")
    except InputError:
        return None
