"""Runs and changes that failed."""

from dataclasses import dataclass

from sync.model.problems.problem import ItemType, LastingProblem, Who


@dataclass(frozen=True, kw_only=True)
class RunFailed(LastingProblem):
    """A whole run ended early."""

    type = ItemType.FAILURE
    kind = "run"

    error: str
    """The text of the error that ended the run."""


@dataclass(frozen=True, kw_only=True)
class ChangeFailed(LastingProblem):
    """The platform refused one person's change, or never confirmed it."""

    type = ItemType.FAILURE
    kind = "change"

    who: Who
    error: str
    """The text of the last request's error, with the platform's own words."""

    @property
    def about(self) -> Who:
        return self.who
