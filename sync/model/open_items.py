"""A problem as the state keeps it from night to night."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from sync.model.decisions import Decision
from sync.model.problems.problem import ItemType, LastingProblem

ItemKey = tuple[str, str, str]
"""An open item's type, kind and subject, which together identify it from night to night."""


@dataclass(frozen=True, kw_only=True)
class OpenItem:
    """A problem that the state keeps until it ends, with its age and whether it has been reported.

    The problem is a hold (a person whom runs leave unchanged until a human has looked), a concern
    (a risk that stops nothing, such as overdue training) or a failure.
    """

    problem: LastingProblem
    subject: str
    """What tells this item from others of its kind. It is usually the problem's own subject."""
    since: date
    """The day on which a run first found the problem."""
    until: date | None = None
    """The last day on which a problem that happened once is shown."""
    logged: bool = False
    """Whether the problem has been announced on stderr."""
    notified: date | None = None
    """The last day on which a notification named the problem."""
    acknowledged: tuple[int, ...] = ()
    """The numbers of the decisions in force by which a human has said that they know of this."""

    @property
    def needs_administrator(self) -> bool:
        """Whether the problem makes `status` red and, if it is a hold, makes a run exit 1."""
        return not self.acknowledged

    @property
    def type(self) -> ItemType:
        return self.problem.type

    @property
    def kind(self) -> str:
        return self.problem.kind

    @property
    def person(self) -> str:
        """Returns the HR id of the one person whom the problem is about, or else a blank."""
        return self.problem.about.id

    @property
    def key(self) -> ItemKey:
        return self.type, self.kind, self.subject

    def on(self, today: date, decisions: Mapping[int, Decision]) -> OpenItem:
        """Returns the item without the acknowledgements that have ended or been cancelled.

        If that leaves it none, the item is to be announced again. An acknowledgement of something
        in the past never ends by itself. `decisions` has every decision by its number.
        """
        if not self.acknowledged:
            return self
        covering = [decisions[number] for number in self.acknowledged]
        covering = [decision for decision in covering if not decision.cancelled]
        if not self.problem.is_about_the_past:
            covering = [decision for decision in covering if not decision.has_run_out(today)]
        if covering:
            return replace(self, acknowledged=tuple(decision.number for decision in covering))
        return replace(self, acknowledged=(), logged=False, notified=None)
