"""What may leave someone untrained or a leaver open, and is not a hold."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum


class ConcernKind(StrEnum):
    """In the order in which they are shown."""

    LOST_STATE = "lost_state"
    LEAVER_OPEN = "leaver_open"
    SUSPENSION_OVERRIDDEN = "suspension_overridden"
    EARLY_RENEWAL = "early_renewal"
    LOCATION_EMPTIED = "location_emptied"
    MANY_ABSENCES = "many_absences"
    ACCOUNT_GONE = "account_gone"
    DOUBTFUL_DATES = "doubtful_dates"
    JOB_HISTORY = "job_history"
    MERGED = "merged"
    NO_ASSIGNMENTS = "no_assignments"
    UNUSED_RULE = "unused_rule"
    UNUSED_INCLUDE = "unused_include"
    NO_RULE = "no_rule"
    BLANK_CELL = "blank_cell"
    QUIET_RECEIVER = "quiet_receiver"
    UNREADABLE_EVENT = "unreadable_event"
    UNATTRIBUTED = "unattributed"
    OVERDUE = "overdue"
    EXPIRED = "expired"


@dataclass(frozen=True, slots=True)
class Concern:
    kind: ConcernKind
    subject: str
    """The HR id, rule, location or whatever else tells it from others of its kind."""
    message: str
    """Whole sentences, which name the people."""
    fix: str
    person: str = ""
    """The HR id, if it is about one person."""
    name: str = ""
    stake: tuple[str, ...] = ()
    """What is at stake. When this gains an item, the concern is announced again."""
    since: date | None = None
    """The day on which it began. Every concern in a plan or a report has one."""
    until: date | None = None
    """For something that happened once: the last day on which it is shown."""


class ItemType(StrEnum):
    FAILURE = "failure"
    HOLD = "hold"
    CONCERN = "concern"


@dataclass(frozen=True, slots=True)
class OpenItem:
    """A hold, concern or failure as the state keeps it from night to night."""

    type: ItemType
    kind: str
    """A hold's cause, or a concern's kind."""
    subject: str
    message: str
    since: date
    fix: str = ""
    person: str = ""
    name: str = ""
    stake: tuple[str, ...] | None = None
    """`None` on a hold from format 1 of the state, which did not record it."""
    until: date | None = None
    logged: bool = False
    """It has been announced on stderr."""
    notified: date | None = None
    """The last day on which a notification named it."""
    acknowledged: bool = False

    @property
    def key(self) -> tuple[str, str, str]:
        return self.type, self.kind, self.subject

    def covers(self, stake: tuple[str, ...]) -> bool:
        """Whether a human who knows of this item knows of all that is at stake now."""
        return self.stake is None or set(stake) <= set(self.stake)

    def as_concern(self) -> Concern:
        who, days = (self.person, self.name), (self.since, self.until)
        texts = self.subject, self.message, self.fix
        return Concern(ConcernKind(self.kind), *texts, *who, self.stake or (), *days)
