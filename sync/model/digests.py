"""What one recipient's digest has to say, as facts that are not yet put into words."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from sync.model.accounts import Content
from sync.model.open_items import ItemKey
from sync.model.problems.concerns.concern import ConcernKind
from sync.model.problems.problem import LastingProblem, Who
from sync.model.routes import Recipient, Route, Topic


@dataclass(frozen=True, slots=True, kw_only=True)
class LateCourse:
    """A course or learning path that someone is late with."""

    content: Content
    kind: ConcernKind
    """The way in which they are late: overdue, expired, or untrained after a month at work."""
    day: date
    """The day on which the content was due, expired, or began to be lacking."""
    days_late: int


@dataclass(frozen=True, slots=True, kw_only=True)
class CourseDueSoon:
    """A course or learning path that someone has to take, or take again, within two weeks."""

    content: Content
    due: date


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """All that a digest says about one person. The lists that don't apply are empty."""

    who: Who
    job: str
    """The person's position and locations, by which a reader can tell namesakes apart."""
    is_the_reader: bool = False
    """Whether this person is the digest's own recipient."""
    lacks_account: bool = False
    late: tuple[LateCourse, ...] = ()
    """The courses that the person is late with, starting with the longest overdue."""
    due_soon: tuple[CourseDueSoon, ...] = ()
    """The courses that fall due soon, the soonest first."""
    faults: tuple[LastingProblem, ...] = ()
    """The problems that are caused by something wrong in the person's HR record."""
    also_told: tuple[str, ...] = ()
    """The other addresses that are told of this person. Only a digest with `late_by` has them."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Freshness:
    """How up to date the completions are that the job knows of."""

    arrive_by_themselves: bool
    """Whether the platform reports each completion. If not, someone imports them now and then."""
    latest: date | None
    """The day of the latest completion that is known."""
    in_doubt: bool
    """Whether completions may be missing, so that nobody should be called late."""


@dataclass(frozen=True, slots=True, kw_only=True)
class DigestContents:
    """The facts for one mail to one recipient."""

    recipient: Recipient
    about: Topic
    day: date
    every: timedelta
    late_by: timedelta
    """How late someone has to be for this digest to list them."""
    entries: tuple[Entry, ...]
    """The people about whom the reader has something to do, the most urgent first."""
    upcoming: tuple[Entry, ...]
    """The reader's people who have a course that falls due soon, the soonest first."""
    freshness: Freshness
    subjects: frozenset[str]
    """The `subject`, usually an HR id, of each problem in the mail, for the log of deliveries."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Routing:
    """Who is told of each of tonight's problems, and the digests that tell them."""

    routes: Mapping[ItemKey, Route]
    """The route of each problem that some digest is about."""
    digests: tuple[DigestContents, ...]
