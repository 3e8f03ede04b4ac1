"""Making one person of several rows: those of one HR id, and those of other rosters."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sync.model import (
    COMMON_FIELDS,
    NO_END,
    Assigned,
    HoldReason,
    Person,
    Profile,
    Roster,
    Row,
    Standing,
    Status,
)
from sync.model.problems.holds.rows import (
    IdHasSeveralEmails,
    IdHasSeveralNames,
    NameOrEmailBlank,
    PlaceholderEmail,
)
from sync.planning.baselines import Baselines
from sync.planning.rules import Rules
from sync.planning.same_rows import ids_to_merge
from sync.planning.standing import standing_of
from sync.text import fold

_COMMON_FIELDS = frozenset(COMMON_FIELDS)
_BEST_FIRST = (Standing.ACTIVE, Standing.DORMANT, Standing.INACTIVE)


def people_of(roster: Roster, baselines: Baselines) -> tuple[dict[str, Person], list[Person]]:
    """Groups the roster's rows into people, and returns those with an HR id and those without.

    The first are keyed by HR id. In the second, each row that has no id is a person of its own.
    `baselines` supplies the config and the state, and works out each person's required training.
    """
    rows: defaultdict[str, list[Row]] = defaultdict(list)
    for row in roster.rows:
        rows[row.profile.external_id].append(row)
    without_id = [person_of((row,), baselines) for row in rows.pop("", [])]
    if roster.has_several:
        policy, earlier = baselines.rules.policy, baselines.stored.people
        for id, kept_id in ids_to_merge(rows, earlier, policy, baselines.today).items():
            rows[kept_id] += rows.pop(id)
    people = {id: person_of(tuple(own_rows), baselines) for id, own_rows in rows.items()}
    return people, without_id


def person_of(rows: tuple[Row, ...], baselines: Baselines) -> Person:
    """Returns the `Person` whom these roster rows describe, with their assigned training.

    If the rows differ, an active row outweighs one that is on leave or yet to start, which
    outweighs one that has ended. The profile is made only from the rows that win.
    """
    rules, today = baselines.rules, baselines.today
    id = rows[0].profile.external_id
    jobs: tuple[Row, ...]
    if len(rows) == 1:
        standing, why = standing_of(rows[0], rules.policy, today)
        jobs, profile = rows, rows[0].profile
    else:
        standings = [standing_of(row, rules.policy, today) for row in rows]
        standing, why = min(standings, key=lambda each: (_BEST_FIRST.index(each[0]), each[1]))
        jobs = tuple(row for row, (own, _) in zip(rows, standings, strict=True) if own is standing)
        profile = replace(_across_rosters(jobs), external_id=id)
    if not (profile.first_name and profile.last_name):
        profile = _with_single_name(profile, rules.policy.single_name)
    if standing is Standing.INACTIVE and not profile.email:
        # A leaver's account may have been made with a placeholder, and has to be found and closed.
        profile = replace(profile, email=_placeholder_email(jobs))

    problems = _problems(rows, jobs if standing is Standing.ACTIVE else (), profile)
    assigned, baseline = baselines.tonight(id, profile, standing, rows, jobs, held=bool(problems))
    if baseline.role and baseline.role.ended and not profile.role:
        profile = replace(profile, role=rules.abilities.ordinary_role)
    if profile.extras or rules.abilities.fields != _COMMON_FIELDS:
        profile = _fitted(profile, jobs, assigned, rules)
    return Person(
        id=id,
        profile=profile,
        standing=standing,
        why=why,
        rows=rows,
        jobs=jobs,
        assigned=assigned,
        problems=problems,
        baseline=baseline,
    )


def _problems(
    rows: Sequence[Row], active_jobs: Sequence[Row], profile: Profile
) -> tuple[HoldReason, ...]:
    """Returns the faults in a person's rows that a human must fix before their account changes.

    Doubt about whose row it is, or whether they work here, counts on any row. A blank or invalid
    field counts only on the rows in `active_jobs`, so that it can't stop a leaver's account from
    closing.
    """
    problems: list[HoldReason] = []
    for row in rows:
        problems += row.identity_problems
    # If every row has a leaver's status, it doesn't matter which of them is the account's owner.
    if len(rows) > 1 and any(row.status is not Status.INACTIVE for row in rows):
        problems += _disagreements(rows, active_jobs)
    for row in active_jobs:
        problems += row.field_problems
    if problems and profile.email:
        # Another of the person's rows has a real email.
        problems = [problem for problem in problems if not isinstance(problem, PlaceholderEmail)]
    if (
        active_jobs
        and not problems
        and not (profile.email and profile.first_name and profile.last_name)
    ):
        blank = [name for name in ("email", "first_name", "last_name") if not profile.value(name)]
        problems.append(NameOrEmailBlank(fields=tuple(blank)))
    return tuple(problems)


def _placeholder_email(rows: Sequence[Row]) -> str:
    """Returns the first placeholder, such as none@none.com, that a row has for an email, if any."""
    for row in rows:
        for problem in row.field_problems:
            if isinstance(problem, PlaceholderEmail):
                return problem.text
    return ""


def _disagreements(rows: Sequence[Row], active_jobs: Sequence[Row]) -> Iterator[HoldReason]:
    """Yields a problem for each HR id whose rows disagree, as if they were different people's.

    The rows disagree if their names differ, or if active jobs on one roster have different emails.
    """
    for id in dict.fromkeys(row.profile.external_id for row in rows):
        own_rows = [row for row in rows if row.profile.external_id == id]
        if _names_disagree(own_rows):
            yield IdHasSeveralNames(
                id=id,
                names=tuple(sorted({row.profile.name for row in own_rows})),
                on_several_rosters=len({row.roster for row in own_rows}) > 1,
            )
            continue
        # Each roster is judged alone, since another may well have the person's home address.
        emails = defaultdict(set)
        for row in own_rows:
            if row in active_jobs and row.profile.email:
                emails[row.roster].add(row.profile.address)
        if any(len(on_one_roster) > 1 for on_one_roster in emails.values()):
            yield IdHasSeveralEmails(id=id, emails=tuple(sorted(set().union(*emails.values()))))


def _names_disagree(rows: Sequence[Row]) -> bool:
    """Whether these rows have more than one first name or more than one last name, blanks aside."""
    first_names = {fold(row.profile.first_name) for row in rows} - {""}
    last_names = {fold(row.profile.last_name) for row in rows} - {""}
    return len(first_names) > 1 or len(last_names) > 1


def _fitted(
    profile: Profile, jobs: Sequence[Row], assigned: tuple[Assigned, ...], rules: Rules
) -> Profile:
    """Returns the profile with just the fields that the platform stores, including computed ones.

    The computed fields are the short name, the group (the first of the `assigned` content) and the
    last day of access (the latest end date of the `jobs`).
    """
    derived = {
        "short_name": profile.extra("short_name") or profile.first_name,
        "group": assigned[0].content.name if assigned else "",
        "active_until": _last_day(jobs) if rules.knows_end_dates else "",
    }
    return rules.abilities.fitted(profile.having(derived))


def _last_day(jobs: Sequence[Row]) -> str:
    """Returns the latest end date of these jobs as text, or `NO_END` if any of them has none."""
    ends = []
    for job in jobs:
        if job.end is None or (job.start and job.start > job.end):
            return NO_END
        ends.append(job.end)
    return max(ends).isoformat()


def _across_rosters(jobs: Sequence[Row]) -> Profile:
    """Returns one profile for a person whose jobs may be on several rosters.

    It has the locations of all the jobs. Every other field comes from the first roster that has a
    value for it.
    """
    rosters = dict.fromkeys(job.roster for job in jobs)
    profiles = [_merged([job.profile for job in jobs if job.roster == name]) for name in rosters]
    merged = profiles[0]
    for later in profiles[1:]:
        merged = merged.laid_over(later)
    return replace(merged, locations=_all_locations(profiles))


def _merged(profiles: Sequence[Profile]) -> Profile:
    """Returns one profile for several jobs on one roster, whatever the order of their rows."""
    jobs = sorted(profiles, key=lambda job: (job.position, job.program_type, repr(job)))
    merged = Profile()
    for job in reversed(jobs):
        merged = job.laid_over(merged)
    # Alphabetical order happens to be Academy's order of privilege.
    role = min((job.role for job in jobs if job.role), default="")
    return replace(merged, locations=_all_locations(jobs), role=role)


def _all_locations(profiles: Sequence[Profile]) -> tuple[str, ...]:
    return tuple(sorted({location for profile in profiles for location in profile.locations}))


def _with_single_name(profile: Profile, single_name: Sequence[str]) -> Profile:
    """Returns the profile of someone who has only one name, with it as both first and last name.

    This is done only if `single_name`, from the config, lists the person's HR id or email. Any
    other profile is returned unchanged.
    """
    listed = {word.lower() for word in single_name}
    if listed.isdisjoint([profile.external_id.lower(), profile.address]):
        return profile
    return replace(profile, first_name=profile.name, last_name=profile.name)
