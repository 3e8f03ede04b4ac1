"""Whose a completion is, when it names someone who has no account yet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sync.model import DAY, Person, Standing, Tie, Untied
from sync.same_person import may_stand_for

OPEN_DAYS = 7
"""A roster any later says nothing about who had an id or an email when the completion came."""


def tie_to_roster(
    untied: Sequence[Untied], people: Iterable[Person], now: float
) -> tuple[tuple[Tie, ...], list[Untied]]:
    """The ties, by HR id and then by email, and the completions that are nobody's."""
    fresh = [each for each in untied if _may_still_be_tied(each, now)]
    by_id, by_email = dict[str, Person](), defaultdict(list)
    for person in people if fresh else ():
        by_id |= dict.fromkeys(person.ids, person)
        by_email[person.profile.address].append(person)
    numbers = defaultdict(list)
    for each in fresh:
        completion = each.completion
        sharing = by_email.get(completion.email, []) if completion.email else []
        if owner := by_id.get(completion.external_id) or _owner(sharing, completion.first_name):
            numbers[owner.id, owner.profile.first_name].append(each.number)
    tied = {number for group in numbers.values() for number in group}
    ties = tuple(Tie(*owner, tuple(group)) for owner, group in numbers.items())
    return ties, [each for each in untied if each.number not in tied]


def _may_still_be_tied(untied: Untied, now: float) -> bool:
    return untied.open and now - untied.received_at <= OPEN_DAYS * DAY


def _owner(sharing: Sequence[Person], first_name: str) -> Person | None:
    """Of the people with one email. A rehire's rows are one person's, and relatives' are not."""
    named = [
        person
        for person in sharing
        if not first_name or may_stand_for(first_name, person.profile.first_name)
    ]
    if len({person.profile.name_key for person in named}) != 1:
        return None
    return min(named, key=lambda person: (list(Standing).index(person.standing), person.id))
