"""Merging the rows of one id into a person."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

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
    people = {id: _person_of(tuple(group), baselines) for id, group in rows.items()}
    return people, without_id


def _person_of(rows: tuple[Row, ...], baselines: Baselines) -> Person:
    """Merges the rows of one id. Those with the best standing count, whatever their order."""
    rules, policy, today = baselines.rules, baselines.rules.policy, baselines.today
    standing, why = standing_of(rows[0], policy, today)
    jobs, profile = rows, rows[0].profile
    if len(rows) > 1:
        standings = [standing_of(row, policy, today) for row in rows]
        standing, why = min(standings, key=lambda each: (_PRECEDENCE.index(each[0]), each[1]))
        jobs = tuple(row for row, each in zip(rows, standings, strict=True) if each[0] is standing)
        profile = _merged([row.profile for row in jobs])

    problems = [each for row in rows for each in row.identity_problems]
    if len(rows) > 1:
        problems += _disagreements(rows, jobs if standing is Standing.ACTIVE else [])
    if standing is Standing.ACTIVE:
        problems += [each for row in jobs for each in row.field_problems]
        problems = problems or _blanks(profile)
    problem = _combined(problems) if problems else None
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
        return [
            Problem(
                Cause.SHARED_ID,
                f"id {id} is on different people: {listed(names, most=5)}.",
                "Have HR give each their own id or, if this is one person, one name.",
            )
        ]
    addresses = sorted({row.profile.address for row in active} - {""})
    if len(addresses) > 1:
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
    return [Problem(Cause.MISSING_VALUE, f"{listed(blank)} {verb} blank.", "Have HR fill it in.")]


def _combined(problems: list[Problem]) -> Problem:
    """All of a person's problems at once, so that one round of corrections settles them."""
    ordered = sorted(set(problems), key=lambda each: (list(Cause).index(each.cause), each.message))
    fixes = dict.fromkeys(problem.fix for problem in ordered)
    return Problem(ordered[0].cause, " ".join(each.message for each in ordered), " ".join(fixes))
