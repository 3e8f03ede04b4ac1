"""Who is told of a problem by a digest, and what each receiver of messages has been sent."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from sync.model.problems.problem import Who

DAYS_TO_DELIVER = 2
"""Once a digest is undelivered for this many days, its recipient no longer counts as told."""


class Topic(StrEnum):
    """What a digest, which is a regular mail to a supervisor or to HR, can be about."""

    TRAINING = "training"
    """The people who are late with their training."""
    ROSTER = "roster"
    """The faults that HR can fix in its own records."""


@dataclass(frozen=True, slots=True, order=True)
class Recipient:
    """One email address that one of the config's digests is sent to."""

    digest: str
    """The digest's name."""
    address: str


class Hindrance(StrEnum):
    """The reasons for which a digest can fail to tell anyone of a person's problem."""

    BLANK = "blank"
    """A cell that the digest's `to` is made from is blank."""
    UNKNOWN = "unknown"
    """The cell is not the email address or the HR id of anyone on a roster."""
    LEFT = "left"
    """The person to be told has left."""
    AWAY = "away"
    """The person to be told is on leave, or has not started."""
    STATUS_UNCLEAR = "status_unclear"
    """The status of the person to be told can't be read, so they may have left."""
    NO_ADDRESS = "no_address"
    """The cell has the HR id of someone who has no usable email address."""
    THEMSELF = "themself"
    """The person to be told is the one who is late."""
    UNDELIVERED = "undelivered"
    """The mail to the person to be told has not been accepted for days."""
    NO_MAIL = "no_mail"
    """The config has no mail server to send digests through."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Unreached:
    """The fact that one digest tells nobody of a person's problem, with the reason."""

    digest: str
    """The digest's name."""
    hindrance: Hindrance
    text: str = ""
    """The address or the cell's text that led nowhere or, for a blank cell, its column's header."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """Who other than the administrator is told of a problem, by the roster of one day."""

    day: date
    recipients: tuple[Recipient, ...] = ()
    """Those whom a digest tells of the problem. If there are none, the administrator is told."""
    unreached: tuple[Unreached, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Coverage:
    """For how many of the active people one digest has someone to tell."""

    digest: str
    """The digest's name."""
    people: int
    """How many active people meet the digest's `where`."""
    recipients: int
    missed: tuple[tuple[Who, Unreached], ...]
    """Each of those people who has no usable recipient, with the reason."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """What the state knows of the digests that were sent to one recipient."""

    sent_on: date | None = None
    """The day on which the mail server last accepted one."""
    named: frozenset[str] = frozenset()
    """The subject, which is usually an HR id, of each problem that this last mail listed."""
    due_since: date | None = None
    """The day since which another mail has been due, and has not been accepted."""
    refusal: str = ""
    """The mail server's words when it last refused the mail that is due."""

    def is_turn(self, today: date, every: timedelta) -> bool:
        """Whether the recipient may get a mail today, as none went to them within `every`."""
        return has_passed(every, since=self.sent_on, today=today)

    def keeps_failing(self, today: date) -> bool:
        """Whether a mail has been due for so long that the recipient can't be counted as told."""
        return self.due_since is not None and (today - self.due_since).days >= DAYS_TO_DELIVER


Deliveries = Mapping[Recipient, Delivery]
NO_DELIVERY = Delivery()
"""What is known of a recipient to whom nothing has ever been sent."""


def has_passed(interval: timedelta, *, since: date | None, today: date) -> bool:
    """Whether `interval` has passed since a message was last sent. It has if none ever was."""
    # A wrong clock may have dated the last message in the future.
    return since is None or abs(today - since) >= interval
