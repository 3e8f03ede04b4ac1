"""Finds the columns of a training history that say who completed what, and when."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sync.completions.outcome_columns import (
    find_outcomes,
    may_be_a_date,
    refuse_to_pass_over_failures,
    refuse_unclear,
)
from sync.completions.statuses import Meaning, StatusColumn
from sync.errors import InputError
from sync.tables import Table, header_key, read_table
from sync.text import listed, quoted, suggestion

# Each list has the most specific header first.
_IDS = ("employee id", "external id", "client external id", "employee number", "associate id")
_EMAILS = ("email", "email address", "user email", "learner email", "work email")
_VAGUE_PEOPLE = ("id", "username", "user")
"""Headers that name the person only as a last resort, since they may hold the vendor's own ids."""
_FIRST_NAMES = ("first name", "user first name", "learner first name")
_LAST_NAMES = ("last name", "user last name", "learner last name", "surname")
_CONTENT = (
    "content",
    "sku",
    "course",
    "course name",
    "course title",
    "content name",
    "content title",
    "training",
    "course sku",
    "content sku",
    "course code",
    "course id",
)
_VAGUE_CONTENT = ("training name", "activity", "title")
_DATES = (
    "completion date",
    "date completed",
    "completed on",
    "completed date",
    "completed at",
    "date of completion",
    "course completion date",
)
_STATUSES = (
    "completion status",
    "course status",
    "training status",
    "enrollment status",
    "status",
    "progress",
    "percent complete",
    "result",
    "outcome",
    "pass/fail",
    "passed",
    "complete",
)
_OTHER_DATE = re.compile(r"\b(due|deadline|assign|enrol|regist|start|expir)", re.IGNORECASE)
_OWN = ("person", "content", "date")
"""The headers of a table that was made for the import, and has nothing but completions."""
_ALL = (
    *_OWN,
    *_IDS,
    *_EMAILS,
    *_VAGUE_PEOPLE,
    *_FIRST_NAMES,
    *_LAST_NAMES,
    *_CONTENT,
    *_VAGUE_CONTENT,
    *_DATES,
    *_STATUSES,
    "completed",
)

_FIELD_BY_FLAG_NAME = {
    "person": "person",
    "id": "person",
    "email": "person",
    "content": "content",
    "sku": "content",
    "date": "date",
    "status": "status",
    "ignore": "ignore",
}


@dataclass(frozen=True)
class Columns:
    """The headers under which a file of past training says who completed what, and when."""

    person: Sequence[str]
    """The headers that identify the person, best first. A row's first filled cell counts."""
    content: Sequence[str]
    """The headers that name the content, best first. A row's first usable cell counts."""
    date: str
    status: Sequence[StatusColumn]
    """The columns that say whether the content was completed. There may be none."""
    ignored: Sequence[str]
    """The headers of the columns that may be outcomes, and that the user has asked to pass over."""
    email: str
    """The header of the person's email address, or blank if no such column is read."""
    first_name: str
    """The header of the person's first name, or blank if there is no such column."""
    last_name: str
    """The header of the person's last name, or blank if there is no such column."""

    @property
    def lists_only_completions(self) -> bool:
        """Whether every row of the file is a completion, as opposed to an enrolment or a failure.

        That is assumed if the person's column is headed `person`, as in a file written by hand for
        the import and not in a vendor's report.
        """
        return self.person[0] == "person"

    @property
    def dates_only_completions(self) -> bool:
        """Whether a date in the date column always means that the content was completed.

        In a vendor's report, a column that is called only `Date` may hold the date of enrolment.
        """
        return self.date != "date" or self.lists_only_completions

    def __str__(self) -> str:
        headers_by_field = {
            "person": self.person,
            "content": self.content,
            "date": [self.date],
            "status": [column.header for column in self.status],
            "ignored": self.ignored,
        }
        return "; ".join(
            f"{field}: {listed(map(quoted, headers))}"
            for field, headers in headers_by_field.items()
            if headers
        )


def read_columns(
    path: Path, flags: Iterable[str], answers: Mapping[str, Meaning]
) -> tuple[Table, Columns]:
    """Reads a training history, and returns its table and which column holds what.

    `flags` are the values of `--column`, each FIELD=HEADER. The person, content or date that a flag
    names is read from that column alone. A status is read as well as any other column that looks
    like one. `answers` has the meanings that the user has given to statuses.
    """
    pairs = [_parse_flag(flag) for flag in flags]
    named = {field: header for field, header in pairs if field in _OWN}
    named_headers = list(named.values())
    named_keys = {header_key(header) for header in named_headers}
    usual_headers = [header for header in _ALL if header_key(header) not in named_keys]
    table = read_table(path, required=named_headers, optional=usual_headers, and_the_rest=True)

    emails = [] if "person" in named else _present(table, _EMAILS)[:1]
    headers = _guess_headers(table, emails)
    for field, header in named.items():
        headers[field] = _present(table, [header])
    for field in ("person", "content", "date"):
        if not headers[field]:
            raise InputError(
                f"{path} row {table.source.header_row}: there is no column {quoted(field)}, nor "
                f"one of its usual names. Rename it, or add `--column {field}=HEADER`."
            )
    first_names = _present(table, _FIRST_NAMES)
    last_names = _present(table, _LAST_NAMES)
    date = headers["date"][0]
    in_use = {*headers["person"], *headers["content"], date, *first_names, *last_names}
    status, ignored = _status_columns(
        table, pairs, answers, usual=headers["status"], in_use=in_use, date=date
    )
    if "date" in named and all(column.has_scores for column in status):
        _refuse_date_of_something_else(table, date)
    return table, Columns(
        person=headers["person"],
        content=headers["content"],
        date=date,
        status=status,
        ignored=ignored,
        email=emails[0] if emails else "",
        first_name=first_names[0] if first_names else "",
        last_name=last_names[0] if last_names else "",
    )


def _status_columns(
    table: Table,
    flags: Sequence[tuple[str, str]],
    answers: Mapping[str, Meaning],
    *,
    usual: Sequence[str],
    in_use: set[str],
    date: str,
) -> tuple[list[StatusColumn], list[str]]:
    """Returns the columns to read a row's status from, and the headers of those to pass over.

    `flags` has the field and header of each `--column`, and `answers` the meanings that the user
    has given to statuses. `usual` has the table's headers that are usual for a status, `in_use`
    those that are read for something else, and `date` that of the dates.
    """
    ignored = [_column_named(table, header) for field, header in flags if field == "ignore"]
    named = [
        _column_named(table, header) for field, header in flags if field == "status" and header
    ]
    sure = [header for header in dict.fromkeys([*named, *usual]) if header not in ignored]
    taken = {*in_use, *sure, *ignored}
    others = [header for header in table.frame.columns if header not in taken]
    outcomes = find_outcomes(table, sure=sure, others=others, answers=answers)
    if ("status", "") not in flags:
        refuse_unclear(table, outcomes.unclear)
        return outcomes.read, ignored
    headers = [column.header for column in outcomes.read]
    refuse_to_pass_over_failures(table, headers, date)
    return [], [*ignored, *headers, *outcomes.unclear]


def _column_named(table: Table, header: str) -> str:
    """Returns the name under which the table has the column that the user calls `header`."""
    if header in table.frame:
        return header
    for name in table.frame.columns:
        if header_key(name) == header_key(header):
            return name
    all_headers = f"The headers are {listed(map(quoted, table.headers), most=30)}."
    raise InputError(
        f"{table.source.path} row {table.source.header_row}: there is no column {quoted(header)}. "
        f"{suggestion(header, table.headers, otherwise=all_headers)}"
    )


def _refuse_date_of_something_else(table: Table, chosen: str) -> None:
    """Raises an error if the `chosen` column seems to date something other than a completion.

    Its header may say so, or it may have a date where the file's own date of completion is blank.
    Every row would then count as a completion. This is for a file that has no status column.
    """
    if chosen.lower() in _DATES:
        return
    own = _present(table, _DATES)
    if not own:
        if _OTHER_DATE.search(chosen):
            raise InputError(
                f"{table.source.path}: {quoted(chosen)} does not sound like the day of a "
                "completion, so this file may list people who have not trained. Nothing was "
                'loaded. If these are completions, rename the column "Completed On".'
            )
        return
    for number, cells in table.records():
        if cells[chosen] and not cells[own[0]]:
            raise InputError(
                f"{table.source.path} row {number}: {quoted(own[0])} is blank, so the course may "
                f"not have been completed, although {quoted(chosen)} has a date. Nothing was "
                f"loaded. Leave out `--column date=`, or delete the column {quoted(own[0])} if it "
                "means nothing."
            )


def _guess_headers(table: Table, emails: list[str]) -> dict[str, list[str]]:
    """Returns the table's likely headers for person, content, date and status, each best first.

    `emails` has the header of the table's email column, if that is to be used to identify people.
    """
    people = _present(table, ["person"]) + _present(table, _IDS)[:1] + emails
    dates = _present(table, _DATES)
    statuses = _present(table, _STATUSES)
    if "completed" in table.frame:
        # Under "Completed", some vendors have the day and others a yes or no.
        if any(may_be_a_date(cell) for cell in table.frame["completed"]):
            dates.append("completed")
        else:
            statuses.append("completed")
    if "date" in table.frame:
        # A column called just "Date" is trusted only in a table that was made for the import.
        if "person" in table.frame:
            dates.insert(0, "date")
        else:
            dates.append("date")
    return {
        "person": people or _present(table, _VAGUE_PEOPLE)[:1],
        "content": _present(table, _CONTENT) or _present(table, _VAGUE_CONTENT)[:1],
        "date": dates,
        "status": statuses,
    }


def _present(table: Table, headers: Iterable[str]) -> list[str]:
    """Returns the given headers that the table has, in the order given."""
    return [header for header in headers if header in table.frame]


def _parse_flag(flag: str) -> tuple[str, str]:
    """Returns the field and the header in FIELD=HEADER. Only `status` may have a blank header."""
    name, equals, header = flag.partition("=")
    header = header.strip()
    field = _FIELD_BY_FLAG_NAME.get(name.strip().lower())
    if not field or not equals or (not header and field != "status"):
        raise InputError(
            f"--column {quoted(flag)}: write FIELD=HEADER, where FIELD is "
            f"{listed([*_OWN, 'status', 'ignore'], last='or')}."
        )
    return field, header
