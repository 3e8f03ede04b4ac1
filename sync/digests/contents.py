"""Gathering the facts for each recipient's digest: their people, with the most urgent first."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sync.config import Digest
from sync.digests.address_book import AddressBook
from sync.model import (
    SOON_DAYS,
    CourseDueSoon,
    DigestContents,
    Entry,
    Freshness,
    Held,
    LastingProblem,
    LateCourse,
    OpenItem,
    Person,
    Progress,
    Recipient,
    Route,
    Topic,
)
from sync.model.problems.concerns.lateness import Late, Untrained
from sync.outcomes.learners import learner_of
from sync.outcomes.training import quiet_since
from sync.planning.snapshot import Snapshot
from sync.planning.spells import MOST_DAYS_UNTRAINED
from sync.training.assessment import Assessment, assess


@dataclass(frozen=True, slots=True, kw_only=True)
class Listed:
    """A problem that a recipient's mail lists, with its person and everyone who is told of it."""

    item: OpenItem
    person: Person
    route: Route


def contents_of(
    listed: Mapping[Recipient, Sequence[Listed]],
    digests: Mapping[str, Digest],
    snapshot: Snapshot,
    book: AddressBook,
) -> Iterator[DigestContents]:
    """Yields the facts for one mail to each recipient in `listed`, which has their problems.

    `digests` has the config's digests by name.
    """
    if not listed:
        return
    freshness = _freshness(snapshot)
    teams = _teams(listed, digests, snapshot, book)
    for recipient in sorted(listed):
        digest = digests[recipient.digest]
        by_person = defaultdict(list)
        for each in listed[recipient]:
            by_person[each.person.id or each.item.subject].append(each)
        entries = [_entry(group, digest, recipient, snapshot, book) for group in by_person.values()]
        upcoming = [
            replace(_about(person, recipient, snapshot, book), due_soon=due_soon)
            for person in teams.get(recipient, ())
            if (due_soon := _due_soon(person, snapshot))
        ]
        yield DigestContents(
            recipient=recipient,
            about=digest.about,
            day=snapshot.today,
            every=digest.every,
            late_by=digest.late_by,
            entries=tuple(sorted(entries, key=_urgency)),
            upcoming=tuple(sorted(upcoming, key=lambda it: (it.due_soon[0].due, it.who.name))),
            freshness=freshness,
            subjects=frozenset(each.item.subject for each in listed[recipient]),
        )


def days_late(problem: LastingProblem, today: date) -> int:
    """Returns by how many days a person is late with training, or 0 for any other problem."""
    return max((course.days_late for course in _late_courses(problem, today)), default=0)


def _late_courses(problem: LastingProblem, today: date) -> Iterator[LateCourse]:
    """Yields each course that a problem says someone is late with. Other problems yield none."""
    if isinstance(problem, Late):
        allowed = MOST_DAYS_UNTRAINED if isinstance(problem, Untrained) else 0
        for each in problem.late:
            days = max(1, (today - each.day).days - allowed)
            yield LateCourse(content=each.content, kind=problem.kind, day=each.day, days_late=days)


def _entry(
    group: Sequence[Listed],
    digest: Digest,
    recipient: Recipient,
    snapshot: Snapshot,
    book: AddressBook,
) -> Entry:
    """Returns what one recipient's mail says about one person, whose problems are in `group`."""
    entry = _about(group[0].person, recipient, snapshot, book)
    problems = [each.item.problem for each in group]
    if digest.about is Topic.ROSTER:
        holds = [problem for problem in problems if isinstance(problem, Held)]
        lacks_account = any(held.consequences.has_no_account for held in holds)
        return replace(entry, faults=tuple(problems), lacks_account=lacks_account)
    late = [course for problem in problems for course in _late_courses(problem, snapshot.today)]
    entry = replace(entry, late=tuple(sorted(late, key=lambda course: -course.days_late)))
    if digest.late_by:
        others = {other.address for each in group for other in each.route.recipients}
        entry = replace(entry, also_told=tuple(sorted(others - {recipient.address})))
    return entry


def _about(person: Person, recipient: Recipient, snapshot: Snapshot, book: AddressBook) -> Entry:
    """Returns an entry that says who a person is, and as yet nothing about their problems."""
    profile = person.profile
    locations = [snapshot.rules.locations.get(id, id) for id in profile.locations]
    is_held = bool(person.problems) or person.id in snapshot.stored.held_ids
    return Entry(
        who=person.who,
        job=", ".join(filter(None, [profile.position, *locations])),
        is_the_reader=book.is_own(recipient.address, person),
        lacks_account=is_held and not snapshot.people.is_open(person.id),
    )


def _urgency(entry: Entry) -> tuple[int, bool, str]:
    """Returns a sort key that puts the longest overdue first, and then those without accounts."""
    worst = entry.late[0].days_late if entry.late else 0
    return -worst, not entry.lacks_account, entry.who.name


def _teams(
    recipients: Collection[Recipient],
    digests: Mapping[str, Digest],
    snapshot: Snapshot,
    book: AddressBook,
) -> dict[Recipient, list[Person]]:
    """Returns all the active people of each recipient who is to hear of what falls due soon.

    A digest with `late_by` is for following up the worst cases, so its recipients are left out.
    """
    teams = defaultdict(list)
    for name in {recipient.digest for recipient in recipients}:
        digest = digests[name]
        if digest.about is not Topic.TRAINING or digest.late_by:
            continue
        for person in snapshot.people.selected_active:
            for found in book.recipients(digest, person):
                if isinstance(found, Recipient) and found in recipients:
                    teams[found].append(person)
    return teams


def _due_soon(person: Person, snapshot: Snapshot) -> tuple[CourseDueSoon, ...]:
    """Returns the courses that a person can take now, and that fall due within two weeks."""
    today = snapshot.today
    learner = learner_of(person, snapshot.people, snapshot.baselines, held=bool(person.problems))
    assessment = assess(learner, snapshot.training, today)
    if not isinstance(assessment, Assessment):
        return ()
    courses = [
        CourseDueSoon(
            content=snapshot.rules.assignments.content_of(required.content), due=stage.due
        )
        for required, stage in assessment.stages
        if stage.progress is Progress.PENDING or stage.renewing
        if stage.due and 0 <= (stage.due - today).days <= SOON_DAYS
    ]
    return tuple(sorted(courses, key=lambda course: course.due))


def _freshness(snapshot: Snapshot) -> Freshness:
    """Returns how up to date the completions are, and whether some may be missing."""
    has_receiver = snapshot.rules.has_receiver
    now = snapshot.origin.made_at
    moments = (max(each.values()) for each in snapshot.training.completions.values() if each)
    latest = max(moments, default=None)
    is_quiet = has_receiver and quiet_since(snapshot.stored, now) is not None
    return Freshness(
        arrive_by_themselves=has_receiver,
        latest=min(snapshot.training.day_of(latest), snapshot.today) if latest else None,
        in_doubt=is_quiet or bool(snapshot.evidence.completions_in_doubt),
    )
