"""The people in a report, each with their requirements."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date

from sync.model import (
    COMMON_FIELDS,
    Content,
    Facts,
    PastAccount,
    Person,
    Profile,
    Progress,
    Required,
    Requirement,
    Standing,
    Trainee,
    Training,
)
from sync.training.progress import RANK, stages_of, worst

Named = Callable[[str], Content]
"""Gives the content that has an id."""


def requirements_of(
    required: Sequence[Required], account: str | None, training: Training, day: date, named: Named
) -> tuple[Requirement, ...]:
    stages = zip(required, stages_of(required, account, training, day), strict=True)
    return tuple(Requirement(named(item.content), *stage) for item, stage in stages)


def past_trainee(
    past: PastAccount, training: Training, day: date, named: Named, locations: Mapping[str, str]
) -> Trainee:
    standing = Standing.ACTIVE if past.working else Standing.DORMANT
    person = Person(past.profile.external_id, past.profile, standing, "")
    items = requirements_of(past.required, past.account, training, day, named)
    places = tuple(sorted(locations.get(id, id) for id in past.profile.locations))
    note = "" if past.working else "The account was open, and they were not working."
    return Trainee(person, worst(it.progress for it in items), items, places, note, past.working)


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


def trained_share(trainees: Sequence[Trainee]) -> tuple[int, int]:
    return sum(each.progress is Progress.COMPLETE for each in trainees), len(trainees)
