"""Finding exports that are unlike the site's earlier ones: they lose many people, or are frozen."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from sync.config import Limit
from sync.model import Baseline, ConcernProblem, Draft, ExportedFile, Loss, Person, Standing, Stored
from sync.model.problems.concerns import access, exports
from sync.planning.guards import exceeds
from sync.planning.people import People
from sync.planning.rules import Rules
from sync.planning.site_history import working_by_roster
from sync.planning.turnover import Turnover

WEEK = 7
FROZEN_DAYS = 14
OFF_SEASON = ((30, 0.8), (100, 0.5))
"""A roster is out of season when it is down to so many people, and to that share of its peak."""


def frozen_files(people: People, stored: Stored, today: date) -> Iterator[exports.ExportFrozen]:
    """Yields a concern for each file that used to change most nights, and has not for two weeks.

    There is none if the file's roster has shrunk to a few people, as a camp's does for the winter.
    """
    busy = stored.baseline.busy_files if stored.baseline else {}
    for comparison in stored.files:
        file = comparison.file
        activity = busy.get(file.place)
        if comparison.before or not activity or (today - activity.changed_on).days < FROZEN_DAYS:
            continue
        working = working_by_roster(people.selected_active).get(file.roster, 0)
        peak = activity.most_working
        if all(working > min(most, share * peak) for most, share in OFF_SEASON):
            yield exports.ExportFrozen(
                place=file.place, file=file.name, changed_on=activity.changed_on
            )


def undated_files(
    files: Iterable[ExportedFile], last_run: Baseline | None
) -> Iterator[exports.ExportUndated]:
    """Yields a concern for each file whose `max_age` is checked by its rows for the first time."""
    known = last_run.undated_files if last_run else ()
    for file in files:
        if file.undated and file.place not in known:
            yield exports.ExportUndated(
                place=file.place, address=file.undated.address, setting=file.undated.setting
            )


def unusual_losses(
    people: People, turnover: Turnover, draft: Draft, rules: Rules, today: date
) -> Iterator[ConcernProblem]:
    """Yields a concern for each group of people whom tonight's export loses in an unusual way.

    A loss is unusual if it takes a whole location, if it makes a week's losses add up to too many,
    or if it is far beyond the site's usual night. `draft` is tonight's plan.
    """
    known: set[str] = set()
    # A human who overrides a guard has seen the plan, and needs no concern about that too.
    if draft.guards:
        known = {change.person for change in draft.changes_and_steps if "status" in change.fields}
    if not draft.trips("max_deactivations"):
        limit = rules.guards.max_deactivations
        for concern in (
            *emptied_locations(people, turnover, rules.locations, today),
            *many_absences(people, turnover, draft, limit, today),
        ):
            known.update(concern.stake or ())
            yield concern
    for loss, ids in turnover.unusual.items():
        struck = [people.by_id.get(id) or turnover.missing_hires[id] for id in sorted(ids)]
        untold = [
            person.who
            for person in struck
            if person.id not in known or _is_still_affected(person, loss)
        ]
        if untold:
            yield exports.UnusualLoss(loss=loss, day=today, people=tuple(untold))


def _is_still_affected(person: Person, loss: Loss) -> bool:
    """Whether a loss affects a person in a way that tonight's plan does not show.

    That is so for a new end date, and for someone who has lost one row and works on with another.
    """
    works_on = bool(person.rows) and person.standing is not Standing.INACTIVE
    return works_on and loss in (Loss.ROWS, Loss.END_DATES)


def emptied_locations(
    people: People, turnover: Turnover, names: Mapping[str, str], today: date
) -> Iterator[access.LocationEmptied]:
    """Yields a concern for each location whose people all leave or move away tonight.

    It takes at least three people, or two who are missing from the roster. Those whose end date has
    passed, as at the end of a season, are not counted. `names` has each location's name by its id.
    """
    locations_before = {
        id: link.account.profile.locations
        for id, link in people.links.items()
        if link.account.active
    }
    staffed: set[str] = set()
    for person in people.selected:
        if person.standing is Standing.ACTIVE and person.profile.locations and not person.problems:
            staffed.update(person.profile.locations)
        elif person.rows and (person.standing is not Standing.INACTIVE or person.problems):
            # The account is left as it is, so it keeps the locations that it has.
            staffed.update(person.profile.locations, locations_before.get(person.id, ()))
    if all(staffed.issuperset(locations) for locations in set(locations_before.values())):
        return
    lost = defaultdict(list)
    for person in people.selected:
        for location in locations_before.get(person.id, ()):
            if location not in staffed and not _ended_on_its_date(person, turnover, today):
                lost[location].append(person)
    for location, leavers in lost.items():
        absent = sum(not person.rows for person in leavers)
        if absent > 1 or len(leavers) > 2:
            yield access.LocationEmptied(
                location=names.get(location, location),
                people=tuple(person.who for person in leavers),
            )


def _ended_on_its_date(person: Person, turnover: Turnover, today: date) -> bool:
    if person.id in turnover.ended_on_time:
        return True
    has_past_end = any(job.end and job.end < today for job in person.jobs)
    return has_past_end and person.standing is Standing.INACTIVE


def many_absences(
    people: People, turnover: Turnover, draft: Draft, limit: Limit, today: date
) -> Iterator[access.ManyAbsences]:
    """Yields a concern if too many accounts were closed in a week for being off the roster.

    `limit` is the config's limit on one night's deactivations. Applying it to the week's total,
    including tonight's plan in `draft`, catches an export that loses a few people each night.
    """
    unexplained = draft.closed_for_absence.difference(turnover.ended_on_time)
    tonight = [people.by_id[id] for id in sorted(unexplained)]
    if not tonight:
        return
    earlier = [
        person
        for person in people.selected
        if person.baseline.dropped and 0 <= (today - person.baseline.dropped).days < WEEK
    ]
    closed = {person.id: person.who for person in (*earlier, *tonight)}
    open_a_week_ago = draft.managed + len(closed) - len(tonight)
    if earlier and exceeds(len(closed), limit, open_a_week_ago):
        yield access.ManyAbsences(people=tuple(closed.values()), limit=str(limit))
