"""Finding statuses and dates that contradict each other, or could be read in two ways."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta

from sync.model import SOON_DAYS, Person, PersonBaseline, Row, Source, Standing, Status
from sync.model.problems.concerns import rows
from sync.model.problems.concerns.rows import DateDoubt, DoubtfulDates
from sync.planning.people import People
from sync.planning.rules import Rules
from sync.planning.since_last_run import LastRun

MONTH = 31
FAR_AHEAD = 330
"""A start further ahead than this many days may be a recent one, typed with next year's number."""
SMALLEST_INTAKE = 3
"""When this many new rows have the same start date, it is not taken for a typing mistake."""


def doubtful_dates(
    people: People, rules: Rules, earlier: Mapping[str, PersonBaseline], today: date
) -> Iterator[DoubtfulDates | rows.EndDateCleared]:
    """Yields a concern for each person whose status, start date and end date look inconsistent.

    That includes a leaver who is active again only because their end date was cleared. `earlier` is
    what the last run stored about each person, by HR id.
    """
    reopened = []
    for person in people.selected:
        if person.problems or not person.jobs:
            continue
        doubt = _doubt_about_jobs(person, rules, today)
        if not doubt and person.standing is not Standing.ACTIVE:
            doubt = _may_be_starting(person, has_account=person.id in people.links, today=today)
        if not doubt and person.standing is Standing.DORMANT and people.open_account(person):
            doubt = _open_long_before_the_start(person, rules.policy.start_lead_days, today)
        before = earlier.get(person.id)
        if doubt:
            yield doubt
        elif before and before.end and _is_back_unexplained(person, before.end):
            reopened.append((person, before.end))
    for person, end in reopened:
        # Where there are no start dates, clearing the end date is how one person comes back.
        if len(reopened) > 1 or any(job.start for job in person.jobs):
            yield rows.EndDateCleared(who=person.who, end=end)


def _doubt_about_jobs(person: Person, rules: Rules, today: date) -> DoubtfulDates | None:
    if end := person.baseline.end:
        if person.jobs[0].roster not in rules.with_statuses or person.baseline.left_on_time:
            return None
        return DoubtfulDates(who=person.who, doubt=DateDoubt.ACTIVE_BUT_ENDED, end=end)
    doubts = []
    for job in person.jobs:
        if doubt := _doubt_about(job, person, rules, today):
            doubts.append(doubt)
        elif person.standing is not Standing.INACTIVE:
            return None  # One sound job is enough to explain why the account stays as it is.
    # The choice among several must not depend on the order of the rows, which HR may change.
    return max(doubts, key=lambda doubt: doubt.stake, default=None)


def _doubt_about(job: Row, person: Person, rules: Rules, today: date) -> DoubtfulDates | None:
    start, end = job.start, job.end
    if job.status is Status.INACTIVE:
        if start and end and job.rehired and end < start and 0 <= (today - start).days <= MONTH:
            return DoubtfulDates(who=person.who, doubt=DateDoubt.REHIRED_BUT_INACTIVE, start=start)
        if end and (end - today).days > MONTH:
            if rules.policy.future_end == "keep":
                doubt = DateDoubt.INACTIVE_EARLY_AND_OPEN
            else:
                doubt = DateDoubt.INACTIVE_EARLY_AND_CLOSED
            return DoubtfulDates(who=person.who, doubt=doubt, end=end)
    elif start and (start - today).days > FAR_AHEAD:
        return DoubtfulDates(who=person.who, doubt=DateDoubt.START_FAR_AHEAD, start=start)
    elif start and end and 0 < (start - end).days <= (1 if job.rehired else MONTH):
        doubt = DateDoubt.END_JUST_BEFORE_START
        return DoubtfulDates(who=person.who, doubt=doubt, start=start, end=end)
    return None


def _may_be_starting(person: Person, *, has_account: bool, today: date) -> DoubtfulDates | None:
    """Returns a concern if someone who counts as a leaver has a start that no run has seen yet.

    Some HR systems list a hire as inactive until the first day. A hire who was cancelled differs
    from that in having been expected at work before, or in having an end date that has come.
    """
    baseline = person.baseline
    earliest = baseline.left or today
    if not has_account:
        earliest -= timedelta(MONTH)  # HR may have added the row some time after the start.
    for job in person.jobs:
        start, end = job.start, job.end
        if start is None or (start < earliest and not job.rehired):
            continue
        if any(spell.first_day >= start for spell in baseline.spells):
            continue
        if job.status is not Status.INACTIVE:
            if job.rehired and start == end and 0 < (today - start).days <= MONTH:
                return DoubtfulDates(who=person.who, doubt=DateDoubt.REHIRED_ON_END_DATE, end=end)
        elif start >= earliest and not _ends_the_same_job(job, today):
            return DoubtfulDates(who=person.who, doubt=DateDoubt.INACTIVE_BUT_STARTING, start=start)
    return None


def _ends_the_same_job(job: Row, today: date) -> bool:
    """Whether a row's end date shows that the job which has the row's start is over or cancelled.

    A hire who is cancelled ends on the first day or the day before. Any earlier end date is left
    over from another time at work, or from a row that was copied.
    """
    if not (job.start and job.end):
        return False
    if job.end < job.start:
        return not job.rehired and (job.start - job.end).days == 1
    return job.end == job.start or job.end < today


def _open_long_before_the_start(
    person: Person, lead_days: int, today: date
) -> DoubtfulDates | None:
    start = min(job.start or today for job in person.jobs)
    # A start may well be put off by some weeks after the account was made.
    if (start - today).days <= lead_days + 2 * MONTH:
        return None
    return DoubtfulDates(who=person.who, doubt=DateDoubt.OPEN_LONG_BEFORE_START, start=start)


def _is_back_unexplained(person: Person, old_end: date) -> bool:
    """Whether a leaver is active again with neither a new start date nor a new end date."""
    days = [day for job in person.jobs for day in (job.start, job.end) if day]
    is_explained = any(day > old_end for day in days)
    return person.standing is Standing.ACTIVE and not is_explained


def swapped_dates(
    people: People, sources: Iterable[Source], last_run: LastRun, today: date
) -> Iterator[rows.DateMayBeSwapped]:
    """Yields a concern for each new date that denies access, and may have day and month swapped.

    That is a new row's distant start which would otherwise be about now, or a long past end date
    that has just appeared and would otherwise be still to come. `sources` are the roster's files.
    """
    if not any(source.date_order for source in sources):
        return  # No date in the files could be read in two ways.
    doubts = []
    for person in people.selected:
        if person.standing is Standing.ACTIVE or person.problems or len(person.jobs) != 1:
            continue
        before = last_run.people.get(person.id)
        start, end = person.jobs[0].start, person.baseline.end
        if start and (before is None or before.left) and (start - today).days > 2 * MONTH:
            swapped = _swapped(start)
            if abs(swapped - today).days <= SOON_DAYS:
                doubts.append(
                    rows.DateMayBeSwapped(who=person.who, is_start=True, day=start, swapped=swapped)
                )
        elif end and before and before.working and (today - end).days > SOON_DAYS:
            swapped = _swapped(end)
            if swapped >= today:
                doubts.append(
                    rows.DateMayBeSwapped(who=person.who, is_start=False, day=end, swapped=swapped)
                )
    # A start that several hires share is the first day of a season, and not a typing mistake.
    sharing = Counter(doubt.day for doubt in doubts if doubt.is_start)
    yield from (doubt for doubt in doubts if sharing[doubt.day] < SMALLEST_INTAKE)


def _swapped(day: date) -> date:
    """Returns the date with its day and month swapped, or the same date if that can't be done."""
    return date(day.year, day.day, day.month) if day.day <= 12 else day
