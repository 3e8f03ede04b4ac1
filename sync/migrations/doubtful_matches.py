"""For `adopt`: the people whom an account resembles, by name, email or id."""

import re
from collections import defaultdict
from collections.abc import Iterable

from sync.model import Account, Person, Profile
from sync.same_person import may_stand_for
from sync.text import fold


class SimilarPeople:
    def __init__(self, people: Iterable[Person]) -> None:
        self._index: defaultdict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in people:
            for key in _keys(person.profile, person.id):
                self._index[key].append(person)

    def of(self, account: Account) -> list[tuple[Person, str]]:
        """Each candidate with the reason, in the order of their ids."""
        profile = account.profile
        keys = [*_keys(profile, profile.external_id), ("surname", fold(profile.first_name))]
        near = {
            (person.id, person.row_numbers): person
            for key in keys
            for person in self._index.get(key, ())
        }
        reasons = ((near[id], _similarity(near[id], profile)) for id in sorted(near))
        return [(person, reason) for person, reason in reasons if reason]


def _keys(profile: Profile, id: str) -> set[tuple[str, str]]:
    keys = {("email", profile.address), ("id", id), *(("surname", s) for s in _surnames(profile))}
    return {key for key in keys if key[1]}


def _surnames(profile: Profile) -> set[str]:
    """The whole surname, and each part of a double one. "de" and "van" are not parts."""
    parts = (fold(part) for part in re.split(r"[\s-]+", profile.last_name))
    particles = {"van", "von", "der", "den", "del", "los", "las", "iii"}
    return {fold(profile.last_name), *(part for part in parts if len(part) > 2)} - particles


def _similarity(person: Person, account: Profile) -> str:
    ours = person.profile
    same_email = ours.address == account.address
    if ours.named_like(account):
        return "the same name and email" if same_email else "the same name, under another address"
    if _surnames(ours) & _surnames(account):
        if fold(ours.first_name) == fold(account.first_name):
            return "the same first name, and part of the surname"
        if may_stand_for(ours.first_name, account.first_name):
            return f"a nickname, and {'the same' if same_email else 'another'} address"
    if ours.name_key == account.name_key[::-1]:
        return "first and last name the other way round"
    if same_email:
        return "the same email, in another name"
    return "their id, in another name" if person.id and account.external_id == person.id else ""
