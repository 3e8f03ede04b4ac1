"""Finding rows that may not mean what they are taken to: odd dates, job histories and merges."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from sync.model import Person, PersonBaseline, Row, Standing, Status
from sync.model.problems.concerns import rows
from sync.model.problems.concerns.rows import DateDoubt, DoubtfulDates
from sync.planning.people import People
from sync.planning.rules import Rules

MONTH = 31
YEAR = 366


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
    elif start and (start - today).days > YEAR:
        return DoubtfulDates(who=person.who, doubt=DateDoubt.START_FAR_AHEAD, start=start)
    elif start and end and 0 < (start - end).days <= (1 if job.rehired else MONTH):
        doubt = DateDoubt.END_JUST_BEFORE_START
        return DoubtfulDates(who=person.who, doubt=doubt, start=start, end=end)
    return None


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
    is_explained = any(job.end or (job.start and job.start > old_end) for job in person.jobs)
    return person.standing is Standing.ACTIVE and not is_explained


def merged_rows(people: People, earlier: Mapping[str, PersonBaseline]) -> Iterator[rows.RowsMerged]:
    """Yields a concern for each person whose HR ids on different rosters are first merged tonight.

    `earlier` is what the last run stored about each HR id, including the ids merged with it.
    """
    for person in people.selected:
        if len(person.rows) < 2 or len(person.ids) < 2 or person.standing is Standing.INACTIVE:
            continue
        merged_before: set[str] = set()
        for id in person.ids:
            if id in earlier and earlier[id].merged:
                merged_before |= {id, *(other_id for other_id, _ in earlier[id].merged)}
        if not person.ids <= merged_before:
            other_ids = tuple(sorted(person.ids - {person.id}))
            yield rows.RowsMerged(
                who=person.who,
                other_ids=other_ids,
                rows=person.places,
                had_account=person.id in people.links,
                other_accounts=tuple(
                    (id, people.links[id].account.id) for id in other_ids if id in people.links
                ),
            )


def parted_rows(people: People) -> Iterator[rows.RowsParted]:
    """Yields a concern for each two HR ids that were merged as one person, and now count as two.

    The ids are from different rosters. There is no concern if either is a leaver's.
    """
    if not people.scope.is_everyone:
        return
    for id, kept_id in people.former_ids.items():
        person, other = people.by_id.get(id), people.by_id.get(kept_id)
        if not (person and other and person.rows and other.rows):
            continue
        if Standing.INACTIVE not in (person.standing, other.standing):
            yield rows.RowsParted(who=person.who, other=other.who)


def job_histories(people: People, undated: Collection[str]) -> Iterator[rows.RowsMayBeJobHistory]:
    """Yields a concern for each person who may have left, but counts as active by an outdated row.

    An export may list a job's history, so that an old active row stands beside a later one with a
    leaver's status. `undated` has the names of the rosters that seem to have a column of effective
    dates which the config does not use.
    """
    for person in people.selected:
        if len(person.rows) < 2 or person.standing is Standing.INACTIVE or person.problems:
            continue
        pairs = ((row, job) for row in person.rows for job in person.jobs if row is not job)
        if any(_may_end(row, job, undated) for row, job in pairs):
            yield rows.RowsMayBeJobHistory(who=person.who)


def _may_end(row: Row, job: Row, undated: Collection[str]) -> bool:
    """Whether `row` has a leaver's status and may be a later entry for the active row `job`.

    Both must be on one roster. Then `row` must have the same details and a later start, or the
    roster must be in `undated`, which names those that seem to have effective dates that are not
    read.
    """
    if row.roster != job.roster or row.status is not Status.INACTIVE:
        return False
    starts_later = bool(row.start and job.start and row.start > job.start)
    return job.roster in undated or (row.profile == job.profile and starts_later)
