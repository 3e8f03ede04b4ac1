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
        )
        for required, stage in assessment.stages
    )


def facts_of(profile: Profile, locations: Mapping[str, str]) -> Facts:
    """What conditions can ask of someone who has no row."""
    places = tuple(locations.get(id, id) for id in profile.locations) or ("",)
    fields = ((name, (str(profile.value(name)),)) for name in COMMON_FIELDS if name != "locations")
    return (*fields, ("location", places), ("id", (profile.external_id,)))


def in_order(trainees: Iterable[Trainee]) -> tuple[Trainee, ...]:
    def key(each: Trainee) -> tuple[object, ...]:
        name = each.person.profile.last_name.lower()
        return not each.is_urgent, RANK[each.progress], name, each.person.id

    return tuple(sorted(trainees, key=key))


def trained_share(trainees: Sequence[Trainee], day: date) -> Share:
    """Returns how many of these people have completed everything, as one point of the trend."""
    trained = sum(trainee.progress is Progress.COMPLETE for trainee in trainees)
    return Share(day=day, trained=trained, people=len(trainees))
