"""Checks the answers that a human gives to `adopt`, which asks whether an account is a person's."""

from collections.abc import Sequence
from dataclasses import dataclass

from sync.errors import Problems
from sync.migrations.doubtful_matches import Pair
from sync.model import Account, LiveReads, Person
from sync.planning.people import People
from sync.text import quoted


@dataclass(frozen=True, slots=True)
class Answer:
    """A human's answer to whether an account belongs to a person on the roster."""

    place: str
    """Where the answer is in the decisions file, for messages."""
    id: str
    """The person's HR id, as the file has it."""
    roster_email: str
    account_email: str
    same_person: bool


def answered_pairs(answers: Sequence[Answer], people: People, live: LiveReads) -> list[Pair]:
    """Returns the person and the account that each of a human's yes or no answers is about.

    An answer says whether the account belongs to the person. Raises an error if an answer names an
    unknown person or account, or if a yes conflicts with another yes or with the state.
    """
    problems = Problems()
    pairs = []
    # A person and an account may each get only one yes. To name the earlier one in an error, these
    # keep the file and row of each yes, by HR id and by account id.
    yes_for_person: dict[str, str] = {}
    yes_for_account: dict[str, str] = {}
    for answer in answers:
        place = answer.place
        person = _person(answer, people)
        account = live.by_address.get(answer.account_email.lower())
        if person is None:
            problems.add(f"{place}: id {quoted(answer.id)} is not on the roster. Correct it.")
            continue
        if not isinstance(account, Account):
            email = quoted(answer.account_email)
            problems.add(f"{place}: the export has no account {email}. Put the address back.")
            continue
        if answer.same_person:
            earlier_yes = yes_for_person.get(person.id) or yes_for_account.get(account.id)
            if conflict := _conflict(person, account, people, earlier_yes):
                problems.add(f"{place}: {conflict}. Change one answer to no.")
            yes_for_person[person.id] = place
            yes_for_account[account.id] = place
        pairs.append(Pair(person, account, resemblance=None, same_person=answer.same_person))
    problems.raise_any()
    return pairs


def _person(answer: Answer, people: People) -> Person | None:
    """Returns the person on the roster whose HR id is in a human's answer, or `None`.

    The id may have lost its leading zeros, in which case the answer's email picks the person.
    """
    email = answer.roster_email.lower()
    person = people.by_id.get(answer.id)
    if person is None or person.profile.address != email:
        # A spreadsheet drops an id's leading zeros when it saves the file.
        for other in people.by_unpadded_id.get(answer.id.lstrip("0"), ()):
            if person is None or other.profile.address == email:
                person = other
    return person if person and person.rows else None


def _conflict(person: Person, account: Account, people: People, earlier_yes: str | None) -> str:
    """Returns why the account can't be given to the person, or an empty string if it can.

    `earlier_yes` is the file and row in which a human has already confirmed a match for the same
    person or the same account, or `None` if there is no such row.
    """
    if earlier_yes:
        return f"{earlier_yes} says yes too, for the same person or the same account"
    link = people.links.get(person.id)
    if link and link.account.id != account.id:
        return f"{person} already has the account {link.account.profile.email}"
    owner = people.owners.get(account.id)
    if owner in people.by_id and owner != person.id:
        return f"{account.profile.email} is already the account of id {owner}"
    return ""
