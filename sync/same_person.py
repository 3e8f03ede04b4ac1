"""Whether a person and an account, or two first names, may be one human's."""

from functools import cache

from nicknames import NickNamer

from sync.model import Account, Profile
from sync.text import fold


def may_own(person: Profile, account: Account) -> bool:
    """Whether there is proof enough that an account with this person's HR id is theirs.

    Ids and emails are recycled and relatives share a surname, so each alone proves little.
    """
    theirs = account.profile
    if (person.first_name, person.email) == (theirs.first_name, theirs.email):
        return True
    first = may_stand_for(person.first_name, theirs.first_name)
    last = fold(person.last_name) == fold(theirs.last_name)
    email = person.address == theirs.address
    if account.active:
        return first or email
    return first if email else last and _is_a_form_of(person.first_name, theirs.first_name)


def may_stand_for(one: str, other: str) -> bool:
    """Bob and Robert, Chris and Christopher, J. and Jane, Mary and Mary Ann."""
    short, long = sorted((fold(one), fold(other)), key=len)
    return bool(short) and (long.startswith(short) or _is_a_form_of(one, other))


def _is_a_form_of(one: str, other: str) -> bool:
    """Not Paul and Paula."""
    if fold(one) == fold(other):
        return bool(fold(one))
    short, long = sorted((one, other), key=len)
    if short.split() and long.casefold().split()[0] == short.casefold():
        return True
    names, short, long = _nicknames(), fold(short), fold(long)
    return bool(({short} | names.canonicals_of(short)) & ({long} | names.canonicals_of(long)))


@cache
def _nicknames() -> NickNamer:
    return NickNamer()
