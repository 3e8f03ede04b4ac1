"""Following each person through the state's history, across changes of id, name and account."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta

from sync.model import NO_BASELINE, Identity, PersonBaseline
from sync.model.records import Period, Presence
from sync.names import FirstNames, compare_first_names
from sync.same_person import is_same_identity


def keys_of(identity: Identity) -> set[str]:
    """Returns the HR id, account id and lower-case email by which an identity can be looked up."""
    return {identity.id, identity.account, identity.email.lower()} - {""}


def is_one_person(one: Identity, other: Identity) -> bool:
    """Whether two identities from the history are surely one person's, whichever came first."""
    # A wrong link may have passed an account between relatives, who share a surname.
    first_names = compare_first_names(one.first_name, other.first_name)
    if one.id != other.id and first_names is FirstNames.DIFFERENT:
        return False
    return is_same_identity(one, other)


def group_by_person(identities: Iterable[Identity]) -> dict[Identity, list[Identity]]:
    """Returns, for each identity, all of the given identities that are the same person's."""
    groups: dict[Identity, list[Identity]] = {}
    by_key: defaultdict[str, list[Identity]] = defaultdict(list)
    for identity in identities:
        if identity in groups:
            continue
        group = groups[identity] = [identity]
        for key in keys_of(identity):
            for other in by_key[key]:
                if groups[other] is not group and is_one_person(identity, other):
                    joined = groups[other]
                    group.extend(joined)
                    groups.update(dict.fromkeys(joined, group))
            by_key[key].append(identity)
    return groups


def careers(periods: Sequence[Period]) -> list[list[Period]]:
    """Returns the periods of each person, in the order in which they were given."""
    identities = [period.identity for period in periods]
    groups = group_by_person(identities)
    by_person = defaultdict(list)
    for period, identity in zip(periods, identities, strict=True):
        by_person[groups[identity][0]].append(period)
    return list(by_person.values())


def ending_on_time(career: Iterable[Period], people: Mapping[str, PersonBaseline]) -> list[Period]:
    """Returns a person's periods, in which any days after their last day of work are marked so.

    HR often enters an end date after it has passed, and until then the runs took the person to be
    working. `people` has what the last run stored about each HR id, including that date.
    """
    periods = []
    for period in career:
        spells = people.get(period.past.profile.external_id, NO_BASELINE).spells
        begun = [spell for spell in spells if spell.first_day <= period.last_day]
        end = begun[-1].last_day if begun else None
        if end is None or period.last_day <= end or period.presence is not Presence.WORKING:
            periods.append(period)
            continue
        if period.first_day <= end:
            periods.append(replace(period, last_day=end))
        first_day = max(period.first_day, end + timedelta(1))
        periods.append(replace(period, first_day=first_day, has_left=True))
    return periods


def last_at_work(career: Iterable[Period]) -> Period | None:
    """Returns the last period in which a person was working or may have been, if there is one."""
    at_work = [period for period in career if period.presence is not Presence.AWAY]
    return max(at_work, key=lambda period: (period.last_day, period.past.working), default=None)
