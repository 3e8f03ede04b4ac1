"""The ways in which a plan can trip a guard, which stops the whole run."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date

from sync.model.problems.problem import Problem, Who


@dataclass(frozen=True, kw_only=True)
class GuardProblem(Problem, ABC):
    """A plan exceeds one of the limits that protect against a bad export or config."""

    count: int
    """How many people or accounts were counted against the limit."""
    limit: str
    """The limit as the config would have it, such as `10%` or `25`."""

    @property
    @abstractmethod
    def guard(self) -> str:
        """Returns the name of the safety limit that is exceeded, such as `max_deactivations`."""


@dataclass(frozen=True, kw_only=True)
class TooManyChanges(GuardProblem):
    """A plan has more changes of one sort than a key of the config's `guards` allows."""

    key: str
    """The key under `guards`, such as `max_deactivations`."""
    active_accounts: int
    """The number of open accounts that a percentage is taken of."""
    roster: str = ""
    """The name of the one roster that was counted. It is blank if everyone was."""
    edited_rules: tuple[str, ...] = ()
    """The names of the assignment rules that differ from those of the last accepted run."""

    @property
    def guard(self) -> str:
        return self.key


@dataclass(frozen=True, kw_only=True)
class ColumnEmptied(GuardProblem):
    """A column is blank for most of the people who had a value in it at the last run."""

    guard = "emptied_column"

    header: str
    had_a_value: int


@dataclass(frozen=True, kw_only=True)
class AccountsVanished(GuardProblem):
    """The platform no longer has many of the accounts that the state knows."""

    guard = "vanished"


@dataclass(frozen=True, kw_only=True)
class OlderExport(GuardProblem):
    """A roster's files undo the changes that were accepted since some day, as older ones would."""

    guard = "older_export"

    roster: str
    """The roster's name. It is blank unless the config has `rosters`."""
    files: tuple[str, ...]
    day: date
    """The day of the accepted export that tonight's is most like."""
    reopened: tuple[Who, ...]
    """The leavers who are back on the roster."""
    dropped: tuple[Who, ...]
    """The new hires who have no row any more."""
    reverted: tuple[Who, ...]
    """The other people whose rows are as they were before."""
