"""Past completions from a table, such as a vendor's training history as it comes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from functools import cache, partial
from pathlib import Path

from sync import same_person
from sync.completions.columns import Columns, read_columns
from sync.completions.statuses import says_completed
from sync.errors import InputError, Problems
from sync.model import Catalog, Completion, Content, Profile
from sync.roster.columns import NOTHING
from sync.roster.dates import date_order, read_date
from sync.roster.fields import CellError, read_email
from sync.tables import is_lost
from sync.text import quoted
from sync.training.catalog import UnknownContentError, find_content


@dataclass
class History:
    completions: list[Completion] = field(default_factory=list)
    columns: Columns | None = None
    not_completed: int = 0
    unknown: Counter[str] = field(default_factory=Counter)
    """The rows that were skipped, by the content that is not in the catalog."""


def read_history(
    path: Path,
    catalog: Catalog,
    accounts: Mapping[str, Profile],
    order: str | None,
    today: date,
    column_flags: Sequence[str] = (),
    *,
    skip_unknown: bool = False,
) -> History:
    """Every row that is completed, or an error that names each bad one. `accounts` are by HR id."""
    table, columns = read_columns(path, column_flags)
    records = table.records()
    order = order or date_order(((n, it[columns.date]) for n, it in records), str(path), "--dates")
    problems, history = Problems(), History(columns=columns)
    content_of, refused = cache(partial(_content, catalog)), set[str]()
    addresses = {profile.address for profile in accounts.values()}
    # Where other rows have a status, one without is not completed just for having some date.
    has_statuses = any(cells[header] for _, cells in records for header in columns.status)
    for number, cells in records:
        with problems.gathered(f"{path} row {number}: "):
            silent = has_statuses and not any(cells[header] for header in columns.status)
            if (silent and not columns.dates_only_completions) or not (
                at := _completed_at(cells, columns, order, today)
            ):
                history.not_completed += 1
                continue
            words = tuple(filter(None, (cells[header] for header in columns.content)))
            try:
                key = content_of(words).key
            except UnknownContentError as error:
                history.unknown[words[0]] += 1
                if not (skip_unknown or words[0] in refused):
                    refused.add(words[0])
                    raise InputError(f"{error} Or add --skip-unknown.") from None
            else:
                name = cells.get(columns.first_name, "")
                completion = Completion("", *_person(cells, columns), key, at, name)
                _require_one_person(completion, accounts.get(completion.external_id), addresses)
                history.completions.append(completion)
    if not (history.completions or history.unknown or problems.found):
        cause = f"no row is completed, going by {columns}" if records else "there are no rows"
        problems.add(f"{path}: {cause}. Check that it is the right file.")
    problems.raise_any()
    return history


def _content(catalog: Catalog, words: Sequence[str]) -> Content:
    """By the first of the row's words for it that the catalog knows."""
    errors = []
    for word in words:
        try:
            return find_content(catalog, word)
        except InputError as error:
            errors.append(error)
    raise errors[0] if errors else InputError("the content is blank. Give a SKU or a name.")


def _person(cells: Mapping[str, str], columns: Columns) -> tuple[str, str]:
    """An HR id and an email. An id may have an @ in it too."""
    text = next(filter(None, (cells[header] for header in columns.person)), "")
    if not text or is_lost(text):
        raise InputError(f"the person is {quoted(text)}. Give an HR id or an email, as text.")
    email = next((each for each in (cells.get(columns.email, ""), text) if "@" in each), "")
    try:
        return text, email and read_email(email)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None


def _require_one_person(row: Completion, account: Profile | None, addresses: set[str]) -> None:
    """Raises an error if a row's HR id, whose account is given, and its email are two people's."""
    if account and not same_person.imported_row_is_one_persons(row, account, addresses):
        raise InputError(
            f"the id {quoted(row.external_id)} is that of {quoted(account.name)}, but {row.email} "
            "seems to be someone else. Correct the row, or say which column to go by, with "
            "`--column person=HEADER`."
        )


def _completed_at(
    cells: Mapping[str, str], columns: Columns, order: str, today: date
) -> float | None:
    """The end of the day, so that one on the day of a reset counts as coming after it."""
    text = "" if cells[columns.date] in NOTHING else cells[columns.date]
    try:
        completed = says_completed({header: cells[header] for header in columns.status})
    except InputError:
        if text and not columns.lists_only_completions:
            raise
        completed = None
    if completed is False:
        return None
    try:
        day = read_date(text, order, "date", UTC)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None
    if day is None and not (completed or columns.lists_only_completions):
        return None
    if day is None or not date(1970, 1, 2) < day <= today:
        raise InputError(
            f"{quoted(cells[columns.date])} is not a day of completion. Correct or remove the row."
        )
    return datetime.combine(day, time(23, 59, 59), UTC).timestamp()
