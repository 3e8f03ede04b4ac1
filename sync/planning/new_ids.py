"""Finding newcomers who may be a leaver, back under a new HR id and a new email."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date

from sync.model import HoldReason, LiveReads, Person, Profile, Standing
from sync.model.problems.holds.accounts import FormerSelf, MayHaveNewId
from sync.names import first_name_keys, surnames
from sync.planning.matching import NO_ACCOUNT, Match
from sync.planning.people import People
from sync.same_person import Judgement, Record, judge

NEW_HIRE_DAYS = 31
"""A start date up to this many days ago is taken for a new hire's."""


def doubts_about_newcomers(
    people: People,
    matches: Mapping[str, Match | HoldReason],
    live: LiveReads,
    different_people: Collection[tuple[str, str]],
    today: date,
) -> dict[str, MayHaveNewId]:
    """Returns, by HR id, why each person without an account may be the owner of a leaver's.

    Only accounts that are still open count, which are those of tonight's leavers and those that
    this doubt has kept open since. `matches` has the account that was found for each person, and
    `live` what was read from the platform. `different_people` pairs an HR id with the id of an
    account that a human has said is not that person's.
    """
    newcomers = [
        person
        for person in people.on_roster
        if person.id not in people.links
        and person.standing is not Standing.INACTIVE
        and (person.problems or matches.get(person.id) == NO_ACCOUNT)
    ]
    if not newcomers:
        return {}
    leavers_by_key = _by_name(_leavers_with_open_account(people, matches, live), people)
    if not leavers_by_key:
        return {}
    doubts = {}
    for person in newcomers:
        record = Record(
            person.profile, hr_id=person.id, has_just_started=_has_just_started(person, today)
        )
        similar = {id for key in _keys(person.id, person.profile) for id in leavers_by_key[key]}
        former = []
        for id in sorted(similar):
            account = people.links[id].account
            # A row with the account's own email is for the matching by email to decide.
            if account.profile.address == person.profile.address:
                continue
            judgement = judge(record, Record(account.profile, hr_id=id))
            if judgement is Judgement.UNSURE and (person.id, account.id) not in different_people:
                former.append(FormerSelf.of(id, account))
        if former:
            doubts[person.id] = MayHaveNewId(person=person.id, former=tuple(former))
    return doubts


def _leavers_with_open_account(
    people: People, matches: Mapping[str, Match | HoldReason], live: LiveReads
) -> Iterator[str]:
    """Yields the HR ids of those who have left or have no row, and whose account is still open.

    An account that has been deleted, or that passes to another HR id tonight, does not count.
    """
    passed_on = {match.replaces for match in matches.values() if isinstance(match, Match)}
    if people.has_several_rosters:
        for person in people.on_roster:
            passed_on |= person.ids - {person.id}
    for id, link in people.links.items():
        owner = people.by_id.get(id)
        if owner is None or not link.account.active:
            continue
        if owner.rows and owner.standing is not Standing.INACTIVE:
            continue
        is_deleted = live.by_id.get(link.account.id, link) is None
        if not (is_deleted or id in passed_on or id in people.ignored):
            yield id


def _by_name(ids: Iterable[str], people: People) -> defaultdict[tuple[str, str], list[str]]:
    """Returns an index of these HR ids, by the forms of the name on each one's account."""
    index = defaultdict(list)
    for id in ids:
        for key in _keys(id, people.links[id].account.profile):
            index[key].append(id)
    return index


def _keys(id: str, profile: Profile) -> list[tuple[str, str]]:
    """Returns each pair of a form of the first name and a part of the surname, for an index.

    Someone whose HR id is their email is also indexed without a surname, which may have changed.
    """
    last_names = surnames(profile)
    if "@" in id:
        last_names.add("")
    return [(first, last) for first in first_name_keys(profile.first_name) for last in last_names]


def _has_just_started(person: Person, today: date) -> bool:
    return any(job.start and (today - job.start).days <= NEW_HIRE_DAYS for job in person.jobs)
