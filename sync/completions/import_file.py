"""Past completions from a table, since events begin only when they are set up."""

from datetime import UTC, date, datetime, time
from functools import cache, partial
from pathlib import Path

from sync.errors import InputError, Problems
from sync.model import Catalog, Completion
from sync.roster.dates import date_order, read_date
from sync.roster.fields import CellError, read_email
from sync.tables import is_lost, read_records
from sync.text import quoted
from sync.training.catalog import find_content

_COLUMNS = {
    "person": ("person", "id", "email", "email address", "employee id", "external id"),
    "content": ("content", "sku", "course", "course name"),
    "date": ("date", "completed", "completion date", "date completed"),
}


def read_completions(
    path: Path, catalog: Catalog, order: str | None, today: date
) -> list[Completion]:
    """All the rows, or an error that names each bad one."""
    records = read_records(path, _COLUMNS)
    dates = ((number, cells["date"]) for number, cells in records)
    order = order or date_order(dates, str(path), "--dates")
    content_of = cache(partial(find_content, catalog))
    problems, completions = Problems(), []
    for number, cells in records:
        with problems.gathered(f"{path} row {number}: "):
            content, at = content_of(cells["content"]), _end_of_day(cells["date"], order, today)
            completions.append(Completion("", *_person(cells["person"]), content.key, at))
    if not records:
        problems.add(f"{path}: there are no rows. Check that it is the right file.")
    problems.raise_any()
    return completions


def _person(text: str) -> tuple[str, str]:
    """An HR id and an email. An id may have an @ in it too."""
    if not text or is_lost(text):
        raise InputError(f"the person is {quoted(text)}. Give an HR id or an email, as text.")
    try:
        return text, read_email(text) if "@" in text else ""
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None


def _end_of_day(text: str, order: str, today: date) -> float:
    """So that a completion on the day of a reset counts as the one that came after it."""
    try:
        day = read_date(text, order, "date", UTC)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None
    if day is None or not date(1970, 1, 2) < day <= today:
        raise InputError(f"{quoted(text)} is not a day of completion. Correct or remove the row.")
    return datetime.combine(day, time(23, 59, 59), UTC).timestamp()
