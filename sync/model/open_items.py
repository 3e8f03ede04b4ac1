"""A problem as the state keeps it from night to night."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from sync.model.decisions import Decision
from sync.model.problems.problem import ItemType, LastingProblem
from sync.model.routes import Route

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
    """The last day on which the problem was put into a notification."""
    taken_by: tuple[str, ...] | None = None
    """The keys of the channels that accepted that notification. `None` stands for all of them."""
    route: Route | None = None
    """Whom the digests tell of the problem. It is `None` if no digest can take the problem over."""
    acknowledged: tuple[int, ...] = ()
    """The numbers of the decisions in force by which a human has said that they know of this."""

    @property
    def needs_administrator(self) -> bool:
        """Whether the administrator is told of the problem, in messages and by exit codes."""
        return not (self.acknowledged or self.is_delegated)

    @property
    def is_delegated(self) -> bool:
        """Whether a digest has told someone who can act on this, or will at its next turn."""
        return self.route is not None and bool(self.route.recipients)

    @property
    def was_notified(self) -> bool:
        """Whether any of the administrator's channels has accepted a notification of this."""
        return self.notified is not None and self.taken_by != ()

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

    def taken(self, channel: str) -> OpenItem:
        """Returns the item, marked as accepted by the channel that has this key."""
        return replace(self, taken_by=(*(self.taken_by or ()), channel))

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
