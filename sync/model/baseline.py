"""What the last accepted run knew, which tonight's roster and config are judged against."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sync.model.cycle import Cycle

Equivalents = tuple[tuple[str, ...], ...]
"""Groups of content ids, in which a completion of any counts for all."""


# Tuples, since everyone's is hashed and compared on every night.
class Required(NamedTuple):
    content: str
    """Its id."""
    since: date
    due_days: int | None = None
    cycles: tuple[Cycle, ...] = ()
    """One for each rule that renews it."""
    due_by: date | None = None
    """From their start date."""


class PersonBaseline(NamedTuple):
    filled: tuple[str, ...] = ()
    """The headers under which they had a value."""
    rules: tuple[str, ...] = ()
    """The names of the assignment rules that applied to them."""
    required: tuple[Required, ...] = ()
    working: bool = False
    """They should have an account."""
    left: date | None = None
    """The day from which a run took them for a leaver."""
    end: date | None = None
    """Their end date, if only that makes them a leaver."""
    left_on_time: bool = False
    """They were here until that date, so a status that lags behind it is no contradiction."""
    dropped: date | None = None
    """The day on which a run closed their account for absence, with no human's review."""
    rosters: tuple[str, ...] = ()
    """Those of `rosters` on which they had not left."""
    merged: tuple[tuple[str, str], ...] = ()
    """The other ids that have been theirs on other rosters, each with the email that it had."""
    jobs: int = 0
    """How many rows the joined files had for them."""


NO_BASELINE = PersonBaseline()


@dataclass(frozen=True, slots=True)
class RuleBaseline:
    name: str
    content: tuple[str, ...]
    when: Mapping[str, tuple[str, ...]]
    unless: Mapping[str, tuple[str, ...]]
    cycle: Cycle | None
    counts_starts_from: date | None = None
    """The day from which it has had `due_before_start`."""


@dataclass(frozen=True, slots=True)
class Baseline:
    day: date
    rules: tuple[RuleBaseline, ...]
    rows_without_id: int
    receiver_since: date | None
    """Since when the config has had a receiver."""
    equivalents: Equivalents = ()
