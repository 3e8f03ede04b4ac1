"""How the sandbox behaves where a vendor's document is silent, and how it can fail."""

from dataclasses import dataclass
from enum import StrEnum


class Fault(StrEnum):
    ERROR_BEFORE = "500-before"
    ERROR_AFTER = "500-after"
    DROP_AFTER = "drop-after"
    HANG_BEFORE = "hang-before"
    HANG_AFTER = "hang-after"
    HTML_502 = "html-502"
    NOT_JSON = "not-json"
    THROTTLE = "429"
    THROTTLE_DATE = "429-date"
    THROTTLE_BARE = "429-bare"
    REVOKE = "revoke-tokens"


class RetryAfter(StrEnum):
    SECONDS = "seconds"
    DATE = "date"
    MISSING = "missing"


class Duplicates(StrEnum):
    """What an ignored duplicate is answered with."""

    STALE = "stale"
    EMPTY = "empty"


class Variant(StrEnum):
    """What Academy's document allows, and the sandbox doesn't do unless it is asked to."""

    LOWER_CASE = "lower-case"
    CUT_SHORT = "cut-short"
    NO_ACCENTS = "no-accents"
    HEX_IDS = "hex-ids"
    FORMS = "forms"
    FORM_LOGIN = "form-login"
    PUT_MERGES = "put-merges"
    PUT_KEEPS_STATUS = "put-keeps-status"
    EXISTS_SKIPS_INACTIVE = "exists-skips-inactive"
    SHARED_EMAILS = "shared-emails"


@dataclass
class Conditions:
    """Can be changed while the sandbox is serving."""

    rate_limit: int | None = None
    """Requests in any one second."""
    latency: float = 0
    pause: int = 1
    """What Retry-After asks for, in seconds."""
    retry_after: RetryAfter = RetryAfter.SECONDS
    fault_rate: float = 0
    faults: tuple[Fault, ...] = tuple(Fault)
    seed: int = 0
    token_life: float = 900
    refresh_works: bool = True
    duplicate_window: float = 30
    duplicates: Duplicates = Duplicates.STALE
    refusals_open_window: bool = True
    variants: frozenset[Variant] = frozenset()
