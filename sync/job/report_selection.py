"""Choosing the people for a report, by `--where` and `--status`."""

from collections.abc import Sequence
from dataclasses import replace

from sync.config import Config
from sync.errors import InputError
from sync.model import Conditions, Facts, Person, Profile, Progress, TrainingReport
from sync.model.problems.holds.rows import IdHasSeveralNames, UnknownLocation, UnknownLocations
from sync.planning.snapshot import Snapshot
from sync.tables import is_lost
from sync.text import caseless, fold, listed, quoted, suggestion
from sync.training.assignments import unmet
from sync.training.trainees import facts_of

_STATUS_BY_WORD = {fold(status): status for status in Progress}


def parse_statuses(flags: Sequence[str]) -> tuple[Progress, ...]:
    """Returns the training statuses in the values of `--status`, which may have commas."""
    statuses = []
    for flag in flags:
        for word in flag.split(","):
            if fold(word) not in _STATUS_BY_WORD:
                choices = f"Give {listed(Progress, last='or')}."
                raise InputError(
                    f"--status: {quoted(word)} is not a training status. "
                    f"{suggestion(word, Progress, otherwise=choices)}"
                )
            statuses.append(_STATUS_BY_WORD[fold(word)])
    return tuple(dict.fromkeys(statuses))


def refuse_training_status(where: Conditions, config: Config) -> None:
    """Raises an error if `--where` asks for a training status, which is no field of a roster.

    A word that the config lists as one of HR's own statuses, as Pending may be, is allowed.
    """
    hr_words = {
        caseless(word)
        for roster in config.all_rosters.values()
        for _, words in roster.statuses
        for word in words
    }
    for field, values in where.items():
        for value in values:
            status = _STATUS_BY_WORD.get(fold(value))
            if status and fold(field) == "status" and caseless(value) not in hr_words:
                raise InputError(
                    f"--where {quoted(f'{field}={value}')}: that is the roster's status, such as "
                    f"Active. For the status of training, use `--status {status}`."
                )


def having_status(report: TrainingReport, statuses: tuple[Progress, ...]) -> TrainingReport:
    """Returns a report with only the people who have one of these statuses, and their concerns."""
    trainees = tuple(each for each in report.trainees if each.progress in statuses)
    ids = {"", *(trainee.person.id for trainee in trainees)}
    return replace(
        report,
        statuses=statuses,
        out_of=len(report.trainees),
        trainees=trainees,
        concerns=tuple(concern for concern in report.concerns if concern.person in ids),
    )


def meets(where: Conditions, person: Person, snapshot: Snapshot) -> bool:
    """Whether any of a person's jobs on the roster meets the `where` conditions.

    For someone who is held or has no location, and so might drop out of their branch's report, the
    last known value stands in for each cell that is blank or can't be read.
    """
    names = snapshot.rules.locations
    jobs = [job.facts for job in person.jobs if not job.clues] or [facts_of(person.profile, names)]
    if person.problems or not person.profile.locations:
        last_known = dict(facts_of(_last_known(person, snapshot), names))
        misspelt = {location.name for location in _unknown_locations(person)}
        jobs = [_filled_in(job, last_known, misspelt) for job in jobs]
    return any(not unmet(where, job) for job in jobs)


def own_rows_only(where: Conditions, person: Person) -> Person:
    """Returns a person whose HR id is on several people's rows, with only the first that is chosen.

    The name, email or location would otherwise be that of somebody whom `where` leaves out.
    """
    if where and any(isinstance(problem, IdHasSeveralNames) for problem in person.problems):
        for row in person.rows:
            if not unmet(where, row.facts):
                return replace(person, profile=row.profile, rows=(row,), jobs=(row,))
    return person


def location_names(person: Person, snapshot: Snapshot) -> tuple[str, ...]:
    """Returns the sorted names of the locations at which a person works, or was last known to."""
    # Rows are checked first, since a person's profile has no location if the platform has none.
    profiles = [job.profile for job in person.jobs] or [person.profile]
    if not all(profile.locations for profile in profiles):
        profiles.append(_last_known(person, snapshot))
    ids = {id for profile in profiles for id in profile.locations}
    return tuple(sorted(snapshot.rules.locations.get(id, id) for id in ids))


def _last_known(person: Person, snapshot: Snapshot) -> Profile:
    """Returns the fields of a person's account.

    Someone who has no account gets only the locations that are nearest to their misspelt ones.
    """
    if account := snapshot.people.open_account(person):
        return account.profile
    guesses = {location.guess for location in _unknown_locations(person)}
    ids = [id for id, name in snapshot.rules.locations.items() if name in guesses]
    return Profile(locations=tuple(ids))


def _unknown_locations(person: Person) -> list[UnknownLocation]:
    return [
        location
        for problem in person.problems
        if isinstance(problem, UnknownLocations)
        for location in problem.locations
    ]


def _filled_in(job: Facts, last_known: dict[str, tuple[str, ...]], misspelt: set[str]) -> Facts:
    """Returns a job's field values, with those from `last_known` for any that are blank or lost.

    A column that has one of the `misspelt` locations gains the last known ones, since `--where` may
    name the location by the roster's own header.
    """
    facts = []
    for field, values in job:
        if not misspelt.isdisjoint(values):
            values = (*values, *last_known["location"])
        elif not all(value and not is_lost(value) for value in values):
            values = last_known.get(field, values)
        facts.append((field, values))
    return tuple(facts)
