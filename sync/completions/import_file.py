"""Reads past completions from a table, such as a vendor's unedited training history."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, tzinfo
from functools import cache, partial
from pathlib import Path

from sync.completions.columns import Columns, read_columns
from sync.completions.statuses import Statuses, UnknownStatusError, parse_answers, unknown_words
from sync.errors import InputError, Problems
from sync.model import Catalog, Completion, Content, Profile
from sync.roster.columns import NOTHING
from sync.roster.dates import date_order, read_date
from sync.roster.fields import CellError, read_email
from sync.same_person import Judgement, Record, judge, record_of
from sync.tables import is_lost
from sync.text import quoted
from sync.training.catalog import UnknownContentError, find_content


@dataclass
class History:
    """The completions in an imported file, and the counts of the rows that were skipped."""

    completions: list[Completion] = field(default_factory=list)
    columns: Columns | None = None
    """The columns that the file was read by."""
    not_completed: int = 0
    """How many rows were skipped because they don't record a completion."""
    unknown: Counter[str] = field(default_factory=Counter)
    """How many rows were skipped for each name of content that is not in the catalog."""


def read_history(
    path: Path,
    catalog: Catalog,
    accounts: Mapping[str, Profile],
    order: str | None,
    today: date,
    column_flags: Sequence[str] = (),
    *,
    status_flags: Sequence[str] = (),
    skip_unknown: bool = False,
    zone: tzinfo | None = UTC,
) -> History:
    """Returns the completions in a file, or raises an `InputError` that names each bad row.

    `accounts` has the profile of each person's account, by HR id. `order` says whether dates have
    the day or the month first. If it is `None`, the file's own dates have to show that.
    `column_flags` are the values of `--column`, each FIELD=HEADER, and `status_flags` those of
    `--status`, each WORD=yes or WORD=no. With `skip_unknown`, a row whose course is not in the
    catalog is counted and skipped, and is not an error. A time that names its own zone is
    converted to `zone`.
    """
    answers = parse_answers(status_flags)
    table, columns = read_columns(path, column_flags, answers)
    statuses = Statuses(columns.status, answers)
    records = table.records()
    if not order:
        dates = ((number, cells[columns.date]) for number, cells in records)
        order = date_order(dates, str(path), "--dates")
    # A file names the same few courses in every row. Looking each course up only once saves about a
    # third of the time to read a large file.
    content_of = cache(partial(_content, catalog))
    addresses = {profile.address for profile in accounts.values()}
    # If other rows have a status, a row without one is not completed just for having some date.
    needs_status = not columns.dates_only_completions and any(
        _has_status(cells, columns) for _, cells in records
    )

    problems = Problems()
    history = History(columns=columns)
    unknown_statuses: Counter[tuple[str, str]] = Counter()
    for number, cells in records:
        with problems.gathered(f"{path} row {number}: "):
            completed_at = None
            if not needs_status or _has_status(cells, columns):
                try:
                    completed_at = _completed_at(cells, columns, statuses, order, today, zone)
                except UnknownStatusError as error:
                    unknown_statuses.update(error.cells.items())
                    continue
            if completed_at is None:
                history.not_completed += 1
                continue

            content_words = tuple(cells[header] for header in columns.content if cells[header])
            try:
                content = content_of(content_words)
            except UnknownContentError as error:
                is_first_mention = content_words[0] not in history.unknown
                history.unknown[content_words[0]] += 1
                if is_first_mention and not skip_unknown:
                    raise InputError(f"{error} Or add --skip-unknown.") from None
                continue

            hr_id, email = _id_and_email(cells, columns)
            completion = Completion(
                account="",
                external_id=hr_id,
                email=email,
                content=content.key,
                at=completed_at,
                first_name=cells.get(columns.first_name, ""),
                last_name=cells.get(columns.last_name, ""),
            )
            _require_one_person(completion, accounts.get(hr_id), addresses)
            history.completions.append(completion)
    if unknown_statuses:
        messages = [f"{path}: {message}" for message in unknown_words(unknown_statuses)]
        raise InputError(*messages, *problems.found)
    if not (history.completions or history.unknown or problems.found):
        cause = f"no row is completed, going by {columns}" if records else "there are no rows"
        problems.add(f"{path}: {cause}. Check that it is the right file.")
    problems.raise_any()
    return history


def _has_status(cells: Mapping[str, str], columns: Columns) -> bool:
    """Whether a row has a value in any of the status columns that can confirm a completion."""
    return any(cells[column.header] for column in columns.status if column.can_confirm)


def _content(catalog: Catalog, words: Sequence[str]) -> Content:
    """Returns the content for the first of a row's SKUs or names that the catalog knows.

    If the catalog knows none of the words, this raises the error for the first word.
    """
    errors = []
    for word in words:
        try:
            return find_content(catalog, word)
        except InputError as error:
            errors.append(error)
    if errors:
        raise errors[0]
    raise InputError("the content is blank. Give a SKU or a name.")


def _id_and_email(cells: Mapping[str, str], columns: Columns) -> tuple[str, str]:
    """Returns the HR id and the email by which an imported row identifies its person.

    The email is blank if the row has none. Text with an @ in the person column may be returned as
    both, because an HR id can contain an @ too.
    """
    person = next((cells[header] for header in columns.person if cells[header]), "")
    if not person or is_lost(person):
        raise InputError(f"the person is {quoted(person)}. Give an HR id or an email, as text.")
    email = cells.get(columns.email, "")
    if "@" not in email:
        email = person
    if "@" not in email:
        return person, ""
    try:
        return person, read_email(email)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None


def _require_one_person(row: Completion, account: Profile | None, addresses: set[str]) -> None:
    """Raises an `InputError` if a row's HR id and its email seem to belong to different people.

    `account` is the account that is linked to the row's HR id. `addresses` has the emails of all
    the linked accounts.
    """
    email = row.email.lower()
    if account is None or email in ("", account.address, row.external_id.lower()):
        return
    # A person's email may have changed, so another one is not enough by itself.
    judgement = judge(Record(account, hr_id=row.external_id), record_of(row))
    if judgement is Judgement.DIFFERENT or (not row.first_name and email in addresses):
        raise InputError(
            f"the id {quoted(row.external_id)} is that of {quoted(account.name)}, but {row.email} "
            "seems to be someone else. Correct the row, or say which column to go by, with "
            "`--column person=HEADER`."
        )


def _completed_at(
    cells: Mapping[str, str],
    columns: Columns,
    statuses: Statuses,
    order: str,
    today: date,
    zone: tzinfo | None,
) -> float | None:
    """Returns the timestamp of a row's completion, or `None` if the row records no completion.

    `order` says whether dates have the day or the month first. The timestamp only stands for the
    row's day in `zone`: it is that date's last second in UTC, which is how the state stores a day.
    """
    text = "" if cells[columns.date] in NOTHING else cells[columns.date]
    try:
        completed = statuses.says_completed(cells)
    except UnknownStatusError:
        # A status that can't be understood matters only if it has to decide about a dated row.
        if text:
            raise
        completed = None
    if completed is False:
        return None
    try:
        day = read_date(text, order, "date", zone)
    except CellError as error:
        raise InputError(f"{error} Correct it.") from None
    if day is None and not (completed or columns.lists_only_completions):
        return None
    if day is None or not date(1970, 1, 2) < day <= today:
        raise InputError(
            f"{quoted(cells[columns.date])} is not a day of completion. Correct or remove the row."
        )
    return datetime.combine(day, time(23, 59, 59), UTC).timestamp()
