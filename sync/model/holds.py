"""Why someone is left exactly as they are until a human has looked."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum


class Cause(StrEnum):
    MANUAL_STEP = "manual_step"
    UNREADABLE_ROW = "unreadable_row"
    UNKNOWN_STATUS = "unknown_status"
    UNKNOWN_VALUE = "unknown_value"
    MISSING_VALUE = "missing_value"
    SHARED_ID = "shared_id"
    SHARED_ADDRESS = "shared_address"
    OTHER_CLIENT = "other_client"
    NAME_MISMATCH = "name_mismatch"
    DOUBTFUL_MATCH = "doubtful_match"
    ADDRESS_TAKEN = "address_taken"
    ADDRESS_SWAP = "address_swap"
    CHANGED_BY_HAND = "changed_by_hand"
    CHANGED_SINCE_REVIEW = "changed_since_review"
    CHANGED_SINCE_RUN = "changed_since_run"
    NO_ACCOUNT = "no_account"
    ACCOUNT_MISSING = "account_missing"
    DECLINED = "declined"
    UNANSWERED = "unanswered"
    UNKNOWN_OUTCOME = "unknown_outcome"


@dataclass(frozen=True, slots=True, order=True)
class UnknownValue:
    """A word of HR's that one line of the config would explain."""

    field: str
    text: str
    guess: str = ""
    section: str = "roster"
    """Where the config has its roster."""


@dataclass(frozen=True, slots=True)
class Problem:
    cause: Cause
    message: str
    fix: str
    unknown: tuple[UnknownValue, ...] = ()

    @classmethod
    def of_all(cls, problems: Iterable["Problem"]) -> "Problem":
        """Several as one, so that one round of corrections settles them."""
        ordered = sorted(set(problems), key=lambda it: (list(Cause).index(it.cause), it.message))
        message = " ".join(each.message for each in ordered)
        fix = " ".join(dict.fromkeys(each.fix for each in ordered))
        unknown = {value for each in ordered for value in each.unknown}
        return cls(ordered[0].cause, message, fix, tuple(sorted(unknown)))

    def hold(self, person: str, name: str, rows: tuple[int, ...], place: str = "") -> "Hold":
        return Hold(person, name, rows, self.cause, self.message, self.fix, place, self.unknown)


@dataclass(frozen=True, slots=True)
class Hold:
    person: str
    """The HR id. Blank if the row has none."""
    name: str
    rows: tuple[int, ...]
    cause: Cause
    message: str
    fix: str
    place: str = ""
    """The files and rows, where the config has `rosters`."""
    unknown: tuple[UnknownValue, ...] = field(default=(), compare=False)
    """What the message says, for grouping. A saved plan has it among its findings."""

    def as_document(self) -> dict[str, object]:
        names = "person", "name", "rows", "cause", "message", "fix", *["place"] * bool(self.place)
        return {name: getattr(self, name) for name in names}
