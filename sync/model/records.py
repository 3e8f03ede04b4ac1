"""The values for the past: how things stood for a person over the years, and their whole record."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from sync.model.accounts import Content
from sync.model.baseline import Required
from sync.model.decisions import Decision, Identity
from sync.model.training import PastAccount, Progress, Trainee


class Presence(StrEnum):
    """What the state's history says about whether a person was at work."""

    WORKING = "working"
    WITHOUT_ACCOUNT = "without_account"
    """The person was working, and had no open account that was surely theirs."""
    HELD = "held"
    """The account was open, and a hold left it unclear whether the person was working."""
    AWAY = "away"
    """The account was open, and the person was on leave, yet to start or gone."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Period:
    """A stretch of days through which the state's history of one account or worker is the same."""

    first_day: date
    last_day: date
    past: PastAccount
    """How things stood. Its `account` is blank for someone who was working without one."""
    has_left: bool = False
    """Whether HR has since given an end date that is before these days."""

    @property
    def identity(self) -> Identity:
        return Identity.of(self.past.profile.external_id, self.past.profile, self.past.account)

    @property
    def presence(self) -> Presence:
        if not self.past.account:
            return Presence.WITHOUT_ACCOUNT
        if self.has_left:
            return Presence.AWAY
        if self.past.working:
            return Presence.WORKING
        return Presence.HELD if self.past.held else Presence.AWAY


@dataclass(frozen=True, slots=True, kw_only=True)
class Work:
    """A stretch of days on which a person had one HR id, job and place."""

    first_day: date
    last_day: date
    presence: Presence
    id: str
    position: str
    locations: tuple[str, ...]
    """The names of the locations."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PastRequirement:
    """A stretch of days on which a person had to take some content, on the same terms."""

    first_day: date
    last_day: date
    content: Content
    terms: Required
    why: str
    """The rule that required it, in words. It is blank if the state doesn't show one."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Lateness:
    """A stretch of days on which a person's training in some content was overdue or expired."""

    first_day: date
    last_day: date
    content: Content
    progress: Progress
    due: date | None
    """The deadline that had passed, or the day of the expiry."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PastReset:
    """A re-enrolment that wiped a person's progress in some content."""

    day: date
    content: Content
    why: str


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredCompletion:
    """A completion as the state has it, with where it came from."""

    content: str
    """The content's id or, if no catalog has had its SKU, the SKU."""
    at: float
    """When the content was completed, as a Unix timestamp."""
    received_at: float
    live: bool
    """Whether the platform reported it. If not, it was imported from a file."""
    file: str
    """The name of the imported file. It is blank if an earlier release did the import."""
    operator: str
    """Who imported the file, as `user@host`, if the file is known."""
    account: str
    """The id of the account that it counts for. It is blank if there is none."""
    person: Identity
    """Whom it was matched to on the roster or, failing that, whom it names itself."""
    is_matched: bool
    """Whether it has been matched to an account or to someone on the roster."""
    withdrawn_by: int | None
    """The number of the decision by which the completion counts for nothing, if there is one."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PastCompletion:
    """A completion as a person's record shows it."""

    day: date
    content: Content
    received: date
    stored: StoredCompletion


@dataclass(frozen=True, slots=True, kw_only=True)
class PersonRecord:
    """Everything that the `record` command shows about one person. Each list is oldest first."""

    made_at: datetime
    rehearsal: bool
    known_since: date | None
    """The first day of which the state knows who worked."""
    last_run: date | None
    """The day of the last run, after which nothing is known to have changed."""
    person: Identity
    """The person as they were last known."""
    known_as: tuple[Identity, ...]
    """Every identity that the person has had."""
    standing: Trainee | None
    """The person's training on their last day at work, which may be today, if they were counted."""
    work: tuple[Work, ...]
    requirements: tuple[PastRequirement, ...]
    completions: tuple[PastCompletion, ...]
    resets: tuple[PastReset, ...]
    lateness: tuple[Lateness, ...]
    decisions: tuple[Decision, ...]
    others: tuple[Identity, ...]
    """The other people who have had the HR id or email that was asked for."""

    @property
    def today(self) -> date:
        return self.made_at.date()
