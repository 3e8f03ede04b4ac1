"""Which columns of a training history say who completed what, and when."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from sync.errors import InputError
from sync.tables import Table, header_key, read_table
from sync.text import listed, quoted

# Each list has the most specific header first.
_IDS = ("employee id", "external id", "client external id", "employee number", "associate id")
_EMAILS = ("email", "email address", "user email", "learner email", "work email")
_VAGUE_PEOPLE = ("id", "username", "user")
"""Beside an email, these may well be the vendor's own numbers."""
_FIRST_NAMES = ("first name", "user first name", "learner first name")
_CONTENT = (
    *("content", "sku", "course", "course name", "course title", "content name", "content title"),
    *("training", "course sku", "content sku", "course code", "course id"),
)
_VAGUE_CONTENT = ("training name", "activity", "title")
_DATES = (
    *("completion date", "date completed", "completed on", "completed date", "completed at"),
    *("date of completion", "course completion date"),
)
_STATUSES = (
    *("completion status", "course status", "training status", "enrollment status", "status"),
    *("progress", "percent complete", "result", "outcome", "pass/fail", "passed", "complete"),
)
_OWN = ("person", "content", "date")
"""The headers of a table that was made for the import, and has nothing but completions."""
_ALL = (
    *(*_OWN, *_IDS, *_EMAILS, *_VAGUE_PEOPLE, *_FIRST_NAMES, *_CONTENT, *_VAGUE_CONTENT),
    *(*_DATES, *_STATUSES, "completed"),
)

_FIELDS = {"id": "person", "email": "person", "sku": "content"} | {
    it: it for it in (*_OWN, "status")
}


@dataclass(frozen=True)
class Columns:
    person: Sequence[str]
    content: Sequence[str]
    """Of these two, a row's first cell that can be used counts."""
    date: str
    status: Sequence[str]
    email: str
    first_name: str

    @property
    def lists_only_completions(self) -> bool:
        return self.person[0] == "person"

    @property
    def dates_only_completions(self) -> bool:
        """A plain `Date` may be that of the enrolment."""
        return self.date != "date" or self.lists_only_completions

    def __str__(self) -> str:
        fields = self.person, self.content, [self.date], self.status
        pairs = zip((*_OWN, "status"), fields, strict=True)
        return "; ".join(f"{name}: {listed(map(quoted, each))}" for name, each in pairs if each)


def read_columns(path: Path, flags: Iterable[str]) -> tuple[Table, Columns]:
    """A column that a flag names is the only one of its kind."""
    named = dict(map(_parsed, flags))
    given = [header for header in named.values() if header]
    taken = set(map(header_key, given))
    table = read_table(path, given, [each for each in _ALL if header_key(each) not in taken])

    def present(*headers: str) -> list[str]:
        return [each for each in headers if each in table.frame]

    def chosen(field: str, *usual: list[str]) -> list[str]:
        found = present(named[field]) if field in named else next(filter(None, usual), [])
        if not found and field != "status":
            raise InputError(
                f"{path} row {table.source.header_row}: there is no column {quoted(field)}, nor "
                f"one of its usual names. Rename it, or add `--column {field}=HEADER`."
            )
        return found

    emails = [] if "person" in named else present(*_EMAILS)[:1]
    people = present("person") + present(*_IDS)[:1] + emails
    own_date = present("date") if people[:1] == ["person"] else []
    # Under "Completed", some vendors have the day and others a yes or no.
    cells = table.frame["completed"] if present("completed") else ()
    days = present("completed") if any(sum(map(str.isdigit, it)) > 3 for it in cells) else []
    return table, Columns(
        person=chosen("person", people, present(*_VAGUE_PEOPLE)[:1]),
        content=chosen("content", present(*_CONTENT), present(*_VAGUE_CONTENT)[:1]),
        date=chosen("date", own_date, present(*_DATES), days, present("date"))[0],
        status=chosen("status", present(*_STATUSES) + ([] if days else present("completed"))),
        email=next(iter(emails), ""),
        first_name=next(iter(present(*_FIRST_NAMES)), ""),
    )


def _parsed(flag: str) -> tuple[str, str]:
    name, equals, header = (part.strip() for part in flag.partition("="))
    field = _FIELDS.get(name.lower())
    if not (field and equals and (header or field == "status")):
        raise InputError(
            f"--column {quoted(flag)}: write FIELD=HEADER, where FIELD is "
            f"{listed([*_OWN, 'status'], last='or')}."
        )
    return field, header
