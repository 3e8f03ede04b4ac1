"""Reads dates as HR systems and spreadsheets write them, never guessing the day or the month."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone, tzinfo

from sync.errors import InputError
from sync.model.problems.holds.rows import CenturyUnclear, NotADate
from sync.roster.fields import CellError
from sync.text import fold, quoted

MONTH_FIRST = "month-first"
DAY_FIRST = "day-first"
_EITHER_ORDER = "either"

# The `calendar` module is not used, because its names follow the machine's locale. These are
# the names in English, Spanish, French and German, without accents.
_MONTHS = (
    "january enero janvier januar",
    "february febrero fevrier februar",
    "march marzo mars marz",
    "april abril avril",
    "may mayo mai",
    "june junio juin juni",
    "july julio juillet juli",
    "august agosto aout",
    "september septiembre septembre",
    "october octubre octobre oktober",
    "november noviembre novembre",
    "december diciembre decembre dezember",
)
_TIME = re.compile(
    r"(?:[t ,]+|^)(?:at )?(?P<hour>\d{1,2}):(?P<minute>\d\d)(:(?P<second>\d\d)([.,]\d+)?)?"
    r" ?((?P<half>[ap])\.?m\.?)? ?(?P<utc>z|utc|gmt)?"
    r" ?((?P<sign>[+-])(?P<hours>\d\d)(:?(?P<minutes>\d\d))?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:z|[+-]\d\d:\d\d)?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)")
# A spreadsheet stores a date as a count of days.
_SERIAL = re.compile(r"(\d{5,7})([.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)
_ROUND_DAYS = ((99, 1, 1), (99, 12, 31), (0, 1, 1), (0, 12, 31))
"""The first and last days of years such as 2999 and 3000, as year of the century, month and day."""
# Databases write "no date" as the first or last day that they can store.
_NO_DATE_YEARS = (1, 1753, 1899, 1900, 2999, 4712, 9999)
FAR_FUTURE = 2070
"""An end date in this year or any later one means that there is no end."""


def date_order(cells: Iterable[tuple[int, str]], path: str, key: str) -> str:
    """Returns "month-first" or "day-first", whichever a file's dates prove to be its format.

    The result is blank if the order makes no difference to any date. `cells` has the row number and
    the text of each date. If the dates contradict each other or leave the order open, an
    `InputError` names the file at `path`, and tells the user to give the order with the setting
    `key`.
    """
    examples: dict[str, str] = {}
    for number, text in cells:
        if order := _order_shown_by(text):
            examples.setdefault(order, f"row {number}: {quoted(text)}")
    remedy = f"Set `{key} {MONTH_FIRST}` or `{key} {DAY_FIRST}`."
    if MONTH_FIRST in examples and DAY_FIRST in examples:
        raise InputError(
            f"{path} {examples[MONTH_FIRST]} has the month first, but {examples[DAY_FIRST]} has "
            f"the day first. {remedy}"
        )
    if MONTH_FIRST in examples:
        return MONTH_FIRST
    if DAY_FIRST in examples:
        return DAY_FIRST
    if _EITHER_ORDER in examples:
        raise InputError(
            f"{path} {examples[_EITHER_ORDER]} could have the month or the day first, and no date "
            f"in the file settles it. {remedy}"
        )
    return ""


def _order_shown_by(text: str) -> str:
    """Returns "month-first" or "day-first" if a date's text is valid only in that order.

    It returns "either" if the two orders give two different valid dates, and a blank if the order
    makes no difference to what the text means.
    """
    found = _YEAR_LAST.fullmatch(_date_part(text))
    # Placeholders such as 12/31/9999 are often written the same way in every country.
    if not found or _year(found[3]) in _NO_DATE_YEARS or is_far_future(text):
        return ""
    month_first = _date_if_valid(text, MONTH_FIRST)
    day_first = _date_if_valid(text, DAY_FIRST)
    if month_first == day_first:
        return ""
    if month_first and day_first:
        return _EITHER_ORDER
    return MONTH_FIRST if month_first else DAY_FIRST


def read_date(text: str, order: str, field: str, zone: tzinfo | None = None) -> date | None:
    """Returns the date in a cell, or `None` for a blank or a placeholder that means "no date".

    `order` is "day-first" or "month-first", for dates such as 3/4/2025. `field` is the name of the
    field that is being read. If the cell also has a time and a time zone, the result is that
    moment's day in `zone`. Text that is not a date raises a `CellError`.
    """
    bare = _date_part(text)
    if not bare.strip("0-/. "):
        return None
    # As an end date, 12/31/99 may be a real day in 1999 or the placeholder for "never".
    if field == "end_date" and re.fullmatch(r"(12\D31|31\D12)\D99", bare):
        raise CellError(CenturyUnclear(field=field, text=text))
    if field == "end_date" and is_far_future(text):
        return None
    try:
        year, month, day = _year_month_day(bare, order)
        if year in _NO_DATE_YEARS:
            return None
        if not 1900 < year < 2200:
            raise ValueError(text)
        return _in_zone(date(year, month, day), text, zone)
    except (ValueError, OverflowError, OSError):
        order_used = order if _YEAR_LAST.fullmatch(bare) else ""
        raise CellError(NotADate(field=field, text=text, order=order_used)) from None


def is_far_future(text: str) -> bool:
    """Whether a text is a date in the year `FAR_FUTURE` or later, with the day or month first."""
    day = _date_if_valid(text, MONTH_FIRST) or _date_if_valid(text, DAY_FIRST)
    return day is not None and day.year >= FAR_FUTURE


def _in_zone(day: date, text: str, zone: tzinfo | None) -> date:
    """Returns the date in `zone` at the moment that a cell's `text` gives.

    `day` is the date as the text has it. It is returned unchanged unless the text also has a time
    other than midnight, and a time zone.
    """
    found = _TIME.search(text.lower())
    if not found or not (found["utc"] or found["sign"]):
        return day
    hour = int(found["hour"])
    if found["half"] == "a":
        hour = hour % 12
    elif found["half"] == "p":
        hour = hour % 12 + 12
    time_of_day = time(hour, int(found["minute"]), int(found["second"] or 0))
    # Many systems write a plain date as exactly midnight, whatever zone they add to it.
    if time_of_day == time.min:
        return day
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    if found["sign"] == "-":
        offset = -offset
    moment = datetime.combine(day, time_of_day, timezone(offset))
    return moment.astimezone(zone).date()


def _date_if_valid(text: str, order: str) -> date | None:
    """Returns the date in the text, read day first or month first, or `None` if it is invalid."""
    try:
        year, month, day = _year_month_day(_date_part(text), order)
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def _date_part(text: str) -> str:
    """Returns the text in lower case, without a weekday before the date or a time after it."""
    return _WEEKDAY.sub("", _TIME.sub("", text.lower()))


def _year_month_day(text: str, order: str) -> tuple[int, int, int]:
    """Returns the year, month and day in a date's text, without checking that the day exists.

    `order` says whether a date such as 3/4/2025 has the day or the month first. Text in no known
    date format raises `ValueError`.
    """
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(digits) for digits in found.groups() if digits)
        return year, month, day
    if found := _YEAR_LAST.fullmatch(text):
        if order == DAY_FIRST:
            day, month = int(found[1]), int(found[2])
        else:
            month, day = int(found[1]), int(found[2])
        return _year(found[3]), month, day
    if found := _SERIAL.fullmatch(text):
        serial = _SERIAL_ZERO + timedelta(days=int(found[1]))
        # Six digits may as well be 123125 for 12/31/25, so only a round placeholder is a count.
        is_round = (serial.year % 100, serial.month, serial.day) in _ROUND_DAYS
        if len(found[1]) > 5 and not is_round:
            raise ValueError(text)
        return serial.year, serial.month, serial.day
    return _with_month_name(text)


def _with_month_name(text: str) -> tuple[int, int, int]:
    """Returns the year, month and day of a date like "3rd of march 2025", or raises ValueError."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", " ", text)
    words = re.findall(r"[^\W\d]+", text)
    numbers = re.findall(r"\d+", text)
    if len(words) != 1 or len(numbers) != 2:
        raise ValueError(text)
    month_name = fold(words[0])
    months = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if any(name.startswith(month_name) for name in names.split())
    ]
    if len(numbers[0]) == 4:
        year, day = numbers
    else:
        day, year = numbers
    if len(months) != 1 or len(month_name) < 3 or len(day) > 2 or len(year) not in (2, 4):
        raise ValueError(text)
    return _year(year), months[0], int(day)


def _year(digits: str) -> int:
    """Returns the year that the digits mean. Two digits mean a year from 1950 to 2049."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 50 else 1900)
    return int(digits)
