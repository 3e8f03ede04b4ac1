"""Finds the people whom an account resembles by name, email or id, for `adopt` to ask about."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from sync.model import Account, Person, Profile
from sync.names import FirstNames, compare_first_names, have_same_name, name_key, surnames
from sync.same_person import Judgement, judge_without_ids
from sync.text import fold


class Resemblance(Enum):
    """What a person and an account have in common, where that is too little to link them."""

    NAME_AND_EMAIL = auto()
    NAME = auto()
    FIRST_NAME_AND_PART_OF_SURNAME = auto()
    NICKNAME_AND_EMAIL = auto()
    NICKNAME = auto()
    NAMES_SWAPPED = auto()
    EMAIL = auto()
    HR_ID = auto()


@dataclass(frozen=True, slots=True)
class Pair:
    """A person and an account that may be theirs."""

    person: Person
    account: Account
    resemblance: Resemblance | None
    """What the person and the account share. It is `None` for a pair that a human has decided."""
    same_person: bool | None = None
    """Whether a human has said that the account is the person's. It is `None` until they answer."""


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
            if resemblance := _resemblance(person, profile):
                similar.append((person, resemblance))
        return similar


def _resemblance(person: Person, account: Profile) -> Resemblance | None:
    """Returns the strongest reason to ask a human whether an account is this person's, if any."""
    profile = person.profile
    same_email = profile.address == account.address
    # The place and job on an account that was made by hand are too unreliable to go by.
    name_only = Profile(first_name=account.first_name, last_name=account.last_name)
    if judge_without_ids(profile, name_only) is Judgement.UNSURE:
        if have_same_name(profile, account):
            return Resemblance.NAME_AND_EMAIL if same_email else Resemblance.NAME
        if compare_first_names(profile.first_name, account.first_name) is FirstNames.EQUAL:
            return Resemblance.FIRST_NAME_AND_PART_OF_SURNAME
        return Resemblance.NICKNAME_AND_EMAIL if same_email else Resemblance.NICKNAME
    # A hand-made account may have a typing mistake, so a human is asked about weaker matches too.
    if name_key(profile) == (fold(account.last_name), fold(account.first_name)):
        return Resemblance.NAMES_SWAPPED
    if same_email:
        return Resemblance.EMAIL
    if person.id and account.external_id == person.id:
        return Resemblance.HR_ID
    return None


def _keys(profile: Profile, id: str) -> set[tuple[str, str]]:
    """Returns the keys under which a profile is indexed, each as a field's name and a value."""
    keys = {("email", profile.address), ("id", id)}
    keys |= {("surname", surname) for surname in surnames(profile)}
    return {(field, value) for field, value in keys if value}
