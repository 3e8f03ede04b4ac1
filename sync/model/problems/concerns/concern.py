"""The kinds of concern, and the base classes of all concerns."""

from abc import abstractmethod
from dataclasses import dataclass
from enum import StrEnum

from sync.model.problems.problem import ItemType, LastingProblem, Who

SEVERAL = 3
"""When the same thing happens to this many people on one night, a mistake is suspected."""


class ConcernKind(StrEnum):
    """The kinds of concern, as JSON output names them, in the order in which they are shown.

    A concern is a risk that stops nothing but that a human should hear of, such as overdue
    training.
    """

    LOST_STATE = "lost_state"
    LEAVER_OPEN = "leaver_open"
    EXCEPTION_ENDED = "exception_ended"
    ROLE_KEPT = "role_kept"
    NEW_ADMINISTRATOR = "new_administrator"
    SUSPENSION_OVERRIDDEN = "suspension_overridden"
    NO_WHOLE_RUN = "no_whole_run"
    UNREAD_FILE = "unread_file"
    UNREAD_COLUMN = "unread_column"
    LEFT_OUT = "left_out"
    IGNORED = "ignored"
    EARLY_RENEWAL = "early_renewal"
    LATE_RENEWAL = "late_renewal"
    FROZEN_EXPORT = "frozen_export"
    UNDATED_EXPORT = "undated_export"
    UNUSUAL_LOSS = "unusual_loss"
    LOCATION_EMPTIED = "location_emptied"
    MANY_ABSENCES = "many_absences"
    ACCOUNT_GONE = "account_gone"
    DOUBTFUL_DATES = "doubtful_dates"
    DOUBTFUL_STATUS = "doubtful_status"
    JOB_HISTORY = "job_history"
    CHANGED_HANDS = "changed_hands"
    MERGED = "merged"
    NO_ASSIGNMENTS = "no_assignments"
    UNUSED_RULE = "unused_rule"
    UNUSED_INCLUDE = "unused_include"
    NO_RULE = "no_rule"
    SIMILAR_VALUE = "similar_value"
    BLANK_CELL = "blank_cell"
    UNLISTED_PATH = "unlisted_path"
    RENEWALS_WAIT = "renewals_wait"
    QUIET_RECEIVER = "quiet_receiver"
    UNREADABLE_EVENT = "unreadable_event"
    UNATTRIBUTED = "unattributed"
    BROKEN_DIGEST = "broken_digest"
    UNDELIVERED = "undelivered"
    REQUIREMENT_DROPPED = "requirement_dropped"
    NO_LONGER_LATE = "no_longer_late"
    OVERDUE = "overdue"
    EXPIRED = "expired"
    UNTRAINED = "untrained"


_KINDS_ABOUT_THE_PAST = (
    ConcernKind.LOST_STATE,
    ConcernKind.UNREADABLE_EVENT,
    ConcernKind.UNATTRIBUTED,
)


class ConcernProblem(LastingProblem):
    """The base class of concerns, which are risks that stop nothing but that a human should know.

    A concern may leave someone untrained, or leave a leaver's account open.
    """

    type = ItemType.CONCERN

    @property
    @abstractmethod
    def kind(self) -> ConcernKind:
        """Returns the name of this kind of concern, for JSON output and `acknowledge`."""

    @property
    def is_about_the_past(self) -> bool:
        return self.happened_once or self.kind in _KINDS_ABOUT_THE_PAST

    @property
    def stake(self) -> tuple[str, ...] | None:
        return ()


@dataclass(frozen=True, kw_only=True)
class PersonConcern(ConcernProblem):
    """The base class of the concerns (risks that stop nothing) that are about one person."""

    who: Who
    has_manual_step: bool = False
    """Whether a manual step waits for the same person, which `roster-sync done` would also end."""

    @property
    def about(self) -> Who:
        return self.who


@dataclass(frozen=True, kw_only=True)
class WordedConcern(ConcernProblem):
    """A risk that release 0.2.0 reported and stored as finished text, without the data behind it.

    It is loaded from an old state or plan, and is used until a run finds the same problem again.
    """

    stored_kind: ConcernKind
    stored_subject: str
    stored_stake: tuple[str, ...]
    who: Who
    message: str
    fix: str
    once: bool

    @property
    def kind(self) -> ConcernKind:
        return self.stored_kind

    @property
    def about(self) -> Who:
        return self.who

    @property
    def subject(self) -> str:
        return self.stored_subject

    @property
    def stake(self) -> tuple[str, ...] | None:
        # For this kind, the stored stake was a sentence, which can't be compared with facts.
        if self.kind is ConcernKind.DOUBTFUL_DATES and not self.once:
            return None
        return self.stored_stake

    @property
    def happened_once(self) -> bool:
        return self.once
