"""Merging a person's rows: those of one id, and those of other rosters."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import reduce

from sync.model import (
    COMMON_FIELDS,
    NO_END,
    Assigned,
    Cause,
    Person,
    Problem,
    Profile,
    Roster,
    Row,
    Standing,
)
from sync.planning.baselines import Baselines
from sync.planning.rules import Rules
from sync.planning.same_rows import ids_to_merge
from sync.planning.standing import standing_of
from sync.text import listed, quoted

_ALL_FIELDS = frozenset(COMMON_FIELDS)
_PRECEDENCE = (Standing.ACTIVE, Standing.DORMANT, Standing.INACTIVE)


def people_of(roster: Roster, baselines: Baselines) -> tuple[dict[str, Person], list[Person]]:
    """The people by id, and one for each row that has no id."""
    rows: defaultdict[str, list[Row]] = defaultdict(list)
    for row in roster.rows:
        rows[row.profile.external_id].append(row)
    without_id = [_person_of((row,), baselines) for row in rows.pop("", [])]
    if any(row.roster for row in roster.rows[:1]):
        policy, earlier = baselines.rules.policy, baselines.stored.people
        for id, lead in ids_to_merge(rows, earlier, policy, baselines.today).items():
            rows[lead] += rows.pop(id)
    people = {id: _person_of(tuple(group), baselines) for id, group in rows.items()}
    return people, without_id


def _person_of(rows: tuple[Row, ...], baselines: Baselines) -> Person:
    """The rows with the best standing count, whatever their order."""
    rules, policy, today = baselines.rules, baselines.rules.policy, baselines.today
    standing, why = standing_of(rows[0], policy, today)
    jobs, profile = rows, rows[0].profile
    if len(rows) > 1:
        standings = [standing_of(row, policy, today) for row in rows]
        standing, why = min(standings, key=lambda each: (_PRECEDENCE.index(each[0]), each[1]))
        jobs = tuple(row for row, each in zip(rows, standings, strict=True) if each[0] is standing)
        profile = replace(_across_rosters(jobs), external_id=profile.external_id)
    if policy.single_name and not (profile.first_name and profile.last_name):
        profile = _with_single_name(profile, policy.single_name)

    problems: list[Problem] = []
    for row in rows:
        problems += row.identity_problems
    if len(rows) > 1:
        active = jobs if standing is Standing.ACTIVE else ()
        for id in dict.fromkeys(row.profile.external_id for row in rows):
            problems += _disagreements(
                [row for row in rows if row.profile.external_id == id], active
            )
    if standing is Standing.ACTIVE:
        for row in jobs:
            problems += row.field_problems
        problems = problems or _blanks(profile)
    problem = Problem.of_all(problems) if problems else None
    id = profile.external_id
    assigned, baseline = baselines.tonight(id, profile, standing, rows, jobs, held=bool(problem))
    if profile.extras or rules.abilities.fields != _ALL_FIELDS:
        profile = _fitted(profile, jobs, assigned, rules)
    return Person(id, profile, standing, why, rows, jobs, assigned, problem, baseline)


def _fitted(
    profile: Profile, jobs: Sequence[Row], assigned: tuple[Assigned, ...], rules: Rules
) -> Profile:
    """With the fields that follow from others, and then only those that the platform has."""
    ends = [
        job.end if job.end and not (job.start and job.start > job.end) else date.max for job in jobs
    ]
    last_day = NO_END if max(ends) == date.max else max(ends).isoformat()
    derived = {
        "short_name": profile.extra("short_name") or profile.first_name,
        "group": assigned[0].content.name if assigned else "",
        "active_until": last_day if rules.knows_end_dates else "",
    }
    return rules.abilities.fitted(profile.having(derived))


def _across_rosters(jobs: Sequence[Row]) -> Profile:
    """Every job's locations. Any other field is that of the first roster that has it."""
    rosters = dict.fromkeys(job.roster for job in jobs)
    profiles = [_merged([job.profile for job in jobs if job.roster == name]) for name in rosters]
    merged = reduce(lambda first, later: first.laid_over(later), profiles)
    return replace(merged, locations=tuple(sorted({id for it in profiles for id in it.locations})))


def _with_single_name(profile: Profile, who: Sequence[str]) -> Profile:
    """The platforms want a first and a last name, so the one serves as both."""
    if {profile.external_id.lower(), profile.address}.isdisjoint(map(str.lower, who)):
        return profile
    return replace(profile, first_name=profile.name, last_name=profile.name)


def _merged(profiles: list[Profile]) -> Profile:
    """Every job's locations. Any other field is that of the first job, in a fixed order."""
    jobs = sorted(profiles, key=lambda job: (job.position, job.program_type, repr(job)))
    merged = Profile()
    for job in reversed(jobs):
        merged = job.laid_over(merged)
    return replace(
        merged,
        locations=tuple(sorted({location for job in jobs for location in job.locations})),
        # Alphabetical order happens to be Academy's order of privilege.
        role=min((job.role for job in jobs if job.role), default=""),
    )


def _disagreements(rows: Sequence[Row], active: Sequence[Row]) -> list[Problem]:
    id = quoted(rows[0].profile.external_id)
    keys = [row.profile.name_key for row in rows]
    if any(len(set(filter(None, part))) > 1 for part in zip(*keys, strict=True)):
        names = sorted({quoted(row.profile.name) for row in rows})
        fix = "Have HR give each their own id or, if this is one person, one name."
        if len({row.roster for row in rows}) > 1:
            fix = (
                "If this is one person, have both rosters use one name. If the rosters each "
                'number their own people, give the later one\'s ids a prefix: `id: "V{Number}"`.'
            )
        return [
            Problem(
                Cause.SHARED_ID, f"id {id} is on different people: {listed(names, most=5)}.", fix
            )
        ]
    # Another roster may well have their home address.
    emails = {
        (row.roster, row.profile.address) for row in rows if row in active and row.profile.email
    }
    addresses = sorted({address for _, address in emails})
    if len(emails) > len(dict(emails)):
        return [
            Problem(
                Cause.SHARED_ID,
                f"id {id} has different emails: {listed(map(quoted, addresses), most=5)}.",
                "Have HR use one address or, if these are namesakes, give each their own id.",
            )
        ]
    return []


def _blanks(profile: Profile) -> list[Problem]:
    if profile.email and profile.first_name and profile.last_name:
        return []
    blank = [name for name in ("email", "first_name", "last_name") if not getattr(profile, name)]
    verb = "is" if len(blank) == 1 else "are"
    fix = "Have HR fill it in."
    if bool(profile.first_name) != bool(profile.last_name):
        fix += " If they have only one name, add their id to policy.single_name."
    return [Problem(Cause.MISSING_VALUE, f"{listed(blank)} {verb} blank.", fix)]
