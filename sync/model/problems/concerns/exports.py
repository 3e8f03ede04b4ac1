"""Concerns about an export that is unlike the earlier exports of its site."""

from dataclasses import dataclass
from datetime import date

from sync.model.baseline import Loss
from sync.model.problems.concerns.concern import SEVERAL, ConcernKind, ConcernProblem
from sync.model.problems.problem import Who


@dataclass(frozen=True, kw_only=True)
class UnusualLoss(ConcernProblem):
    """One night's export changes the employment of far more people than is usual for this site."""

    kind = ConcernKind.UNUSUAL_LOSS
    happened_once = True

    loss: Loss
    day: date
    people: tuple[Who, ...]

    @property
    def subject(self) -> str:
        # Each loss is a concern of its own, so that a second one does not end the first.
        return f"{self.loss} {self.day} {self.people[0].id}"

    @property
    def stake(self) -> tuple[str, ...]:
        return tuple(who.id for who in self.people)

    @property
    def can_wait(self) -> bool:
        # Now and then HR deletes a record on purpose, such as that of a hire who never came.
        return self.loss is Loss.VANISHED and len(self.people) < SEVERAL


@dataclass(frozen=True, kw_only=True)
class ExportFrozen(ConcernProblem):
    """A file that used to change on most nights has stopped changing."""

    kind = ConcernKind.FROZEN_EXPORT

    place: str
    """The file's place in the config."""
    file: str
    changed_on: date

    @property
    def subject(self) -> str:
        return self.place

    @property
    def stake(self) -> tuple[str, ...]:
        return (str(self.changed_on),)


@dataclass(frozen=True, kw_only=True)
class ExportUndated(ConcernProblem):
    """A file's server gives no date, so `max_age` goes by when the file's rows last changed."""

    kind = ConcernKind.UNDATED_EXPORT
    happened_once = True

    place: str
    """The file's place in the config."""
    address: str
    setting: str
    """The config key that sets this file's limit, such as `roster.max_age`."""

    @property
    def subject(self) -> str:
        return self.place
