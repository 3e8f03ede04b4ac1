"""A problem as the state keeps it from night to night."""

from dataclasses import dataclass
from datetime import date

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
    acknowledged: bool = False
    """Whether a human has said, with `roster-sync done`, that they know of the problem."""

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
