"""Following each person through the state's history, across changes of id, name and account."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import permutations

from sync.model import NO_BASELINE, Identity, PersonBaseline
from sync.model.records import Period, Presence
from sync.names import FirstNames, compare_first_names
from sync.same_person import is_same_identity


def group_by_person(identities: Iterable[Identity]) -> dict[Identity, list[Identity]]:
    """Returns, for each identity, all of the given identities that are the same person's."""
    distinct = dict.fromkeys(identities)
    mixed = _mixed(distinct)
    groups: dict[Identity, list[Identity]] = {}
    by_key: defaultdict[str, list[Identity]] = defaultdict(list)
    for identity in distinct:
        group = groups[identity] = [identity]
        if identity in mixed:
            continue
        for key in identity.lookup_keys:
            for other in by_key[key]:
                if groups[other] is not group and is_same_identity(identity, other):
                    joined = groups[other]
                    group.extend(joined)
                    groups.update(dict.fromkeys(joined, group))
            by_key[key].append(identity)
    return groups


def _mixed(identities: Iterable[Identity]) -> set[Identity]:
    """Returns the identities that have one person's HR id and another person's name.

    When a human links an account to someone else, it has the new owner's HR id at once, but keeps
    the old owner's name until the next run.
    """
    by_account = defaultdict(list)
    for identity in identities:
        if identity.account:
            by_account[identity.account].append(identity)
    mixed = set()
    for holders in by_account.values():
        for earlier, between, later in permutations(holders, 3):
            has_earlier_name = between.profile.name == earlier.profile.name
            if has_earlier_name and earlier.id != between.id == later.id:
                first_names = compare_first_names(between.first_name, later.first_name)
                if first_names is FirstNames.DIFFERENT:
                    mixed.add(between)
    return mixed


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
