"""Finding rows that may not mean what they are taken to: job histories and merges."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from sync.model import PersonBaseline, Row, Standing, Status
from sync.model.problems.concerns import rows
from sync.planning.people import People
from sync.same_person import Judgement, judge_without_ids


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

    Both must be on one roster. It is then enough that `row` has the same name, email and job fields
    and either a later start, or the same start and an end date. It is also enough that the roster
    is named in `undated`, the rosters with a column of effective dates that the config doesn't map.
    """
    if row.roster != job.roster or row.status is not Status.INACTIVE:
        return False
    starts_later = bool(row.start and job.start and row.start > job.start)
    ends_it = bool(row.start and row.start == job.start and row.end and row.end >= row.start)
    return job.roster in undated or (row.profile == job.profile and (starts_later or ends_it))


def leavers_under_other_ids(
    people: People, earlier: Collection[str]
) -> Iterator[rows.LeaverUnderOtherId]:
    """Yields a concern for each active person whom a new row, with another id, calls a leaver.

    `earlier` has the HR ids that the last run knew. A rehire's old row is not new, and an old row
    that ends before the present job began says nothing about it.
    """
    new_leavers = {
        person.profile.address: person
        for person in people.on_roster
        if person.standing is Standing.INACTIVE and person.id not in earlier
    }
    if not new_leavers:
        return
    for person in people.selected_active:
        leaver = new_leavers.get(person.profile.address)
        if leaver is None or person.id not in earlier:
            continue
        last_day = max(row.end or date.max for row in leaver.rows)
        is_of_this_job = any((job.start or date.min) < last_day for job in person.jobs)
        if is_of_this_job and judge_without_ids(person.profile, leaver.profile) is Judgement.SAME:
            yield rows.LeaverUnderOtherId(who=person.who, other_id=leaver.id)
