"""The people in a report, each with their requirements."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date

from sync.model import COMMON_FIELDS, Content, Facts, Profile, Progress, Requirement, Share, Trainee
from sync.training.assessment import Assessment
from sync.training.progress import RANK

ContentOf = Callable[[str], Content]
"""A function that returns the course or learning path with a given id."""


def requirements_of(assessment: Assessment, content_of: ContentOf) -> tuple[Requirement, ...]:
    """Returns each of a person's requirements as a report shows it, with its content's name."""
    return tuple(
        Requirement(
            content=content_of(required.content),
            progress=stage.progress,
            completed=stage.completed,
            due=stage.due,
            renewing=stage.renewing,
            allowance=stage.allowance,
            needed_since=None if stage.completed else required.first_since or required.since,
        )
        for required, stage in assessment.stages
    )


def facts_of(profile: Profile, locations: Mapping[str, str]) -> Facts:
    """Returns a profile's fields in the form that conditions, such as a rule's, are tested on.

    This is for someone who has no roster row to take the values from. `locations` has the name of
    each location by its id.
    """
    facts: list[tuple[str, tuple[str, ...]]] = []
    for name in COMMON_FIELDS:
        if name != "locations":
            facts.append((name, (str(profile.value(name)),)))
    location_names = tuple(locations.get(id, id) for id in profile.locations)
    facts.append(("location", location_names or ("",)))
    facts.append(("id", (profile.external_id,)))
    return tuple(facts)


def in_order(trainees: Iterable[Trainee]) -> tuple[Trainee, ...]:
    """Returns the people with the urgent cases first, then by worst status, last name and HR id.

    A case is urgent if the person is working or starts soon, and is neither trained nor exempt.
    """

    def key(trainee: Trainee) -> tuple[int, int, str, str]:
        urgency = 0 if trainee.is_urgent else 1
        last_name = trainee.person.profile.last_name.lower()
        return urgency, RANK[trainee.progress], last_name, trainee.person.id

    return tuple(sorted(trainees, key=key))


def trained_share(trainees: Sequence[Trainee], day: date) -> Share:
    """Returns how many of these people have completed everything, as one point of the trend."""
    trained = [trainee for trainee in trainees if trainee.progress is Progress.COMPLETE]
    return Share(day=day, trained=len(trained), people=len(trainees))
