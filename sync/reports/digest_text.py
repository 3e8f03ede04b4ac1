"""The sentences of a digest, which is written for someone who has never heard of this program."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from sync.config import Config
from sync.model import ConcernKind, CourseDueSoon, DigestContents, Entry, LateCourse, Topic
from sync.text import counted, listed, long_date, printable
from sync.wording.records import for_hr


@dataclass(frozen=True, kw_only=True)
class Pointers:
    """Where a digest sends its reader, to take a course and to get help."""

    platform: str
    """The name of the site where courses are taken."""
    takes_replies: bool
    """Whether the administrator has given an address for replies."""

    @classmethod
    def of(cls, config: Config) -> "Pointers":
        return cls(platform=config.target.title, takes_replies=config.notify.mail.takes_replies)

    @property
    def get_help(self) -> str:
        """Returns the end of a sentence that tells the reader whom to turn to."""
        if self.takes_replies:
            return "reply to this message"
        return "tell whoever manages the training accounts"


@dataclass(frozen=True)
class Line:
    """A course with how late it is or when it is due, or else a fault in a record."""

    text: str
    when: str = ""

    def __str__(self) -> str:
        return f"{self.text}: {self.when}" if self.when else self.text


@dataclass(frozen=True, kw_only=True)
class Item:
    """What a digest says about one person."""

    name: str
    detail: str
    """What tells the person from a namesake, such as their job."""
    lines: tuple[Line, ...]
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Letter:
    """A whole digest in words, in the order in which it is read."""

    subject: str
    opening: str
    what_to_do: tuple[str, ...]
    items: tuple[Item, ...]
    upcoming: tuple[Item, ...] = ()
    """The people who have a course that falls due in the next two weeks."""
    closing: tuple[str, ...]
    is_urgent: bool = False
    """Whether the items say that someone is late, and so deserve to stand out."""


def letter_of(contents: DigestContents, pointers: Pointers) -> Letter:
    """Returns a digest in words."""
    if contents.about is Topic.ROSTER:
        return _about_records(contents, pointers)
    return _about_training(contents, pointers)


def _about_records(contents: DigestContents, pointers: Pointers) -> Letter:
    """Returns the letter that asks HR to correct some of its records."""
    records = counted(len(contents.entries), "staff record")
    items = tuple(
        Item(
            name=_name(entry),
            detail=", ".join(filter(None, [entry.who.id and f"id {entry.who.id}", entry.job])),
            lines=tuple(Line(printable(for_hr(fault))) for fault in entry.faults),
            note="They can't get a training account until then." if entry.lacks_account else "",
        )
        for entry in contents.entries
    )
    return Letter(
        subject=f"{records} to correct, for safeguarding training",
        opening=f"Please correct {records}, so that nobody misses their required training.",
        what_to_do=(
            "Correct each record in the HR system. There is no need to tell anyone: the "
            "correction is picked up overnight.",
            f"If a record is right as it is, or can't be corrected, {pointers.get_help}.",
        ),
        items=items,
        closing=(
            f"This list is from the HR records as they were on {long_date(contents.day)}.",
            _why_you_get_this(contents.every, "while there is a record to correct"),
        ),
    )


def _about_training(contents: DigestContents, pointers: Pointers) -> Letter:
    """Returns the letter that tells its reader who is late with their training."""
    in_doubt = contents.freshness.in_doubt
    is_own = all(entry.is_the_reader for entry in contents.entries)
    people = counted(len(contents.entries), "person", "people")
    verb = "is" if len(contents.entries) == 1 else "are"
    if in_doubt:
        whose = "your training" if is_own else f"the training of {people}"
        subject = f"Please check {whose}"
        opening = (
            f"We have no record that {'you' if is_own else 'the people below'} finished the "
            "required training listed here. Our records may be behind, so it may well be done."
        )
    elif is_own:
        subject = "Your required training is late"
        opening = "You are late with training that your job requires."
    else:
        how_late = f"{_days(contents.late_by.days)} or more late" if contents.late_by else "late"
        subject = f"{people} {verb} {how_late} with required training"
        opening = f"{people} {verb} {how_late} with training that their work requires."
    items = tuple(
        Item(
            name=_name(entry),
            detail=entry.job,
            lines=tuple(_late(course, contents) for course in entry.late),
            note=_note(entry),
        )
        for entry in contents.entries
    )
    upcoming = tuple(
        Item(
            name=_name(entry),
            detail=entry.job,
            lines=tuple(_due_soon(course, contents.day) for course in entry.due_soon),
        )
        for entry in contents.upcoming
    )
    return Letter(
        subject=subject,
        opening=opening,
        what_to_do=tuple(_what_to_do(contents, pointers, is_own=is_own)),
        items=items,
        upcoming=upcoming,
        closing=(
            _how_current(contents),
            _why_you_get_this(contents.every, "while there is training to follow up"),
        ),
        is_urgent=not in_doubt,
    )


def _what_to_do(contents: DigestContents, pointers: Pointers, *, is_own: bool) -> Iterator[str]:
    """Yields the steps that the reader of a digest about training should take."""
    platform, get_help = pointers.platform, pointers.get_help
    if is_own:
        yield f"Sign in to {platform} with this email address, and finish each course below."
        yield f"If you have finished it already, or can't sign in, {get_help}."
        return
    if contents.freshness.in_doubt:
        yield "Ask each person whether they have finished the course."
        yield f"If they have, {get_help}. If not, ask them to take it in {platform} now."
        return
    if contents.late_by:
        yield (
            "Follow up with each person or their supervisor, so that the course is finished in "
            f"{platform}. Decide whether they should go on working until it is."
        )
    else:
        reminder = " Remind those who are due soon, too." if contents.upcoming else ""
        yield f"Ask each person to sign in to {platform} and finish the course.{reminder}"
    yield (
        "If someone has left, is on leave or is not yours to manage, tell HR. If they have "
        f"finished already or need more time, {get_help}."
    )


def _name(entry: Entry) -> str:
    name = printable(entry.who.name) or "Someone whose name can't be read"
    return f"{name} (you)" if entry.is_the_reader else name


def _note(entry: Entry) -> str:
    """Returns what else the reader has to know about a late person, or a blank."""
    notes = []
    if entry.lacks_account and entry.is_the_reader:
        notes.append("You have no training account yet. Ask HR to check your record first.")
    elif entry.lacks_account:
        notes.append("They can't take it yet, as they have no account. Ask HR about their record.")
    if entry.also_told:
        notes.append(f"Also told: {listed(entry.also_told)}.")
    return " ".join(notes)


def _late(course: LateCourse, contents: DigestContents) -> Line:
    """Returns a line that names a course and says how late it is, or only when it was due."""
    day = _day(course.day, contents.day)
    how_late = f"{_days(course.days_late)} late"
    if course.kind is ConcernKind.EXPIRED:
        when = f"renewal due {day}"
    elif course.kind is ConcernKind.UNTRAINED:
        when = f"required since {day}"
        how_late = f"not taken in {_days((contents.day - course.day).days)}"
    else:
        when = f"due {day}"
    if not contents.freshness.in_doubt:
        when = f"{how_late} ({when})"
    return Line(printable(course.content.name), when)


def _due_soon(course: CourseDueSoon, today: date) -> Line:
    return Line(printable(course.content.name), f"due {_day(course.due, today)}")


def _day(day: date, today: date) -> str:
    """Returns a date without its year if that is this year, so that a line fits on a phone."""
    return long_date(day).removesuffix(f" {today.year}")


def _how_current(contents: DigestContents) -> str:
    """Returns a sentence or two on how up to date the completions behind the list are."""
    freshness = contents.freshness
    made = f"This list was made on {long_date(contents.day)}."
    latest = "No completed course is on record yet, for anyone."
    if freshness.latest:
        day = long_date(freshness.latest)
        latest = f"The newest completed course on record, of anyone, is from {day}."
    if freshness.in_doubt:
        return f"{made} {latest} Some completed courses may not have reached our records."
    if freshness.arrive_by_themselves:
        return f"{made} It counts every course finished by then. {latest}"
    return f"{made} {latest} Records are entered by hand, so a later one may be missing."


def _why_you_get_this(every: timedelta, condition: str) -> str:
    interval = {1: "day", 7: "week"}.get(every.days) or _days(every.days)
    return f"This message is automatic. It comes at most once every {interval}, {condition}."


def _days(count: int) -> str:
    return counted(count, "day")
