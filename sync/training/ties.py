"""Giving completions to people on the roster who have no account yet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sync.model import DAY, Person, Standing, Tie, Untied
from sync.same_person import Record, owner_of

OPEN_DAYS = 7
"""For how many days after its arrival a completion can be matched to someone on the roster."""


def tie_to_roster(
    untied: Sequence[Untied], people: Iterable[Person], now: float
) -> tuple[tuple[Tie, ...], list[Untied]]:
    """Matches course completions that belong to nobody yet with people on the roster.

    Returns the matches, grouped by person, and the completions in `untied` that remain unmatched.
    Only those that arrived within `OPEN_DAYS` of `now`, a Unix timestamp, are tried, since an HR id
    or email may later pass to someone else.
    """
    fresh = [each for each in untied if _may_still_be_tied(each, now)]
    if not fresh:
        return (), list(untied)
    by_id: dict[str, Person] = {}
    by_email = defaultdict(list)
    for person in people:
        for id in person.ids:
            by_id[id] = person
        if person.profile.address:
            by_email[person.profile.address].append(person)
    numbers = defaultdict(list)
    for each in fresh:
        completion = each.completion
        sharing = sorted(by_email.get(completion.email, []), key=_most_active_first)
        candidates = [Record(person.profile, hr_id=person.id) for person in sharing]
        if with_its_id := by_id.get(completion.external_id):
            candidates.insert(0, Record(with_its_id.profile, hr_id=completion.external_id))
        if owner := owner_of(completion, candidates):
            numbers[by_id[owner.hr_id].id].append(each.number)
    ties = tuple(_tie(by_id[id], group) for id, group in numbers.items())
    tied = {number for tie in ties for number in tie.numbers}
    return ties, [each for each in untied if each.number not in tied]


def _most_active_first(person: Person) -> tuple[int, str]:
    return list(Standing).index(person.standing), person.id


def _tie(person: Person, numbers: Iterable[int]) -> Tie:
    profile = person.profile
    return Tie(
        person=person.id,
        first_name=profile.first_name,
        last_name=profile.last_name,
        email=profile.email,
        numbers=tuple(numbers),
    )


def _may_still_be_tied(untied: Untied, now: float) -> bool:
    return untied.open and now - untied.received_at <= OPEN_DAYS * DAY
