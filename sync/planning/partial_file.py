"""Reading a `--partial` file, which may have only some of a person's jobs."""

from collections.abc import Mapping
from dataclasses import replace

from sync.model import ONE_JOB, Link, Person, PersonBaseline, Standing, Stored
from sync.model.problems.holds.rows import JobsNotInFile

_OF_THE_PERSON = ("first_name", "last_name", "email", "external_id", "short_name", "locations")
"""The fields that one job is enough to set. Any other may have come from a job that is missing."""


def allowing_for_missing_jobs(
    by_id: Mapping[str, Person], stored: Stored, former_ids: Mapping[str, str]
) -> dict[str, Person]:
    """Returns the people of a partial roster by HR id, so changed that a missing job costs nothing.

    Someone who has fewer rows than the jobs that the last run saw keeps their locations and job
    details, and their account is not closed. Someone who is on several rosters is left out if the
    roster that gives their account its name and email has no row for them. `former_ids` has, for
    each HR id that an earlier run merged into another, the other id.
    """
    people = {}
    for id, person in by_id.items():
        kept_id = former_ids.get(id, id)
        before, link = stored.people.get(kept_id), stored.links.get(kept_id)
        if before is None or before.left or link is None:
            people[id] = person
        elif _lacks_first_roster(by_id.get(kept_id), before):
            continue
        elif id == kept_id and _count_rows(person, before, by_id) < _count_jobs(before):
            people[id] = _with_other_jobs_kept(person, before, link)
        else:
            people[id] = person
    return people


def _lacks_first_roster(person: Person | None, before: PersonBaseline) -> bool:
    """Whether a person has no row on the first of the rosters that the last run found them on.

    `person` is `None` if they have no row at all, and `before` is what the last run stored.
    """
    if person is None:
        return True
    if not before.rosters:
        return False
    return all(row.roster != before.rosters[0] for row in person.rows)


def _count_jobs(before: PersonBaseline) -> int:
    """Returns how many jobs a person had, given what the last run of the whole roster stored."""
    return (before.listing or ONE_JOB).jobs


def _count_rows(person: Person, before: PersonBaseline, by_id: Mapping[str, Person]) -> int:
    """Returns how many rows a person has, including those under their HR ids on other rosters.

    `before`, which the last run stored, has those ids. `by_id` has everyone who has a row.
    """
    other_ids = {id for id, _ in before.merged} - person.ids
    return len(person.rows) + sum(len(by_id[id].rows) for id in other_ids if id in by_id)


def _with_other_jobs_kept(person: Person, before: PersonBaseline, link: Link) -> Person:
    """Returns a person, some of whose jobs have no row, with all that those jobs gave them kept.

    `before` is what the last run stored about the person, and `link` has their account.
    """
    if person.standing is Standing.INACTIVE:
        if person.problems or not link.account.active:
            return person
        return replace(person, problems=(JobsNotInFile(jobs=_count_jobs(before)),))
    profile = person.profile
    profile = profile.without([name for name in profile.stated if name not in _OF_THE_PERSON])
    locations = {*profile.locations, *link.account.profile.locations}
    return replace(
        person,
        profile=replace(profile, locations=tuple(sorted(locations))),
        baseline=replace(person.baseline, rosters=before.rosters),
    )
