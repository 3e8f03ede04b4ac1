"""The released classes through which Python callers and JSON output see problems.

Each has a problem's facts together with its wording. `sync.wording.views` makes them. Nothing in
the program decides anything by their sentences.
"""

from dataclasses import dataclass, field, fields
from datetime import date

from sync.model.problems.concerns.concern import ConcernKind, ConcernProblem, WordedConcern
from sync.model.problems.holds.held import Cause, Held, UnknownValue, WordedReason
from sync.model.problems.problem import RowPlace, Who
from sync.model.problems.warnings import WarningProblem


@dataclass(frozen=True, slots=True)
class Hold:
    """A person whose account is left unchanged until a human has looked, with the reason and fix.

    This is the form, with its messages written out, that Python callers and JSON output get.
    """

    person: str
    """The person's HR id. It is blank if their row has none."""
    name: str
    rows: tuple[int, ...]
    cause: Cause
    message: str
    fix: str
    place: str = ""
    """The person's files and rows in words. It is blank unless the config has `rosters`."""
    unknown: tuple[UnknownValue, ...] = field(default=(), compare=False)
    """The words in the roster that the config would have to explain to end the hold."""
    facts: Held | None = field(default=None, compare=False, repr=False)
    """The problem that this hold shows. A plan of an earlier release doesn't have it."""

    @property
    def problem(self) -> Held:
        """Returns the structured data from which this object's message and fix were written.

        A plan saved by an earlier release has no such data, so the result then wraps the text.
        """
        return self.facts or Held(
            who=Who(id=self.person, name=self.name),
            rows=tuple(RowPlace(number) for number in self.rows),
            reasons=(WordedReason(stored_cause=self.cause, message=self.message, fix=self.fix),),
        )

    def as_document(self) -> dict[str, object]:
        """Returns the fields of this object that JSON output shows, as a dict."""
        document: dict[str, object] = {
            "person": self.person,
            "name": self.name,
            "rows": self.rows,
            "cause": self.cause,
            "message": self.message,
            "fix": self.fix,
        }
        if self.place:
            document["place"] = self.place
        return document


@dataclass(frozen=True, slots=True)
class Concern:
    """Something that may leave someone untrained or a leaver's account open, in words."""

    kind: ConcernKind
    subject: str
    """The HR id, rule, location or whatever else tells this concern from others of its kind."""
    message: str
    fix: str
    person: str = ""
    """The HR id of the person whom the concern is about. It is blank if it is about several."""
    name: str = ""
    stake: tuple[str, ...] = ()
    """What the concern affects, such as courses. It is announced again if this list grows."""
    since: date | None = None
    """The day on which the concern began. Every concern in a plan or a report has this day."""
    until: date | None = None
    """The last day on which a concern about a one-off event is shown."""
    facts: ConcernProblem | None = field(default=None, compare=False, repr=False)
    """The problem that this concern shows. A plan of an earlier release doesn't have it."""

    @property
    def problem(self) -> ConcernProblem:
        """Returns the structured data from which this object's message and fix were written.

        A plan saved by an earlier release has no such data, so the result then wraps the text.
        """
        return self.facts or WordedConcern(
            stored_kind=self.kind,
            stored_subject=self.subject,
            stored_stake=self.stake,
            who=Who(id=self.person, name=self.name),
            message=self.message,
            fix=self.fix,
            once=self.until is not None,
        )

    def as_document(self) -> dict[str, object]:
        """Returns the fields of this object that JSON output shows, as a dict."""
        names = [each.name for each in fields(self) if each.name != "facts"]
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True, slots=True)
class Alarm:
    """A safety limit that a plan exceeds, with the figures and the message that explain it."""

    guard: str
    count: int
    limit: str
    message: str


class WarningText(str):
    """A warning's text, which also carries the data that it was written from, as `facts`.

    It is a string because `Plan.warnings` is public, and callers expect a tuple of strings.
    """

    facts: WarningProblem

    @classmethod
    def of(cls, sentence: str, facts: WarningProblem) -> "WarningText":
        warning = cls(sentence)
        warning.facts = facts
        return warning
