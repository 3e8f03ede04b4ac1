"""Finding the person whom a user means by an HR id or an email, from the state alone."""

from sync.errors import InputError
from sync.model import Identity
from sync.same_person import is_same_identity
from sync.state import State
from sync.text import MOST_CHOICES, fold, listed, nearest, quoted


def find_person(state: State, who: str, place: str) -> Identity:
    """Returns the person who has or had the HR id or email `who`, as they were last known.

    They may have left, or never have had an account. An HR id that has been given out again means
    its latest holder. If `who` means nobody or several people, the `InputError` that is raised
    begins with `place`, which is the command's name.
    """
    people = people_called(state, who)
    if not people:
        raise InputError(
            f"{place}: no run has seen anyone with the id or email {quoted(who)}. "
            + _suggest_person(state, who)
        )
    if len(people) > 1:
        raise InputError(f"{place}: {quoted(who)} is the email of {listed(people)}. Give the id.")
    return people[0]


def people_called(state: State, who: str) -> list[Identity]:
    """Returns everyone whom the HR id or email `who` may mean, each as they were last known.

    Only an email can mean several people. Those who have it now take precedence over those who had.
    """
    seen = state.identities.ever_with(who)
    if with_the_id := [identity for identity in seen if identity.id == who]:
        return [state.identities.of(who) or _as_last_known(state, with_the_id[0])]
    people: list[Identity] = []
    for identity in seen:
        latest = _as_last_known(state, identity)
        if not any(is_same_identity(other, latest) for other in people):
            people.append(latest)
    return [person for person in people if person.profile.address == who.lower()] or people


def _as_last_known(state: State, identity: Identity) -> Identity:
    """Returns the id, name, email and account that the person with a past identity has now."""
    for id in (state.links.owner(identity.account), identity.id):
        current = state.identities.of(id) if id else None
        if current and is_same_identity(current, identity):
            return current
    return identity


def _suggest_person(state: State, who: str) -> str:
    """Returns a sentence that suggests whom a mistyped HR id, email or name was meant for."""
    everyone = state.identities.everyone()
    advice = "Check its spelling and any leading zeros."
    if len(everyone) >= MOST_CHOICES:
        # In a long list every id resembles another, so a suggestion would mislead.
        everyone = [
            person
            for person in everyone
            if person.id.lstrip("0") == who.lstrip("0") or fold(person.profile.name) == fold(who)
        ]
    by_word = {}
    for person in everyone:
        for word in (person.id, person.id.lstrip("0"), person.email, person.profile.name):
            by_word[word] = person
    guess = nearest(who.lstrip("0"), by_word)
    if not guess:
        return advice
    person = by_word[guess]
    word = person.email if guess == person.email else person.id
    return f"Did you mean {quoted(word)}, which is {person.profile.name or person}?"
