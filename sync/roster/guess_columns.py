"""Guesses which column of a roster holds which field, from its headers and the cells under them."""

import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from sync.errors import InputError
from sync.roster import header_names as names
from sync.roster.columns import NOTHING
from sync.roster.dates import DAY_FIRST, MONTH_FIRST, date_order, read_date
from sync.roster.fields import CellError
from sync.roster.guess_statuses import MOST_STATUSES, guess_statuses
from sync.roster.header_names import HEADERS, SPARE_EMAILS, looks_like, plain, unread_notes
from sync.tables import Table, header_key
from sync.text import fold, listed, quoted

_JOB_IDS = ("filenumber", "badgenumber", "positionid")
_LOGINS = ("username", "user name", "login", "user principal name", "upn")
_COMPANIES = ("company id", "company code", "company number", "company", "co")
_DATES = {"start_date": names.START, "end_date": names.END, "effective_date": names.EFFECTIVE}
_ALWAYS_NEEDED = ("id", "email")


def known_headers() -> list[str]:
    """Returns every header that is recognised as the name of a roster's field."""
    known: list[str] = []
    for headers in HEADERS.values():
        known += headers
    return known + SPARE_EMAILS


@dataclass
class Guess:
    """The settings that the `init` command guesses for a roster, with notes on what is in doubt."""

    columns: dict[str, list[str]] = field(default_factory=dict)
    """The headers or templates that each field is read from, by field."""
    statuses: dict[str, list[str]] = field(default_factory=dict)
    """The roster's status words, by meaning: active, leave or inactive."""
    first_name_first: bool = False
    """Whether full names are written as "Ann Lee", and not as "Lee, Ann"."""
    notes: dict[str, str] = field(default_factory=dict)
    """Notes for the user on what is unsure or missing, by the config key that each is about."""
    unread: list[str] = field(default_factory=list)
    """The headers of the columns that no field is read from."""

    @property
    def missing(self) -> list[str]:
        """The fields that every roster needs, and for which no column was found."""
        needed = list(_ALWAYS_NEEDED)
        if "full_name" not in self.columns:
            needed += ["first_name", "last_name"]
        return [name for name in needed if name not in self.columns]


def guess_mapping(table: Table, today: date) -> Guess:
    """Guesses which of the table's columns holds each field, and what its statuses mean."""
    return _Guesser(table, today).run()


class _Guesser:
    """Guesses which of a table's columns holds each roster field, and what its statuses mean."""

    def __init__(self, table: Table, today: date) -> None:
        frame = table.frame.drop(list(table.misaligned))
        self._cells: dict[str, list[str]] = {
            header: frame[header].tolist()
            for header in frame.columns
            if not names.SOMEONE_ELSES.search(header_key(header))
        }
        self._all_headers: list[str] = list(frame.columns)
        self._row_count = len(frame)
        self._today = today
        self._used: set[str] = set()
        self.guess = Guess()

    def run(self) -> Guess:
        """Returns a guess of each field's column, made from the headers and then the cells."""
        self._map_by_headers()
        self._review_names()
        self._review_id()
        self._review_email()
        self._review_statuses()
        self._review_history()
        self._review_dates()
        self._note_missing_and_unread()
        return self.guess

    def _map_by_headers(self) -> None:
        for name, known in HEADERS.items():
            if name in ("status", "job_id"):
                continue  # Later steps choose these two, with the help of the cells.
            if name == "full_name" and {"first_name", "last_name"} <= self.guess.columns.keys():
                continue
            self._choose(name, self._matching(known) + self._dates_like(name))

    def _note_missing_and_unread(self) -> None:
        for name in self.guess.missing:
            self.guess.notes.setdefault(name, "MISSING. No header looks like it: name the column.")
        self.guess.unread = [header for header in self._all_headers if header not in self._used]
        for number, note in enumerate(unread_notes(self.guess.unread, self.guess.columns), 1):
            self.guess.notes[f"unread {number}"] = f"UNSURE. {note}"

    def _unused_headers(self) -> list[str]:
        return [header for header in self._cells if header not in self._used]

    def _matching(self, known: Sequence[str]) -> list[str]:
        """Returns the headers that have one of the `known` names and no field yet, best first.

        A header that matches as it stands comes before one that matches only once a prefix or a
        remark, such as "[Required]", is removed.
        """
        unused = self._unused_headers()
        found = []
        for simplify in (header_key, plain):
            for name in known:
                key = header_key(name)
                alike = [header for header in unused if simplify(header) == key]
                if "#" in name:  # "Employee #" is an id, but "Employee" is a name.
                    alike = [header for header in alike if "#" in header]
                found += alike
        return list(dict.fromkeys(found))

    def _dates_like(self, name: str) -> list[str]:
        """Returns the unused headers that sound like the date field `name`, and hold only dates.

        A header is unused if no field has been mapped to it yet. For other fields the list is
        empty.
        """
        if name not in _DATES:
            return []
        return [
            header
            for header in self._unused_headers()
            if looks_like(header, _DATES[name]) and _has_only_dates(self._cells[header])
        ]

    def _map(self, name: str, headers: Sequence[str]) -> None:
        """Records that the field `name` is read from these headers, in place of any that it had.

        With no headers, the field is left without a column.
        """
        self._unmap(name)
        if headers:
            self.guess.columns[name] = list(headers)
            self._used.update(headers)

    def _unmap(self, name: str) -> None:
        """Removes the field `name` from the guess, and frees its headers for other fields."""
        headers = self.guess.columns.pop(name, [])
        self._used.difference_update(headers)

    def _column(self, name: str) -> list[str]:
        """Returns the cells of the first column guessed for the field `name`, if it has one."""
        headers = self.guess.columns.get(name)
        return self._cells.get(headers[0], []) if headers else []

    def _choose(self, name: str, candidates: list[str]) -> None:
        """Maps the field `name` to the best of the candidate headers, which come best first."""
        if not candidates:
            return
        # An empty column is the last choice, but not ruled out, because it may be filled later.
        filled = [header for header in candidates if any(self._cells[header])]
        best = filled[0] if filled and name != "email" else candidates[0]
        self._map(name, [best])
        others = [header for header in candidates if header != best]
        if others and name in ("id", "location"):
            self.guess.notes[name] = (
                f"UNSURE. It could also be {listed(map(quoted, others), last='or')}."
            )

    def _review_names(self) -> None:
        """Drops the first and last name columns from the guess, if it has a full name column.

        It then also guesses whether the full names are written as "Ann Lee" or as "Lee, Ann".
        """
        if "full_name" not in self.guess.columns:
            return
        self._unmap("first_name")
        self._unmap("last_name")
        full_names = [name for name in self._column("full_name") if name]
        with_a_comma = [name for name in full_names if "," in name]
        if len(with_a_comma) < len(full_names) / 2:
            self.guess.first_name_first = True
            self.guess.notes["names"] = "UNSURE. The last word is taken as the last name."

    def _names(self) -> list[str]:
        """Returns the person's whole name for each row, or blanks if no name is mapped."""
        columns = [self._column(name) for name in ("first_name", "last_name", "full_name")]
        mapped = [column for column in columns if column]
        if not mapped:
            return [""] * self._row_count
        return [" ".join(parts) for parts in zip(*mapped, strict=True)]

    def _review_id(self) -> None:
        """Checks whether the column that was guessed for the HR id identifies one person.

        If ids are unique only within a company, the company's column becomes part of the id. If
        many people share an id, or the id may change with the job, the guess gets a note for the
        user.
        """
        ids = self._column("id")
        if not ids:
            return
        people = self._names()
        [header] = self.guess.columns["id"]
        shared = _count_shared_ids(ids, people)
        companies = self._matching(_COMPANIES)
        if shared and companies:
            company = companies[0]
            ids_with_company = list(zip(self._cells[company], ids, strict=True))
            if not _count_shared_ids(ids_with_company, people):
                self.guess.columns["id"] = [f"{{{company}}}-{{{header}}}"]
                self.guess.notes["id"] = "UNSURE. An id seems to be unique only within a company."
                self._used.add(company)
                return
        if header_key(header) in _JOB_IDS:
            self.guess.notes["id"] = "UNSURE. This may change with the job. Prefer a person's id."
        elif shared > len(ids) / 5:
            self.guess.notes["id"] = f"UNSURE. {shared:,} rows repeat another person's id."

    def _review_email(self) -> None:
        """Adds further columns of email addresses, to be used where the first column is blank."""
        headers = self.guess.columns.get("email", [])
        home_headers = self._matching(SPARE_EMAILS)
        spare = [
            header
            for header in self._unused_headers()
            if header not in home_headers and self._holds_own_emails(header)
        ]
        spare.sort(key=_sounds_private)  # Work addresses come first.
        if spare and (not headers or self._lacks_addresses(headers + home_headers)):
            headers = [*headers, spare[0]]
            self.guess.notes["email"] = f"UNSURE. {quoted(spare[0])} seems to hold their addresses."
        self._map("email", headers + home_headers)
        if "email" not in self.guess.columns:
            self.guess.notes["email"] = (
                "MISSING. No column has their addresses. Add one to the export, or write a "
                'template such as "{Username}@example.org".'
            )

    def _lacks_addresses(self, headers: list[str]) -> bool:
        """Whether some row is blank under every one of the headers."""
        columns = [self._cells[header] for header in headers]
        return any(not any(row) for row in zip(*columns, strict=True))

    def _holds_own_emails(self, header: str) -> bool:
        """Whether the column holds each person's own email address.

        The cells have to be mostly distinct addresses. Then either the header says that they are
        the person's own, or most of them contain the person's name.
        """
        rows = zip(self._cells[header], self._names(), strict=True)
        pairs = {(cell, name) for cell, name in rows if cell}
        addresses = {cell for cell, _ in pairs if "@" in cell}
        if len(addresses) <= len(pairs) * 0.7:
            return False
        if looks_like(header, names.OWN_EMAIL) or header in self._matching(_LOGINS):
            return True
        with_a_name = [cell for cell, name in pairs if _has_name_in_it(cell, name)]
        return len(with_a_name) > len(pairs) / 2

    def _review_statuses(self) -> None:
        """Maps the status column or columns, and guesses what their words mean."""
        end_dates = self._column("end_date") or [""] * self._row_count
        past = {cell for cell in set(end_dates) if _may_be_before(cell, self._today)}
        found = guess_statuses(
            cells={header: self._cells[header] for header in self._unused_headers()},
            named=self._matching(HEADERS["status"]),
            ended=[end_date in past for end_date in end_dates],
        )
        if found is None:
            self.guess.notes["status"] = "UNSURE. No status column, so everyone listed is active."
            return
        self._map("status", found.headers)
        if len(found.headers) > 1:
            template = " ".join(f"{{{header}}}" for header in found.headers)
            self.guess.columns["status"] = [template]
        self.guess.statuses = found.words
        if found.unplaced:
            words = listed(map(quoted, found.unplaced), most=MOST_STATUSES)
            self.guess.notes["statuses"] = f"UNSURE of {words}. Such rows are held until listed."

    def _review_history(self) -> None:
        """Decides whether the roster is to be read as a job history, with dated rows for each job.

        If no HR id is on several rows, the effective date column is dropped from the guess.
        Otherwise, if there is such a column, a column of job ids is looked for too.
        """
        ids = [cell for cell in self._column("id") if cell]
        if len(set(ids)) == len(ids):
            self._unmap("effective_date")
        elif "effective_date" in self.guess.columns:
            self._map("job_id", self._matching(HEADERS["job_id"])[:1])
            self.guess.notes["effective_date"] = (
                "UNSURE. Of each job's rows, only the latest counts."
            )

    def _review_dates(self) -> None:
        """Adds a note if the file's dates don't show whether the day or the month comes first."""
        texts: set[str] = set()
        for name in self.guess.columns:
            if name.endswith("_date"):
                texts.update(self._column(name))
        try:
            # The error's message is not shown, so the row numbers, path and key don't matter.
            date_order([(0, text) for text in texts], path="", key="")
        except InputError:
            self.guess.notes["dates"] = "MISSING. The file doesn't show if day or month is first."


def _count_shared_ids(ids: Sequence[Hashable], people: Sequence[str]) -> int:
    """Returns how many people have the same id as an earlier person with another name.

    `ids` and `people` have the id and the person's name for each row.
    """
    return len(set(zip(ids, people, strict=True))) - len(set(ids))


def _sounds_private(header: str) -> bool:
    return bool(re.search("home|personal|private|other", plain(header)))


def _has_name_in_it(address: str, name: str) -> bool:
    """Whether the address, before its @, contains a word of the name with three letters or more."""
    mailbox = fold(address.partition("@")[0])
    return any(len(word) > 2 and fold(word) in mailbox for word in name.split())


def _has_only_dates(cells: Iterable[str]) -> bool:
    """Whether every cell is a date, is blank, or is a placeholder such as "n/a"."""
    return all(_possible_days(cell) for cell in set(cells) - NOTHING)


def _may_be_before(cell: str, today: date) -> bool:
    """Whether the cell is a date before today, when read either day first or month first."""
    return any(day is not None and day < today for day in _possible_days(cell))


def _possible_days(cell: str) -> list[date | None]:
    """Returns the days that the cell can mean, read month first and read day first.

    The list is empty if the cell is not a date. `None` stands for a blank or a placeholder date.
    """
    days = []
    for order in (MONTH_FIRST, DAY_FIRST):
        with suppress(CellError):
            days.append(read_date(cell, order, "date"))
    return days
