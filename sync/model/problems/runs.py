"""What `roster-sync status` can find wrong with the runs themselves."""

from dataclasses import dataclass

from sync.model.problems.problem import Problem


class RunsProblem(Problem):
    """The base class of the problems that mean that the nightly job may not be doing its work."""


@dataclass(frozen=True, kw_only=True)
class NeverSynced(RunsProblem):
    """The state has no record of any run that synced the whole roster and finished."""


@dataclass(frozen=True, kw_only=True)
class NotSyncedLately(RunsProblem):
    """The last run of the whole roster was too long ago."""

    days: int


@dataclass(frozen=True, kw_only=True)
class LastRunInFuture(RunsProblem):
    """The last run is dated after today, so this machine's clock is wrong or was wrong then."""


@dataclass(frozen=True, kw_only=True)
class RunKilled(RunsProblem):
    """The last run never finished, and is no longer going."""

    run: int
