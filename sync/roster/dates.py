"""Dates as HR systems and spreadsheets write them, with the day and month never guessed."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone, tzinfo

from sync.errors import InputError
from sync.model.problems.holds.rows import CenturyUnclear, NotADate
from sync.roster.fields import CellError
from sync.text import quoted

MONTH_FIRST, DAY_FIRST = "month-first", "day-first"

# Not from `calendar`, whose names follow the machine's locale.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_TIME = re.compile(
    r"(?:[t ,]+|^)(?:at )?(?P<hour>\d{1,2}):(?P<minute>\d\d)(:(?P<second>\d\d)([.,]\d+)?)?"
    r" ?((?P<half>[ap])\.?m\.?)? ?(?P<utc>z|utc|gmt)?"
    r" ?((?P<sign>[+-])(?P<hours>\d\d)(:?(?P<minutes>\d\d))?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:z|[+-]\d\d:\d\d)?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)")
_SERIAL = re.compile(r"(\d{5}|2958465)([.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)
# Databases write "no date" as the first or last day that they can store.
_NO_DATE_YEARS = (1, 1753, 1899, 1900, 2999, 4712, 9999)


def date_order(cells: Iterable[tuple[int, str]], path: str, key: str) -> str:
    """The order that the file's own dates prove. Blank if none of them depends on it."""
    examples: dict[str, str] = {}
    for number, text in cells:
        found = _YEAR_LAST.fullmatch(_bare(text))
        # Placeholders such as 12/31/9999 are often written the same way in every country.
        if found and _year(found[3]) not in _NO_DATE_YEARS:
            readings = {order: _valid(text, order) for order in (MONTH_FIRST, DAY_FIRST)}
            possible = [order for order, day in readings.items() if day]
            if possible and len(set(readings.values())) > 1:
                order = possible[0] if len(possible) == 1 else "unclear"
                examples.setdefault(order, f"row {number}: {quoted(text)}")
    remedy = f"Set `{key} {MONTH_FIRST}` or `{key} {DAY_FIRST}`."
    if MONTH_FIRST in examples and DAY_FIRST in examples:
        raise InputError(
            f"{path} {examples[MONTH_FIRST]} has the month first, but {examples[DAY_FIRST]} has "
            f"the day first. {remedy}"
        )
    if list(examples) == ["unclear"]:
        raise InputError(
            f"{path} {examples['unclear']} could have the month or the day first, and no date in "
            f"the file settles it. {remedy}"
        )
    return next((order for order in (MONTH_FIRST, DAY_FIRST) if order in examples), "")


def read_date(text: str, order: str, field: str, zone: tzinfo | None = None) -> date | None:
    """The day in `zone`, or `None` for the placeholders that mean that there is none."""
    bare = _bare(text)
    if not bare.strip("0-/. "):
        return None
    if field == "end_date" and re.fullmatch(r"(12\D31|31\D12)\D99", bare):
        raise CellError(CenturyUnclear(field=field, text=text))
    try:
        year, month, day = _parts(bare, order)
        if year in _NO_DATE_YEARS:
            return None
        if not 1900 < year < 2200:
            raise ValueError(text)
        return _in_zone(date(year, month, day), text, zone)
    except (ValueError, OverflowError, OSError):
        order_used = order if _YEAR_LAST.fullmatch(bare) else ""
        raise CellError(NotADate(field=field, text=text, order=order_used)) from None


def _in_zone(day: date, text: str, zone: tzinfo | None) -> date:
    """Exactly midnight is how many systems write a plain date, whatever zone they add."""
    found = _TIME.search(text.lower())
    if not found or not (found["utc"] or found["sign"]):
        return day
    hour, minute, second, hours, minutes = (
        int(found[name] or 0) for name in ("hour", "minute", "second", "hours", "minutes")
    )
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    if not (hour or minute or second):
        return day
    offset = timedelta(hours=hours, minutes=minutes) * (-1 if found["sign"] == "-" else 1)
    moment = datetime.combine(day, time(hour, minute, second), timezone(offset))
    return moment.astimezone(zone).date()


def _valid(text: str, order: str) -> date | None:
    try:
        return date(*_parts(_bare(text), order))
    except ValueError:
        return None


def _bare(text: str) -> str:
    return _WEEKDAY.sub("", _TIME.sub("", text.lower()))


def _parts(text: str, order: str) -> tuple[int, int, int]:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, found.groups()))
        return year, month, day
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[2]), _year(found[3])
        return (year, second, first) if order == DAY_FIRST else (year, first, second)
    if found := _SERIAL.fullmatch(text):
        serial = _SERIAL_ZERO + timedelta(days=int(found[1]))
        return serial.year, serial.month, serial.day
    return _with_month_name(text)


def _with_month_name(text: str) -> tuple[int, int, int]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", " ", text)
    [word], [first, second] = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    [month] = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(word)]
    day, year = (second, first) if len(first) == 4 else (first, second)
    if len(word) < 3 or len(day) > 2 or len(year) not in (2, 4):
        raise ValueError(text)
    return _year(year), month, int(day)


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 50 else 1900)
    return int(digits)
