"""Which column is which, judged by the headers that HR systems use and by what is under them."""

import re
from collections.abc import Iterable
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
    return [name for each in (*HEADERS.values(), SPARE_EMAILS) for name in each]


@dataclass
class Guess:
    columns: dict[str, list[str]] = field(default_factory=dict)
    """Headers or templates, by field."""
    statuses: dict[str, list[str]] = field(default_factory=dict)
    first_name_first: bool = False
    notes: dict[str, str] = field(default_factory=dict)
    """By config key: what is unsure or missing."""
    unread: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        names = () if "full_name" in self.columns else ("first_name", "last_name")
        return [name for name in (*_ALWAYS_NEEDED, *names) if name not in self.columns]


def guess_mapping(table: Table, today: date) -> Guess:
    return _Guesser(table, today).guess


class _Guesser:
    def __init__(self, table: Table, today: date) -> None:
        frame = table.frame.drop(list(table.misaligned))
        self._cells: dict[str, list[str]] = {
            header: frame[header].tolist()
            for header in frame.columns
            if not names.SOMEONE_ELSES.search(header_key(header))
        }
        self._rows, self._today, self.guess = len(frame), today, Guess()
        self._used: set[str] = set()
        for name, known in HEADERS.items():
            has_names = {"first_name", "last_name"} <= self.guess.columns.keys()
            if name not in ("status", "job_id") and not (name == "full_name" and has_names):
                self._choose(name, self._matching(known) + self._dates_like(name))
        self._review_names()
        self._review_id()
        self._review_email()
        self._review_statuses()
        self._review_history()
        self._review_dates()
        for name in self.guess.missing:
            self.guess.notes.setdefault(name, "MISSING. No header looks like it: name the column.")
        self.guess.unread = [header for header in frame.columns if header not in self._used]
        for number, note in enumerate(unread_notes(self.guess.unread, self.guess.columns), 1):
            self.guess.notes[f"unread {number}"] = f"UNSURE. {note}"

    def _matching(self, known: Iterable[str]) -> list[str]:
        """The unused headers with these names, best first."""
        free = [header for header in self._cells if header not in self._used]
        found = (
            header
            for key in (header_key, plain)
            for name in known
            for header in free
            if key(header) == header_key(name) and ("#" not in name or "#" in header)
        )
        return list(dict.fromkeys(found))

    def _dates_like(self, name: str) -> list[str]:
        """The unused headers that sound like the field, and have nothing but dates under them."""
        return [
            header
            for header, cells in self._cells.items()
            if name in _DATES and header not in self._used and looks_like(header, _DATES[name])
            if all(_days(cell) for cell in set(cells) - NOTHING)
        ]

    def _take(self, name: str, *headers: str) -> None:
        self._used.difference_update(self.guess.columns.pop(name, ()))
        if headers:
            self.guess.columns[name] = list(headers)
            self._used.update(headers)

    def _column(self, name: str) -> list[str]:
        headers = self.guess.columns.get(name)
        return self._cells.get(headers[0], []) if headers else []

    def _choose(self, name: str, candidates: list[str]) -> None:
        if not candidates:
            return
        # An empty column says nothing, but may fill later: it is only the last choice.
        best = (
            candidates[0]
            if name == "email"
            else max(candidates, key=lambda it: any(self._cells[it]))
        )
        self._take(name, best)
        if (others := [each for each in candidates if each != best]) and name in ("id", "location"):
            self.guess.notes[name] = (
                f"UNSURE. It could also be {listed(map(quoted, others), last='or')}."
            )

    def _review_names(self) -> None:
        if "full_name" in self.guess.columns:
            self._take("first_name")
            self._take("last_name")
            full = list(filter(None, self._column("full_name")))
            if sum("," in name for name in full) < len(full) / 2:
                self.guess.first_name_first = True
                self.guess.notes["names"] = "UNSURE. The last word is taken as the last name."

    def _names(self) -> list[str]:
        parts = filter(None, map(self._column, ("first_name", "last_name", "full_name")))
        return [" ".join(each) for each in zip(*parts, strict=True)] or [""] * self._rows

    def _review_id(self) -> None:
        ids, people = self._column("id"), self._names()
        if not ids:
            return
        [header] = self.guess.columns["id"]
        shared = len(set(zip(ids, people, strict=True))) - len(set(ids))
        for company in self._matching(_COMPANIES)[:1] if shared else ():
            keys = list(zip(self._cells[company], ids, strict=True))
            if len(set(zip(keys, people, strict=True))) == len(set(keys)):
                self.guess.columns["id"] = [f"{{{company}}}-{{{header}}}"]
                self.guess.notes["id"] = "UNSURE. An id seems to be unique only within a company."
                self._used.add(company)
                return
        if header_key(header) in _JOB_IDS:
            self.guess.notes["id"] = "UNSURE. This may change with the job. Prefer a person's id."
        elif shared > len(ids) / 5:
            self.guess.notes["id"] = f"UNSURE. {shared:,} rows repeat another person's id."

    def _review_email(self) -> None:
        """Further addresses stand in where the first is blank."""
        column = self.guess.columns.get("email", [])
        homes = self._matching(SPARE_EMAILS)
        found = [
            each for each in self._cells if each not in self._used and self._is_their_email(each)
        ]
        found.sort(key=lambda header: bool(re.search("home|personal|private|other", plain(header))))
        spare = [each for each in found if each not in homes]
        if spare and (not column or self._lacks_addresses([*column, *homes])):
            column = [*column, spare[0]]
            self.guess.notes["email"] = f"UNSURE. {quoted(spare[0])} seems to hold their addresses."
        self._take("email", *column, *homes)
        if "email" not in self.guess.columns:
            self.guess.notes["email"] = (
                "MISSING. No column has their addresses. Add one to the export, or write a "
                'template such as "{Username}@example.org".'
            )

    def _lacks_addresses(self, headers: list[str]) -> bool:
        return not all(map(any, zip(*(self._cells[each] for each in headers), strict=True)))

    def _is_their_email(self, header: str) -> bool:
        """It has addresses, and says that they are the person's own, or has their names in them."""
        pairs = {pair for pair in zip(self._cells[header], self._names(), strict=True) if pair[0]}
        if len({cell for cell, _ in pairs if "@" in cell}) <= len(pairs) * 0.7:
            return False
        if looks_like(header, names.OWN_EMAIL) or header in self._matching(_LOGINS):
            return True
        own = (
            any(
                len(word) > 2 and fold(word) in fold(cell.partition("@")[0])
                for word in name.split()
            )
            for cell, name in pairs
        )
        return sum(own) > len(pairs) / 2

    def _review_statuses(self) -> None:
        ends = self._column("end_date") or [""] * self._rows
        past = {cell for cell in set(ends) if any(day and day < self._today for day in _days(cell))}
        free = {header: cells for header, cells in self._cells.items() if header not in self._used}
        found = guess_statuses(
            free, self._matching(HEADERS["status"]), [end in past for end in ends]
        )
        if found is None:
            self.guess.notes["status"] = "UNSURE. No status column, so everyone listed is active."
            return
        self._take("status", *found.headers)
        if len(found.headers) > 1:
            self.guess.columns["status"] = [" ".join(f"{{{each}}}" for each in found.headers)]
        self.guess.statuses = found.words
        if found.unplaced:
            words = listed(map(quoted, found.unplaced), most=MOST_STATUSES)
            self.guess.notes["statuses"] = f"UNSURE of {words}. Such rows are held until listed."

    def _review_history(self) -> None:
        """An effective date matters only where people have several rows."""
        ids = list(filter(None, self._column("id")))
        if len(set(ids)) == len(ids):
            self._take("effective_date")
        elif "effective_date" in self.guess.columns:
            self._take("job_id", *self._matching(HEADERS["job_id"])[:1])
            self.guess.notes["effective_date"] = (
                "UNSURE. Of each job's rows, only the latest counts."
            )

    def _review_dates(self) -> None:
        fields = [name for name in self.guess.columns if name.endswith("_date")]
        try:
            date_order(((0, cell) for name in fields for cell in set(self._column(name))), "", "")
        except InputError:
            self.guess.notes["dates"] = "MISSING. The file doesn't show if day or month is first."


def _days(cell: str) -> list[date | None]:
    """What the text can mean as a date."""
    days = []
    for order in (MONTH_FIRST, DAY_FIRST):
        with suppress(CellError):
            days.append(read_date(cell, order, "date"))
    return days
