"""The reasons for a hold that lie in the roster's own rows, and that HR or the config can fix."""

from dataclasses import dataclass, field

from sync.model.problems.holds.held import Cause, HoldReason, UnknownValue
from sync.model.problems.problem import RowPlace


@dataclass(frozen=True, kw_only=True)
class CellProblem(HoldReason):
    """One cell of a roster can't be used."""

    section: str = "roster"
    """The key under which the config has the cell's roster: `roster` or `rosters.NAME`."""
    joined_row: RowPlace | None = field(default=None, compare=False)
    """The cell's own file and row, if the cell comes from a file that is joined to the roster."""


@dataclass(frozen=True, kw_only=True)
class VitalCellBlank(CellProblem):
    """The id or the status is blank, so nobody can say who this is or whether they work here."""

    hr_can_mend = True

    field: str

    @property
    def cause(self) -> Cause:
        return Cause.UNKNOWN_STATUS if self.field == "status" else Cause.MISSING_VALUE


@dataclass(frozen=True, kw_only=True)
class ValueDestroyed(CellProblem):
    """A spreadsheet or a wrong encoding has mangled a cell beyond repair, as in `1.23E+11`."""

    cause = Cause.UNREADABLE_ROW

    field: str
    text: str


@dataclass(frozen=True, kw_only=True)
class NotAnEmail(CellProblem):
    """The email cell does not hold an email address."""

    cause = Cause.UNREADABLE_ROW
    hr_can_mend = True

    text: str
    fault: str = field(compare=False)
    """What the email validator says is wrong with the text."""


@dataclass(frozen=True, kw_only=True)
class PlaceholderEmail(CellProblem):
    """The email is one that reaches nobody and only fills the cell, such as none@none.com."""

    cause = Cause.MISSING_VALUE
    hr_can_mend = True

    text: str


@dataclass(frozen=True, kw_only=True)
class RowHasSeveralPeople(CellProblem):
    """The name is a couple's or a household's, and each of them needs an account of their own."""

    cause = Cause.UNREADABLE_ROW
    hr_can_mend = True

    name: str


@dataclass(frozen=True, kw_only=True)
class NameNotSplit(CellProblem):
    """A full name can't be split into a first and a last name in the configured order."""

    cause = Cause.UNREADABLE_ROW
    hr_can_mend = True

    text: str
    first_name_first: bool
    by_email: bool = False
    """Whether the person's email was to show where the first name starts, and did not."""


@dataclass(frozen=True, kw_only=True)
class NotADate(CellProblem):
    """A date cell does not hold a date."""

    cause = Cause.UNREADABLE_ROW
    hr_can_mend = True

    field: str
    text: str
    order: str = ""
    """`month-first` or `day-first`, if reading the text depended on that order."""


@dataclass(frozen=True, kw_only=True)
class CenturyUnclear(CellProblem):
    """An end date such as 12/31/99 could be in 1999, or could be 9999 and mean no end."""

    cause = Cause.UNREADABLE_ROW
    hr_can_mend = True

    field: str
    text: str


@dataclass(frozen=True, kw_only=True)
class UnknownStatus(CellProblem):
    """The status cell has a word that the config does not list."""

    cause = Cause.UNKNOWN_STATUS

    text: str

    @property
    def unknown_values(self) -> tuple[UnknownValue, ...]:
        return (UnknownValue(field="status", text=self.text, section=self.section),)


@dataclass(frozen=True, kw_only=True)
class UnknownRole(CellProblem):
    """The role cell has a word that is not one of the platform's roles."""

    cause = Cause.UNKNOWN_VALUE

    text: str
    roles: tuple[str, ...] = field(compare=False)
    guess: str = field(compare=False)
    """The role that is most like the text. It is blank if none is near."""

    @property
    def unknown_values(self) -> tuple[UnknownValue, ...]:
        return (UnknownValue(field="role", text=self.text, guess=self.guess, section=self.section),)


@dataclass(frozen=True, kw_only=True)
class UnknownLocation:
    """A location's name in the roster that matches none of the platform's locations, or several."""

    name: str
    matches: int
    """How many rows of the catalog have the name: none, or more than one."""
    guess: str = field(compare=False)
    """The catalog's location that is most like the name. It is blank if none is near."""


@dataclass(frozen=True, kw_only=True)
class UnknownLocations(CellProblem):
    """The location cell names one or more locations that can't be found in the catalog."""

    cause = Cause.UNKNOWN_VALUE

    locations: tuple[UnknownLocation, ...]
    catalog: str = field(compare=False)
    """The names of the catalog's files."""

    @property
    def hr_can_mend(self) -> bool:
        # A name that is like none in the catalog is more likely a new location than a typo.
        return all(each.guess and not each.matches for each in self.locations)

    @property
    def unknown_values(self) -> tuple[UnknownValue, ...]:
        return tuple(
            UnknownValue(field="location", text=each.name, guess=each.guess, section=self.section)
            for each in self.locations
        )


@dataclass(frozen=True, kw_only=True)
class RowMisaligned(HoldReason):
    """The row's cells may not be under their own headers, so none of them can be trusted."""

    cause = Cause.UNREADABLE_ROW

    fault: str = field(compare=False)
    """What the table reader noticed about the row."""


@dataclass(frozen=True, kw_only=True)
class EffectiveDateBlank(HoldReason):
    """A row in a person's job history has no effective date, so the rows can't be ordered."""

    cause = Cause.MISSING_VALUE
    hr_can_mend = True


@dataclass(frozen=True, kw_only=True)
class NoJoinedRow(HoldReason):
    """The person has no row in a second file, joined to the roster, that gives status or dates."""

    cause = Cause.MISSING_VALUE

    file: str = field(compare=False)


@dataclass(frozen=True, kw_only=True)
class JobsNotInFile(HoldReason):
    """A `--partial` file shows that a job has ended, but lacks another of the person's jobs."""

    cause = Cause.MISSING_VALUE

    jobs: int
    """How many jobs the person had at the last run."""


@dataclass(frozen=True, kw_only=True)
class JoinedRowsLost(HoldReason):
    """A second file that is joined to the roster has fewer rows for the person than it used to.

    Acting on it would close or reopen the person's account, and the file may be incomplete.
    """

    cause = Cause.MISSING_VALUE

    person: str
    account: str


@dataclass(frozen=True, kw_only=True)
class NameOrEmailBlank(HoldReason):
    """An active person lacks an email, a first name or a last name, which an account needs."""

    cause = Cause.MISSING_VALUE
    hr_can_mend = True

    fields: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class LocationBlank(HoldReason):
    """The person has no location, and the platform opens no account without one."""

    cause = Cause.MISSING_VALUE
    hr_can_mend = True


@dataclass(frozen=True, kw_only=True)
class NoGroup(HoldReason):
    """No rule gives the person a group, and the platform opens no account without one."""

    cause = Cause.MISSING_VALUE


@dataclass(frozen=True, kw_only=True)
class IdHasSeveralNames(HoldReason):
    """Rows with one HR id have different names, and so may be different people's."""

    cause = Cause.SHARED_ID
    hr_can_mend = True

    id: str
    names: tuple[str, ...]
    on_several_rosters: bool


@dataclass(frozen=True, kw_only=True)
class IdHasSeveralEmails(HoldReason):
    """Active rows of one roster have the same HR id and different emails."""

    cause = Cause.SHARED_ID
    hr_can_mend = True

    id: str
    emails: tuple[str, ...]
