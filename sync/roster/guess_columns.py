"""Which column is which, judged by the headers that HR systems use and by what is under them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from sync.errors import InputError
from sync.roster.dates import date_order
from sync.tables import Table, header_key
from sync.text import caseless, listed, quoted

# Best first. A person's id comes before a position's or a payroll file's, which go with the job.
_KNOWN = {
    "id": """associate id, employee id, employee number, employee code, employee no, emp id, emp no,
        empnum, emp number, worker id, person id, person number, personnel number, staff id,
        staff number, volunteer id, member id, external id, sourced id, ident, id, user id,
        employee #, file number, badge number, position id""",
    "email": """work email, work contact work email, work email address, business email,
        company email, primary email, email, email address, employee email, mail""",
    "first_name": """legal first name, first name, given name, forename, employee first name, first,
        fname, preferred first name""",
    "last_name": "legal last name, last name, family name, surname, employee last name, last",
    "full_name": """legal name, payroll name, employee name, full name, worker, employee,
        display name, name""",
    "status": """employee status, employment status, worker status, position status, status,
        employee status code, status code, emp status, active, is active, active status""",
    "start_date": """hire date, start date, date of hire, date hired, last hire date,
        hire rehire date, original hire date""",
    "rehire_date": "rehire date, last hire date, hire rehire date, most recent hire date",
    "end_date": """termination date, date of termination, term date, end date, last day worked,
        last day of work, separation date""",
    "location": """location description, location desc, location name, location, work location,
        primary work location, primary work location code, branch, site, campus, location code,
        locality""",
    "position": """job title description, job title, business title, position title, position,
        job description, title, job""",
    "program_type": "program type, program, programme",
    "role": "academy role",
}
HEADERS = {name: re.split(r",\s+", headers) for name, headers in _KNOWN.items()}
_SPARE_EMAILS = ["home email", "personal email", "personal email address"]
_JOB_IDS = ("filenumber", "badgenumber", "positionid")
_SOMEONE_ELSES = re.compile(
    "manager|mgr|supervisor|report(s|ing)|approver|emergency|spouse|parent|guardian|password"
)
# A status that fits two of these is left for a human to place. So are R and N, which can also
# mean regular, rehire and new.
_STATUSES = {
    "leave": r"l|loa|.*\bleave\b.*|sabbatical|furlough(ed)?",
    "inactive": r"t|d|i|no|0|false|inactive|not active|term(ed)?|.*terminat.*|former.*|retired|"
    r"deceased|resigned.*|separated.*|disabled",
    "active": r"a|y|yes|1|true|active|current|employed|enabled",
}
_OWN_EMAIL = re.compile(
    "(work|home|personal|private|other|alternate|secondary|contact|user|staff|volunteer|preferred)*"
    r"email(address|addr)?\d?"
)
_ALWAYS_NEEDED = ("id", "email")
MOST_STATUSES = 30


def known_headers() -> list[str]:
    return [name for names in (*HEADERS.values(), _SPARE_EMAILS) for name in names]


@dataclass
class Guess:
    columns: dict[str, list[str]] = field(default_factory=dict)
    statuses: dict[str, list[str]] = field(default_factory=dict)
    first_name_first: bool = False
    notes: dict[str, str] = field(default_factory=dict)
    """By config key: what is unsure or missing."""

    @property
    def missing(self) -> list[str]:
        names = () if "full_name" in self.columns else ("first_name", "last_name")
        return [name for name in (*_ALWAYS_NEEDED, *names) if name not in self.columns]


def guess_mapping(table: Table) -> Guess:
    return _Guesser(table).guess


class _Guesser:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._cells: dict[str, list[str]] = {
            header: table.frame[header].drop(list(table.misaligned)).tolist()
            for header in table.headers
            if not _SOMEONE_ELSES.search(header_key(header))
        }
        self.guess = Guess()
        for name, known in HEADERS.items():
            has_names = {"first_name", "last_name"} <= self.guess.columns.keys()
            if not (name == "full_name" and has_names):
                self._choose(name, self._matching(known))
        self._review_id()
        self._review_email()
        self._review_names()
        self._review_statuses()
        self._review_dates()
        for name in self.guess.missing:
            self.guess.notes.setdefault(name, "MISSING. No header looks like it: name the column.")

    def _matching(self, names: Iterable[str]) -> list[str]:
        """The unused headers with these names, best first. "Profile: Email" counts as "Email"."""
        used = {header for column in self.guess.columns.values() for header in column}
        free = [header for header in self._cells if header not in used]
        found = (
            header
            for whole in (True, False)
            for name in names
            for header in free
            if header_key(header if whole else header.rpartition(":")[2]) == header_key(name)
            and ("#" not in name or "#" in header)
        )
        return list(dict.fromkeys(found))

    def _choose(self, name: str, candidates: list[str]) -> None:
        if not candidates:
            return
        self.guess.columns[name] = candidates[:1]
        if name != "email":
            # An empty column says nothing, but may fill later: it is only the last choice.
            self.guess.columns[name] = [max(candidates, key=lambda each: any(self._cells[each]))]
        others = [each for each in candidates if each not in self.guess.columns[name]]
        if others and name in ("id", "status", "location"):
            self.guess.notes[name] = (
                f"UNSURE. It could also be {listed(map(quoted, others), last='or')}."
            )

    def _review_id(self) -> None:
        for header in self.guess.columns.get("id", ()):
            ids = [id for id in self._cells[header] if id]
            if header_key(header) in _JOB_IDS:
                self.guess.notes["id"] = (
                    "UNSURE. This may change with the job. Prefer a person's id."
                )
            elif len(set(ids)) < len(ids) * 0.8:
                repeats = len(ids) - len(set(ids))
                self.guess.notes["id"] = f"UNSURE. {repeats:,} rows repeat an earlier row's id."

    def _review_email(self) -> None:
        """Further addresses stand in where the first is blank."""
        column = self.guess.columns.pop("email", [])
        column += [each for each in self._matching(_SPARE_EMAILS) if each not in column]
        blank = not column or not all(
            map(any, zip(*(self._cells[each] for each in column), strict=True))
        )
        logins = self._matching(["username", "user name", "login", "user principal name", "upn"])
        logins += [each for each in self._cells if _OWN_EMAIL.fullmatch(header_key(each))]
        spare = [each for each in logins if each not in column and self._has_addresses(each)]
        if blank and spare:
            column.append(spare[0])
            self.guess.notes["email"] = f"UNSURE. {quoted(spare[0])} seems to hold their addresses."
        if column:
            self.guess.columns["email"] = column
        else:
            self.guess.notes["email"] = (
                "MISSING. No column has their addresses. Add one to the export, or write a "
                'template such as "{Username}@example.org".'
            )

    def _has_addresses(self, header: str) -> bool:
        filled = [cell for cell in self._cells[header] if cell]
        return len({cell for cell in filled if "@" in cell}) > len(filled) * 0.7

    def _review_names(self) -> None:
        for header in self.guess.columns.get("full_name", ()):
            self.guess.columns.pop("first_name", None)
            self.guess.columns.pop("last_name", None)
            names = [name for name in self._cells[header] if name]
            if sum("," in name for name in names) < len(names) / 2:
                self.guess.first_name_first = True
                self.guess.notes["names"] = "UNSURE. The last word is taken as the last name."

    def _review_statuses(self) -> None:
        if "status" not in self.guess.columns:
            self.guess.notes["status"] = "UNSURE. No status column, so everyone listed is active."
            return
        [header] = self.guess.columns["status"]
        found = {caseless(cell): cell for cell in reversed(self._cells[header]) if cell}
        unplaced = []
        for key, word in sorted(found.items())[:MOST_STATUSES]:
            key = "no" if key == "n" and "y" in found else key
            meanings = [name for name, words in _STATUSES.items() if re.fullmatch(words, key)]
            if len(meanings) == 1:
                self.guess.statuses.setdefault(meanings[0], []).append(word)
            else:
                unplaced.append(word)
        if unplaced:
            words = listed(map(quoted, unplaced), most=MOST_STATUSES)
            self.guess.notes["statuses"] = f"UNSURE of {words}. Such rows are held until listed."

    def _review_dates(self) -> None:
        headers = (
            header
            for name, column in self.guess.columns.items()
            if name.endswith("_date")
            for header in column
        )
        try:
            date_order(((0, cell) for each in headers for cell in set(self._cells[each])), "", "")
        except InputError:
            self.guess.notes["dates"] = "MISSING. The file doesn't show if day or month is first."
