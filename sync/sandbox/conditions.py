"""The settings for how the sandbox fails, and how it acts where a vendor's document is silent."""

from dataclasses import dataclass
from enum import StrEnum


class Fault(StrEnum):
    """A way in which the sandbox can make a request fail.

    BEFORE and AFTER say whether the failure comes before or after the request is carried out.
    """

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
    """The form that the `Retry-After` header takes in the sandbox's 429s."""

    SECONDS = "seconds"
    DATE = "date"
    MISSING = "missing"


class Duplicates(StrEnum):
    """How the sandbox answers a repeated write that it ignores.

    `STALE` gives the earlier reply again, and `EMPTY` gives a 200 with no body.
    """

    STALE = "stale"
    EMPTY = "empty"


class Variant(StrEnum):
    """A way in which the real Academy platform might behave, since its API document allows it.

    The local imitation of Academy behaves in that way only if the variant is switched on.
    """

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
    """The settings of a platform's local imitation, such as its latency, rate limit and faults.

    They can be changed while the imitation is serving.
    """

    rate_limit: int | None = None
    """The most requests that are accepted in any one second, or None for no limit."""
    latency: float = 0
    """How many seconds the sandbox waits before each reply."""
    pause: int = 1
    """How many seconds a 429's `Retry-After` asks the client to wait."""
    retry_after: RetryAfter = RetryAfter.SECONDS
    fault_rate: float = 0
    """The share of requests, from 0 to 1, that meet a fault drawn from `faults`."""
    faults: tuple[Fault, ...] = tuple(Fault)
    seed: int = 0
    token_life: float = 900
    """How many seconds a token is valid for."""
    refresh_works: bool = True
    duplicate_window: float = 30
    """For how many seconds after a write an identical write is ignored."""
    duplicates: Duplicates = Duplicates.STALE
    refusals_open_window: bool = True
    """Whether a write that was answered with an error also opens a duplicate window."""
    variants: frozenset[Variant] = frozenset()
