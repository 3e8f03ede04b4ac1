"""Whether two records are one person's: all the evidence, and every decision that rests on it.

Matching, merging rosters, adopting, events and imports each come here with their question. They
find the candidates, and this module alone compares names and emails to decide.

No one piece of evidence proves much. HR ids and emails are given out again, relatives share a
surname and sometimes an address, and people go by nicknames or change their names.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import TYPE_CHECKING

from sync.model import Account, Completion, Person, Profile, Standing
from sync.text import fold

if TYPE_CHECKING:
    from nicknames import NickNamer

_SURNAME_PARTICLES = frozenset(["van", "von", "der", "den", "del", "los", "las", "iii"])

# The evidence.


def name_key(profile: Profile) -> tuple[str, str]:
    """Returns the first and last name without case, accents, spaces or punctuation."""
    return fold(profile.first_name), fold(profile.last_name)


def have_same_name(one: Profile, other: Profile) -> bool:
    """Whether two profiles have the same first and last name, neither of which is blank."""
    key = name_key(one)
    return all(key) and key == name_key(other)


def surnames(profile: Profile) -> set[str]:
    """Returns the whole surname and each part of a double one, but no particle such as "van"."""
    parts = [fold(part) for part in re.split(r"[\s-]+", profile.last_name)]
    long_parts = {part for part in parts if len(part) > 2}
    return ({fold(profile.last_name)} | long_parts) - _SURNAME_PARTICLES


def _may_stand_for(one: str, other: str) -> bool:
    """Whether one first name is a form or the beginning of the other, as J. is of Jane."""
    short, long = sorted((fold(one), fold(other)), key=len)
    return bool(short) and (long.startswith(short) or _are_forms_of_one_name(one, other))


def _are_forms_of_one_name(one: str, other: str) -> bool:
    """Whether two first names are forms of one name, as Bob and Robert or Mary and Mary Ann are.

    A shared beginning, as in Paul and Paula, is not enough.
    """
    if fold(one) == fold(other):
        return bool(fold(one))
    short, long = sorted((one, other), key=len)
    if short.split() and long.casefold().split()[0] == short.casefold():
        return True
    return not _full_names(short).isdisjoint(_full_names(long))


def _full_names(first_name: str) -> set[str]:
    """Returns the first name itself, and every name that it is a nickname for."""
    name = fold(first_name)
    return {name} | _nicknames().canonicals_of(name)


@cache
def _nicknames() -> "NickNamer":
    from nicknames import NickNamer  # The commands that only read the state never need it.

    return NickNamer()


# Matching a person with an account.


def owns_account_with_their_id(person: Profile, account: Account) -> bool:
    """Whether there is proof enough that an account with this person's HR id is theirs.

    An open account has to have the person's first name or their email. A closed one may belong to a
    former employee who had the same id, so it has to have the first name, and also the last name or
    the email. A nickname counts as the first name.
    """
    holder = account.profile
    if (person.first_name, person.email) == (holder.first_name, holder.email):
        return True
    same_email = person.address == holder.address
    if account.active:
        return same_email or _may_stand_for(person.first_name, holder.first_name)
    if same_email:
        return _may_stand_for(person.first_name, holder.first_name)
    same_last_name = fold(person.last_name) == fold(holder.last_name)
    return same_last_name and _are_forms_of_one_name(person.first_name, holder.first_name)


def owns_unlinked_account(person: Profile, account: Profile) -> bool:
    """Whether an account that is not linked to a person, but has their email or id, is theirs.

    The whole name has to agree, so that a recycled `jsmith@` inherits nobody's certificates.
    """
    return have_same_name(person, account)


def owns_account_of_merged_id(person: Profile, account: Profile) -> bool:
    """Whether a person may take over an account that is linked to another HR id of theirs.

    The two ids come from different rosters, and were merged as one person's. The first names must
    still agree, allowing for nicknames and initials.
    """
    return _may_stand_for(person.first_name, account.first_name)


def account_has_new_holder(before: Profile, now: Profile) -> bool:
    """Whether an account whose HR id was changed by hand has passed to another person.

    It has if the name on the account has changed too.
    """
    return not have_same_name(now, before)


def is_account_made_from(sent: Profile, found: Profile) -> bool:
    """Whether an account that was found by email is the one that a create request made.

    `sent` is the profile in the request, and `found` is the account's. The HR ids must agree or, if
    the request had none, the names.
    """
    if sent.external_id:
        return sent.external_id == found.external_id
    return have_same_name(sent, found)


def create_may_take_over(sent: Profile, holder: Profile) -> bool:
    """Whether an existing account may be used for a person, in place of creating a new one.

    The request to create the profile `sent` was refused, because the account `holder` has its
    email. That account is the same person's if it has the same HR id or, where either has no id,
    the same name.
    """
    made_by_hand = not holder.external_id and have_same_name(holder, sent)
    return made_by_hand or is_account_made_from(sent, holder)


def mapping_is_plausible(person: Profile, account: Profile) -> bool:
    """Whether a person and an account share a first name, a last name or an email.

    This is a sanity check on a pair that a user has supplied to the `state import` command.
    """
    first, last = name_key(person)
    account_first, account_last = name_key(account)
    return person.address == account.address or first == account_first or last == account_last


# Held rows, which keep an account open while they may be its owner's.


def held_row_may_be_leavers(
    row: Profile, account: Profile, *, row_is_unreadable: bool, leaver_has_row: bool
) -> bool:
    """Whether an unresolved roster row with the email of a leaver's account may be that leaver's.

    If so, the account stays open until a human has dealt with the row. A leaver who has a row of
    their own needs the whole name to agree. For someone who is just missing from the roster, it is
    enough that the row is unreadable or has a similar name. A readable row in another name belongs
    to someone who has been given the same address.
    """
    if leaver_has_row:
        return have_same_name(row, account)
    if row_is_unreadable:
        return True
    first, last = name_key(row)
    account_first, account_last = name_key(account)
    # The first name alone is left after a marriage, and the last name alone under a nickname.
    return first == account_first or (last == account_last and _may_stand_for(first, account_first))


def held_row_may_own(row: Profile, account: Profile) -> bool:
    """Whether an unresolved roster row with an account's email may be about the account's owner.

    It may if it has the account's name, or if its first or last name is blank.
    """
    return not all(name_key(row)) or have_same_name(row, account)


# Merging rows.


def merge_key(row: Profile) -> tuple[str, tuple[str, str]] | None:
    """Returns what rows of different rosters must share to be one person's: email and name.

    It is `None` for a row that has too little of these to be merged with any other.
    """
    name = name_key(row)
    return (row.address, name) if row.address and any(name) else None


def stay_merged(first: Profile, other: Profile, others_email_before: str) -> bool:
    """Whether two rows that the last run took for one person's, on different rosters, still are.

    `first` is the row whose HR id the person kept. Its last name and email may change freely. The
    rows are separated if the `other` row has a new email, in place of `others_email_before`, or if
    the first names no longer agree.
    """
    if other.address not in (others_email_before, ""):
        return False
    if not (first.first_name and other.first_name):
        return True
    return _may_stand_for(other.first_name, first.first_name)


def are_different_people(rows_of_one_id: Sequence[Profile]) -> bool:
    """Whether rows that share an HR id disagree on the first or the last name, blanks aside."""
    first_names = {fold(row.first_name) for row in rows_of_one_id} - {""}
    last_names = {fold(row.last_name) for row in rows_of_one_id} - {""}
    return len(first_names) > 1 or len(last_names) > 1


# Adopting accounts that were made by hand.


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


def resemblance(person: Person, account: Profile) -> Resemblance | None:
    """Returns the strongest reason to ask a human whether an account is this person's, if any."""
    profile = person.profile
    same_email = profile.address == account.address
    if have_same_name(profile, account):
        return Resemblance.NAME_AND_EMAIL if same_email else Resemblance.NAME
    if surnames(profile) & surnames(account):
        if fold(profile.first_name) == fold(account.first_name):
            return Resemblance.FIRST_NAME_AND_PART_OF_SURNAME
        if _may_stand_for(profile.first_name, account.first_name):
            return Resemblance.NICKNAME_AND_EMAIL if same_email else Resemblance.NICKNAME
    if name_key(profile) == (fold(account.last_name), fold(account.first_name)):
        return Resemblance.NAMES_SWAPPED
    if same_email:
        return Resemblance.EMAIL
    if person.id and account.external_id == person.id:
        return Resemblance.HR_ID
    return None


# Completions, from events and from imported files.


@dataclass(frozen=True, kw_only=True)
class CandidateAccount:
    """A linked account that has the account id, the HR id or the email that a completion gives."""

    id: str
    first_name: str
    made_by_us: bool
    has_account_id: bool
    has_hr_id: bool
    has_email: bool


def account_of_completion(
    completion: Completion, candidates: Sequence[CandidateAccount]
) -> str | None:
    """Returns the id of the account that a new course completion belongs to, or `None`.

    A candidate with the completion's account id is preferred, then one with its HR id, and then one
    with its email.
    """
    by_account_id = [account for account in candidates if account.has_account_id]
    by_hr_id = [account for account in candidates if account.has_hr_id]
    by_email = [
        account
        for account in candidates
        if account.has_email and _email_is_proof(completion, account)
    ]
    return next((account.id for account in (*by_account_id, *by_hr_id, *by_email)), None)


def _email_is_proof(completion: Completion, account: CandidateAccount) -> bool:
    """Whether having a course completion's email is enough to credit an account with it.

    It is, unless this tool created the account. Then the completion may come from an older account
    of someone who had the address before, so the first name must agree too, if the completion gives
    one.
    """
    return not account.made_by_us or fold(completion.first_name) in ("", fold(account.first_name))


def account_of_reloaded_completion(candidates: Sequence[CandidateAccount]) -> str | None:
    """Returns the id of the account to credit with a course completion that is imported again.

    This is for a stored completion that matched nobody the first time. Only the candidate with the
    completion's HR id is accepted, because importing the row again confirms that the id is right.
    An email is not enough, since it may have passed to someone else. The result is `None` if no
    candidate has the id.
    """
    return next((account.id for account in candidates if account.has_hr_id), None)


def person_of_completion(
    completion: Completion, with_its_id: Person | None, with_its_email: Sequence[Person]
) -> Person | None:
    """Returns the person on the roster whom a completion belongs to, if it is clear who that is.

    `with_its_id` is the person who has the completion's HR id, and is preferred. `with_its_email`
    are those who have its email, less any whose first name doesn't fit. If they all have one name,
    as a rehire's two rows do, the most active is chosen. If not, they may be relatives, and the
    result is `None`.
    """
    if with_its_id:
        return with_its_id
    named = [
        person
        for person in with_its_email
        if not completion.first_name
        or _may_stand_for(completion.first_name, person.profile.first_name)
    ]
    if len({name_key(person.profile) for person in named}) != 1:
        return None
    return min(named, key=lambda person: (list(Standing).index(person.standing), person.id))


def imported_row_is_one_persons(
    row: Completion, account_of_its_id: Profile, known_emails: Collection[str]
) -> bool:
    """Whether the HR id and the email in an imported row of completions are the same person's.

    `account_of_its_id` is the account that is linked to the row's HR id, and `known_emails` has the
    emails of all linked accounts. A person's email may have changed, so one that differs from the
    account's counts against the row only if the first name differs too or, if the row has no first
    name, if the email is on somebody else's account.
    """
    email = row.email.lower()
    if email in ("", account_of_its_id.address, row.external_id.lower()):
        return True
    if row.first_name:
        return _may_stand_for(row.first_name, account_of_its_id.first_name)
    return email not in known_emails


# An HR id at two different times.


def id_has_same_holder(first_name_then: str, first_name_now: str) -> bool:
    """Whether an HR id still belongs to the person who had it when a record was stored under it.

    HR may give an id out again. The first names decide, ignoring case, accents and punctuation.
    """
    return fold(first_name_then) == fold(first_name_now)


def id_may_have_same_holder(then: Profile, now: Profile) -> bool:
    """Whether two profiles that had one HR id at different times may be the same person's.

    They may if the first names agree, allowing for nicknames and initials.
    """
    return _may_stand_for(now.first_name, then.first_name)
