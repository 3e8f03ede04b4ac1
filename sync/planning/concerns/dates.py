"""Statuses and dates that contradict each other, or can't be right."""

from collections.abc import Iterator
from datetime import date

from sync.model import Concern, ConcernKind, Person, Row, Standing, Status
from sync.planning.concerns.wording import about, for_a_week
from sync.planning.snapshot import Snapshot

MONTH, YEAR = 31, 366

_FIX = "Have HR correct the status or the dates."


def concerns_about_dates(snapshot: Snapshot) -> Iterator[Concern]:
    reopened = []
    ends = {id: before.end for id, before in snapshot.stored.people.items() if before.end}
    for person in snapshot.selected:
        if person.problem or not person.jobs:
            continue
        job = person.jobs[0]
        if person.baseline.end:
            doubt = _ended(person, snapshot)
        elif len(person.jobs) > 1:
            doubts = [_doubt(each, snapshot) for each in person.jobs]
            # One sound job keeps the account open, and one doubtful one might have.
            either = any if person.standing is Standing.INACTIVE else all
            doubt = max(doubts) if either(doubts) else ""
        else:
            doubt = _doubt(job, snapshot) if job.start or job.end else ""
        if not doubt and person.standing is Standing.DORMANT:
            doubt = _open_long_before_the_start(person, snapshot)
        if doubt:
            yield about(person, ConcernKind.DOUBTFUL_DATES, doubt, _FIX, [doubt])
        elif (end := ends.get(person.id)) and _is_back_unexplained(person, end):
            reopened.append((person, end))
    for person, end in reopened:
        # Where there are no start dates, clearing the end date is how one person comes back.
        if len(reopened) > 1 or any(job.start for job in person.jobs):
            message = f"left on {end}. That date has gone, with no new start, so they get access."
            concern = about(person, ConcernKind.DOUBTFUL_DATES, message, _FIX, [end])
            yield for_a_week(concern, snapshot.today)


def _ended(person: Person, snapshot: Snapshot) -> str:
    if person.jobs[0].roster not in snapshot.rules.with_statuses or person.baseline.left_on_time:
        return ""
    return f"has not left by status, but has the end date {person.baseline.end}, and so no access."


def _doubt(job: Row, snapshot: Snapshot) -> str:
    start, end, today = job.start, job.end, snapshot.today
    if job.status is Status.INACTIVE:
        if start and end and job.rehired and end < start and 0 <= (today - start).days <= MONTH:
            return f"was rehired on {start}, but has left by status, and so has no access."
        if end and (end - today).days > MONTH:
            access = "keeps" if snapshot.rules.policy.future_end == "keep" else "has lost"
            return f"has left by status, but works until {end}, and {access} access."
    elif start and (start - today).days > YEAR:
        return f"does not start until {start}, and so gets no account or training."
    elif start and end and 0 < (start - end).days <= (1 if job.rehired else MONTH):
        return f"has an end date ({end}) just before the start ({start}), and counts as staying."
    return ""


def _open_long_before_the_start(person: Person, snapshot: Snapshot) -> str:
    """A start may be put off by some weeks after the account was made."""
    if not snapshot.open_account(person):
        return ""
    start = min(job.start or snapshot.today for job in person.jobs)
    if (start - snapshot.today).days <= snapshot.rules.policy.start_lead_days + 2 * MONTH:
        return ""
    return f"does not start until {start}, but has an open account, which gets no training."


def _is_back_unexplained(person: Person, end: date) -> bool:
    explained = any(job.end or (job.start and job.start > end) for job in person.jobs)
    return person.standing is Standing.ACTIVE and not explained
