"""When training is due again, and where everyone stands with theirs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, timedelta
from functools import cache

from sync.model import (
    Assigned,
    Cause,
    Compliance,
    Feed,
    Link,
    Person,
    Progress,
    Requirement,
    Standing,
    Trainee,
)
from sync.planning.census import Census
from sync.words import counted, listed

QUIET_DAYS = 14
"""Without an event, before the report wonders about the receiver."""

_RANK = {progress: rank for rank, progress in enumerate(Progress)}


def renewals(person: Person, link: Link, census: Census) -> tuple[Assigned, ...]:
    """The content whose latest completion has expired, and has not led to a reset yet."""
    training, account = census.training, link.account.id
    due: dict[object, Assigned] = {}
    for item in person.assigned if training.completions else ():
        completed = training.completed(account, item.content)
        if completed is None or item.renew_days is None:
            continue
        day = _day(completed)
        if (census.today - day).days < item.renew_days:
            continue
        if (training.reset(account, item.content) or 0) > completed:
            continue
        due[item.content] = Assigned(item.content, f"completed on {day}, and due for renewal")
        own_cycle = {each.content for each in person.assigned if each.renew_days is not None}
        for course in census.rules.paths.get(item.content, ()):
            finished = max(completed, training.completed(account, course) or 0)
            # A course that has been reset since is one that they may be partway through.
            if (training.reset(account, course) or 0) <= finished and course not in own_cycle:
                due.setdefault(course, Assigned(course, f"part of {item.content.name}"))
    return tuple(due.values())


def assess(
    census: Census, feed: Feed, holds: Mapping[str, str], now: datetime, roster: str
) -> Compliance:
    """`holds` has the messages of the latest run's holds, by person id."""
    names = census.rules.locations
    named = cache(lambda ids: tuple(sorted(names.get(id, id) for id in ids)))
    active = [
        person
        for person in (*census.selected, *census.strays_shown)
        # Of a row that can't be read, nobody can say that it is a leaver's.
        if person.standing is Standing.ACTIVE or any(row.faults for row in person.rows)
    ]
    trainees = [
        _trainee(person, census, named(_locations(person, census)), holds)
        for person in active
        if person.assigned or person.problem
    ]
    trainees.sort(
        key=lambda each: (
            _RANK[each.progress],
            each.person.profile.last_name.lower(),
            each.person.id,
        )
    )
    unassigned = [person for person in active if not person.assigned and not person.problem]
    return Compliance(
        now, roster, tuple(trainees), feed, tuple(_warnings(feed, unassigned, census, now))
    )


def _locations(person: Person, census: Census) -> frozenset[str]:
    """From the rows, since a profile has no location on a platform that has none."""
    jobs = person.rows if len(person.rows) == 1 else census.jobs_of(person)
    return frozenset(location for job in jobs for location in job.profile.locations)


def _trainee(
    person: Person, census: Census, locations: tuple[str, ...], holds: Mapping[str, str]
) -> Trainee:
    link = census.memory.links.get(person.id)
    held = person.problem.message if person.problem else holds.get(person.id)
    if link is None or not link.account.active or _is_anothers(link, person):
        missing = tuple(Requirement(item.content, Progress.NO_ACCOUNT) for item in person.assigned)
        note = f"Held: {held}" if held else "No run has opened an account for them yet."
        return Trainee(person, Progress.NO_ACCOUNT, missing, locations, note)
    requirements = tuple(_requirement(item, link, census) for item in person.assigned)
    worst = min(
        (each.progress for each in requirements), key=_RANK.__getitem__, default=Progress.PENDING
    )
    return Trainee(person, worst, requirements, locations, f"Held: {held}" if held else "")


def _is_anothers(link: Link, person: Person) -> bool:
    """Whether the id's account, and so its training, may be somebody else's."""
    if person.problem:
        if person.problem.cause is Cause.SHARED_ID:
            return True
        if not person.profile.name:
            return False
    return not (link.vouched or person.profile.has_anything_of(link.account.profile))


def _requirement(item: Assigned, link: Link, census: Census) -> Requirement:
    account, training, today = link.account.id, census.training, census.today
    completed, reset = (
        training.completed(account, item.content),
        training.reset(account, item.content),
    )
    day = None if completed is None else _day(completed)
    if completed is not None and day is not None:
        expires = None if item.renew_days is None else day + timedelta(item.renew_days)
        if expires and expires <= today:
            return Requirement(item.content, Progress.EXPIRED, day, expires)
        if reset is None or reset <= completed:
            return Requirement(item.content, Progress.COMPLETE, day, expires)
    # Joining a group is no enrolment, and has no date but the account's own.
    joined = link.linked_at if census.rules.abilities.groups else None
    start = reset or training.enrolled(account, item.content) or joined
    due = _day(start) + timedelta(item.due_days) if start and item.due_days is not None else None
    return Requirement(
        item.content, Progress.OVERDUE if due and due < today else Progress.PENDING, day, due
    )


def _day(moment: float) -> date:
    return datetime.fromtimestamp(moment, UTC).date()


def _warnings(feed: Feed, unassigned: list[Person], census: Census, now: datetime) -> Iterator[str]:
    if feed.last_event is None:
        yield "No event has ever arrived, so people may have completed more than this shows."
    elif (days := (now - feed.last_event).days) >= QUIET_DAYS:
        yield f"No event has arrived for {days:,} days. Check `events serve` or `import`."
    if feed.unattributed:
        yield f"{counted(feed.unattributed, 'completion')} can't be tied to a managed account."
    if unassigned:
        yield f"Not counted, since no assignment rule matches them: {listed(unassigned, most=5)}."
    if census.ignored:
        yield f"Not counted, being in policy.ignore: {listed(sorted(census.ignored), most=5)}."
