"""For `adopt`: finding the people whom an account resembles, by name, email or id."""

from collections import defaultdict
from collections.abc import Iterable

from sync import same_person
from sync.model import Account, Person, Profile
from sync.same_person import Resemblance
from sync.text import fold


class SimilarPeople:
    """An index of people, for finding those who might own an account that matches nobody."""

    def __init__(self, people: Iterable[Person]) -> None:
        self._index: defaultdict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in people:
            for key in _keys(person.profile, person.id):
                self._index[key].append(person)

    def of(self, account: Account) -> list[tuple[Person, Resemblance]]:
        """Returns each person who resembles the account, and how, in the order of their ids."""
        profile = account.profile
        # The account may have its first and last name the wrong way round.
        keys = [*_keys(profile, profile.external_id), ("surname", fold(profile.first_name))]
        candidates = {}
        for key in keys:
            for person in self._index.get(key, ()):
                # The row numbers tell apart people who have no HR id.
                candidates[person.id, person.row_numbers] = person
        similar = []
        for _, person in sorted(candidates.items()):
            if resemblance := same_person.resemblance(person, profile):
                similar.append((person, resemblance))
        return similar


def _keys(profile: Profile, id: str) -> set[tuple[str, str]]:
    """Returns the keys under which a profile is indexed, each as a field's name and a value."""
    keys = {("email", profile.address), ("id", id)}
    keys |= {("surname", surname) for surname in same_person.surnames(profile)}
    return {(field, value) for field, value in keys if value}
