"""The values for the rows of a roster, and for the people that those rows describe."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from sync.model.accounts import Catalog, Content
from sync.model.baseline import NO_BASELINE, PersonBaseline
from sync.model.bulk import bulk_value
from sync.model.exports import ExportedFile
from sync.model.problems.holds.held import Cause, Held, HoldReason, main_cause
from sync.model.problems.problem import RowPlace, Who
from sync.model.profiles import Profile
from sync.model.routes import Coverage
from sync.model.views import Hold

Facts = tuple[tuple[str, tuple[str, ...]], ...]
"""The values of each field or header that an assignment rule asks about."""


class Status(StrEnum):
    """The meanings that a word in the roster's status column can have."""

    ACTIVE = "active"
    LEAVE = "leave"
    INACTIVE = "inactive"


class Standing(StrEnum):
    """Whether a person's account should be open, closed or left as it is.

    This follows from the person's status and dates on the roster, and from the config's policy.
    """

    ACTIVE = "active"
    DORMANT = "dormant"
    """The person is on leave, yet to start or briefly absent, so no account opens or closes."""
    INACTIVE = "inactive"


@bulk_value
class Row:
    """One row of a roster, with the meaning of its cells. A person may have several rows."""

    number: int
    """The row's number, as a spreadsheet shows it."""
    profile: Profile
    """The row's name, email and other fields. The profile's `external_id` is the HR id."""
    status: Status | None = Status.ACTIVE
    """The meaning of the status cell. It is `None` if that cell can't be read."""
    start: date | None = None
    """The later of the start and rehire dates."""
    end: date | None = None
    rehired: bool = False
    """Whether `start` is a rehire date."""
    facts: Facts = ()
    known: Facts = ()
    """The part of `facts` that does not depend on a blank or unreadable cell."""
    for_digests: Facts = ()
    """The values of each field or header that a digest's `to` or `where` asks about."""
    filled: tuple[str, ...] = ()
    """The headers of the columns that were read and in which this row has a value."""
    identity_problems: tuple[HoldReason, ...] = ()
    """The problems that leave it unclear whose row this is, or whether the person works here."""
    field_problems: tuple[HoldReason, ...] = ()
    """The problems with cells that prevent a create or an update, but not a deactivation."""
    clues: frozenset[str] = frozenset()
    """Every word that might be the row's id or email, in lower case, if the row is misaligned."""
    roster: str = ""
    """The name of the row's roster. It is blank unless the config has `rosters`."""
    file: str = ""
    """The name of that roster's file. It is blank unless the config has `rosters`."""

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
    """The numbers of the rows that are not data, such as totals, footers and repeated headers."""
    other_matches: tuple[str, ...] = ()
    """Each other file that matched the path's wildcards, with the reason why it was not taken."""
    date_order: str = ""
    notes: tuple[str, ...] = ()
    """Remarks about the columns that are not read, but that look as if they should be."""


@dataclass(frozen=True, slots=True)
class Roster:
    """The rows of one roster, or of all the config's rosters put together."""

    sources: tuple[Source, ...]
    """The files that were read. Each roster's own file is followed by the files joined to it."""
    rows: tuple[Row, ...]
    excluded: Mapping[str, str] = field(default_factory=dict)
    """The lower-case email on each row that `include` left out, by the row's HR id."""
    headers: tuple[str, ...] = ()
    """The headers that the config asks for, each after its roster's name if the roster has one."""
    vital_headers: tuple[str, ...] = ()
    """Those of the `headers` that give people's statuses, dates and roles."""
    unread: Mapping[str, bool] = field(default_factory=dict)
    """For the header of each column that is not read, whether it sounds as if it shows leavers."""
    left_out: Mapping[tuple[str, str], Sequence[Who]] = field(default_factory=dict)
    """For each field and value that `include` leaves out, some of the people who have it."""
    unused_includes: tuple[tuple[str, str], ...] = ()
    """Each value in `include` that no row has, as a pair of the field or header and the value."""
    jobs: Mapping[str, int] = field(default_factory=dict)
    """How many rows the joined files have for each HR id. Rosters without joins add nothing."""
    undated: frozenset[str] = frozenset()
    """The names of the rosters that seem to have an effective date which the config doesn't map."""
    undecided: tuple[Row, ...] = ()
    """The rows that `include` left out only for a blank, in a column that most rows fill."""
    files: tuple[ExportedFile, ...] = field(default=(), repr=False)
    """The checksums of the rows of each file that was read."""
    lacking: frozenset[str] = frozenset()
    """The headers that a digest asks about, and that no roster has."""

    @property
    def source(self) -> Source:
        """Returns the file of the first roster."""
        return self.sources[0]

    @property
    def has_several(self) -> bool:
        """Whether the config has `rosters`, so that each row carries the name of its roster."""
        return bool(self.rows and self.rows[0].roster)

    @property
    def sha256(self) -> str:
        """Returns the hash of the roster's file or, for several files, the hash of their hashes."""
        if len(self.sources) == 1:
            return self.source.sha256
        hashes = "".join(source.sha256 for source in self.sources)
        return hashlib.sha256(hashes.encode()).hexdigest()


@dataclass(frozen=True, slots=True)
class Assigned:
    """A course or path that an account is to have, lose or take again, with the reason in words."""

    content: Content
    why: str
    pinned: bool = False
    """Whether the content was enrolled on request, so `unassigned_content: remove` leaves it."""
    decisive: bool = False
    """Whether the state shows that this enrolment or removal changes anything, as `undo` needs."""
    due_days: int | None = None
    renew_days: int | None = None


@bulk_value
class Person:
    """Someone on the roster or in the state, with their status and the training they must take."""

    id: str
    profile: Profile
    standing: Standing
    why: str
    """Why the person should or should not have an open account, in a few words."""
    rows: tuple[Row, ...] = ()
    """The person's rows on the roster. Someone whom only the state knows has no rows."""
    jobs: tuple[Row, ...] = ()
    """The rows that give the person their standing."""
    assigned: tuple[Assigned, ...] = ()
    """The content that the person's account should have. It is empty unless they are active."""
    problems: tuple[HoldReason, ...] = ()
    """The reasons to hold the person that are known before any account is read."""
    baseline: PersonBaseline = NO_BASELINE
    """The person's baseline as of tonight, which has all that they are required to take."""

    @classmethod
    def left_out(cls, row: Row) -> "Person":
        """Returns the person of a row that the config's `include` filter leaves out."""
        return cls(
            id=row.profile.external_id,
            profile=row.profile,
            standing=Standing.INACTIVE,
            why="left out by roster.include",
            rows=(row,),
            jobs=(row,),
        )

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
        """Returns the HR id and name by which messages refer to this person.

        For a person who has no HR id, the result also has the place of their row in the roster.
        """
        row = None if self.id else self.rows[0].place
        return Who(id=self.id, name=self.profile.name, row=row)

    @property
    def ids(self) -> set[str]:
        """Returns the person's HR ids. There are several if rows of different rosters merged."""
        return {self.id, *(row.profile.external_id for row in self.rows)}

    @property
    def has_shared_id(self) -> bool:
        """Whether the person is held because their HR id seems to be on several people's rows."""
        return bool(self.problems) and main_cause(self.problems) is Cause.SHARED_ID

    def held(self, *reasons: HoldReason) -> Held:
        """Returns a hold, which records that this person is left unchanged for these reasons."""
        return Held(who=self.who, rows=self.places, reasons=reasons)

    def __str__(self) -> str:
        return str(self.who)


@dataclass(frozen=True, slots=True)
class CheckResult:
    """What the `check` command read from the config, roster and catalog, and what it found wrong.

    The command consults neither the platform nor the state.
    """

    roster: Roster
    people: tuple[Person, ...]
    catalog: Catalog | None
    problems: tuple[str, ...]
    """The problems with the catalog or the config, any of which would stop a plan."""
    holds: tuple[Hold, ...]
    digests: tuple[Coverage, ...] = ()
