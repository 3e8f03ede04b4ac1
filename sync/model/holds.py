"""Why someone is left exactly as they are until a human has looked."""

from dataclasses import asdict, dataclass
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


@dataclass(frozen=True, slots=True)
class Problem:
    cause: Cause
    message: str
    fix: str

    def hold(self, person: str, name: str, rows: tuple[int, ...], place: str = "") -> "Hold":
        return Hold(person, name, rows, self.cause, self.message, self.fix, place)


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

    def as_document(self) -> dict[str, object]:
        return {name: value for name, value in asdict(self).items() if value or name != "place"}
