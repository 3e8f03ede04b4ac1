"""Concerns about renewals that are due, and that give the learner nothing to take."""

from dataclasses import dataclass

from sync.model.accounts import Content
from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem
from sync.model.problems.problem import Who

DAYS_TO_WAIT = 7
"""How many days renewals wait at most, if it is only suspected that completions are missing."""


@dataclass(frozen=True, kw_only=True)
class RenewalsWait(ConcernProblem):
    """People's progress is due to be reset, and is not, because completions may be missing."""

    kind = ConcernKind.RENEWALS_WAIT
    subject = "renewals"

    people: tuple[Who, ...]
    because: tuple[ConcernKind, ...]
    """The kinds of the concerns which show that completions may be missing."""

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)


@dataclass(frozen=True, kw_only=True)
class PathCoursesUnlisted(ConcernProblem):
    """A rule renews a learning path whose courses the config doesn't list, so none is reset."""

    kind = ConcernKind.UNLISTED_PATH

    path: Content

    @property
    def subject(self) -> str:
        return self.path.id
