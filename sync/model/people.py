"""HR's side: the rows of a roster, and the people that they describe."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from sync.model.accounts import Catalog, Content
from sync.model.baseline import NO_BASELINE, PersonBaseline
from sync.model.bulk import bulk_value
from sync.model.problems.holds.held import Held, HoldReason
from sync.model.problems.problem import RowPlace, Who
from sync.model.profiles import Profile
from sync.model.views import Hold

Facts = tuple[tuple[str, tuple[str, ...]], ...]
"""The values of each field or header that an assignment rule asks about."""


class Status(StrEnum):
    """What the status column says."""

    ACTIVE = "active"
    LEAVE = "leave"
    INACTIVE = "inactive"


class Standing(StrEnum):
    """What status, dates and policy together mean for the account."""

    ACTIVE = "active"
    DORMANT = "dormant"
    """Neither opened nor closed: on leave, not starting yet, or absent for a short while."""
    INACTIVE = "inactive"


@bulk_value
class Row:
    number: int
    """As a spreadsheet shows it."""
    profile: Profile
    """Its `external_id` is the HR id."""
    status: Status | None = Status.ACTIVE
    start: date | None = None
    """The later of the start and rehire dates."""
    end: date | None = None
    rehired: bool = False
    """`start` is a rehire date."""
    facts: Facts = ()
    known: Facts = ()
    """The facts that rest on no blank or unreadable cell."""
    filled: tuple[str, ...] = ()
    """The headers, of those that are read, under which it has a value."""
    identity_problems: tuple[HoldReason, ...] = ()
    """Unreadable cells that leave it unclear who this is, or whether they work here."""
    field_problems: tuple[HoldReason, ...] = ()
    """Unreadable cells that prevent a create or an update, but not a deactivation."""
    clues: frozenset[str] = frozenset()
    """Of a misaligned row: every word that might be its id or address, in lower case."""
    roster: str = ""
    file: str = ""
    """The names of its roster and of that one's file, where the config has `rosters`."""

    @property
    def place(self) -> RowPlace:
        return RowPlace(self.number, self.file)


@dataclass(frozen=True, slots=True)
class Source:
    """The file that a roster came from, and how it was understood."""

    path: str
    sha256: str
    format: str
    encoding: str = ""
    separator: str = ""
    sheet: str = ""
    header_row: int = 1
    skipped_rows: tuple[int, ...] = ()
    """Totals, footers and repeated headers."""
    other_matches: tuple[str, ...] = ()
    """Of a glob: each other file, and why it was not taken."""
    date_order: str = ""
    notes: tuple[str, ...] = ()
    """On columns that are not read, and look as if they should be."""


@dataclass(frozen=True, slots=True)
class Roster:
    """All the config's rosters, as one."""

    sources: tuple[Source, ...]
    """Each roster's file, and then those joined to it."""
    rows: tuple[Row, ...]
    excluded: Mapping[str, str] = field(default_factory=dict)
    """The ids on rows that `include` left out, with their addresses."""
    headers: tuple[str, ...] = ()
    """Those that were read."""
    unused_includes: tuple[tuple[str, str], ...] = ()
    """The subjects and values in `include` that no row has."""
    jobs: Mapping[str, int] = field(default_factory=dict)
    """Of each id in a roster with joins: how many rows the joined files have for it."""
    undated: frozenset[str] = frozenset()
    """The rosters that seem to have an effective date, and don't map it."""
    undecided: tuple[Row, ...] = ()
    """Rows that `include` left out only for a blank, in a column that others fill."""

    @property
    def source(self) -> Source:
        return self.sources[0]

    @property
    def has_several(self) -> bool:
        """Whether the config has `rosters`, so that each row carries the name of its roster."""
        return bool(self.rows and self.rows[0].roster)

    @property
    def sha256(self) -> str:
        """That of the file or, of several, that of their hashes."""
        hashes = "".join(source.sha256 for source in self.sources)
        return hashes if len(self.sources) == 1 else hashlib.sha256(hashes.encode()).hexdigest()


@dataclass(frozen=True, slots=True)
class Assigned:
    content: Content
    why: str
    pinned: bool = False
    """Enrolled on request, so that `unassigned_content: remove` leaves it."""
    decisive: bool = False
    """The state shows that this enrolment or removal makes a difference, so it can be undone."""
    due_days: int | None = None
    renew_days: int | None = None


@bulk_value
class Person:
    id: str
    profile: Profile
    standing: Standing
    why: str
    """The reason for the standing."""
    rows: tuple[Row, ...] = ()
    """Empty for someone whom only the state knows."""
    jobs: tuple[Row, ...] = ()
    """The rows that count: those that give the person their standing."""
    assigned: tuple[Assigned, ...] = ()
    """What an active person's account should have."""
    problems: tuple[HoldReason, ...] = ()
    """The reasons to hold the person that are known before any account is read."""
    baseline: PersonBaseline = NO_BASELINE
    """As of tonight, with all that they are required to take."""

    @property
    def places(self) -> tuple[RowPlace, ...]:
        """Returns the file and number of each of the person's rows."""
        # Each job from a joined file repeats the row of its person.
        return tuple(dict.fromkeys(row.place for row in self.rows))

    @property
    def row_numbers(self) -> tuple[int, ...]:
        return tuple(place.number for place in self.places)

    @property
    def who(self) -> Who:
        """Returns the few facts by which a problem names this person."""
        row = None if self.id else self.rows[0].place
        return Who(id=self.id, name=self.profile.name, row=row)

    @property
    def ids(self) -> set[str]:
        """There are several if rows of different rosters have been merged."""
        return {self.id, *(row.profile.external_id for row in self.rows)}

    def held(self, *reasons: HoldReason) -> Held:
        """Returns the hold of this person for the given reasons."""
        return Held(who=self.who, rows=self.places, reasons=reasons)

    def __str__(self) -> str:
        return str(self.who)


@dataclass(frozen=True, slots=True)
class CheckResult:
    """How the files were understood, without the platform or the state."""

    roster: Roster
    people: tuple[Person, ...]
    catalog: Catalog | None
    problems: tuple[str, ...]
    """With the catalog or the config. They would stop a plan."""
    holds: tuple[Hold, ...]
