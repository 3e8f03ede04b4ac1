"""The one judgement of whether two records are one person's: same, different or unsure.

Matching, merging rosters, adopting, events and imports each find their own candidates, and then
ask `judge`. The functions after it only put their callers' questions to it.

No one piece of evidence proves much. HR ids and emails are given out again, relatives share a
surname and sometimes an address, and people go by nicknames or change their names.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from sync.model import Account, Completion, Identity, Profile, Who
from sync.names import FirstNames, compare_first_names, have_no_name_in_common, name_key, surnames
from sync.text import fold, id_key


class Judgement(Enum):
    """The answers to whether two records are one person's."""

    SAME = auto()
    DIFFERENT = auto()
    UNSURE = auto()
    """The evidence allows both, so nothing may be done on its strength until a human decides."""


@dataclass(frozen=True, slots=True)
class Record:
    """What a roster row, an account or a completion says about whose it is. Blank means unknown."""

    profile: Profile
    """The name, email, place and job. The profile's `external_id` is not looked at."""
    hr_id: str = ""
    account_id: str = ""
    is_closed: bool = False
    """Whether the record is of a closed or deleted account, whose owner may have left long ago."""
    is_completion: bool = False
    """Whether the record is of a course completion, which need not give a name."""
    has_just_started: bool = False
    """Whether the record has a start date that is recent or still to come, as a new hire's has."""


def judge(known: Record, other: Record) -> Judgement:
    """Returns whether the record `other` is about the person whom `known` describes.

    An account id settles it. Otherwise a shared HR id or email has to be borne out by the rest of
    the evidence. A name without either is never enough for `SAME`.
    """
    if other.account_id and id_key(other.account_id) == id_key(known.account_id):
        return Judgement.SAME
    first_names = compare_first_names(known.profile.first_name, other.profile.first_name)
    same_email = bool(known.profile.email) and known.profile.address == other.profile.address
    same_id = bool(known.hr_id) and known.hr_id == other.hr_id
    if same_id and same_email:
        # A relative may be given a leaver's id, and have the family's address too.
        if other.is_closed and first_names is FirstNames.DIFFERENT:
            return Judgement.UNSURE
        return Judgement.SAME
    if first_names is FirstNames.DIFFERENT:
        return Judgement.DIFFERENT
    if same_id:
        is_proven = _confirms_id(known, other, first_names)
    elif same_email:
        is_proven = _confirms_email(known, other, first_names)
    else:
        return Judgement.UNSURE if _are_alike(known, other, first_names) else Judgement.DIFFERENT
    return Judgement.SAME if is_proven else Judgement.UNSURE


def _confirms_id(known: Record, other: Record, first_names: FirstNames) -> bool:
    """Whether two records that share an HR id, and no email, agree enough to be one person's."""
    one, two = known.profile, other.profile
    surname_differs = _differ(one.last_name, two.last_name)
    if first_names is FirstNames.EQUAL and not surname_differs:
        return True
    # Any account may carry this id, such as one of another organisation that numbers its people.
    if other.account_id:
        return False
    # From one night to the next, a person's name, email, place and job don't all change.
    has_moved = _place_differs(one, two) and _job_differs(one, two)
    if first_names is FirstNames.EQUAL:  # Ann Lee has become Ann Marsh.
        return not (other.is_closed or has_moved)
    if first_names is FirstNames.NICKNAME:  # Thomas Garcia is now Tom Garcia.
        return not surname_differs and (other.is_closed or not has_moved)
    if first_names is FirstNames.UNKNOWN:
        return other.is_completion and not surname_differs
    return False  # Dan may have left, and his id gone to Danielle.


def _confirms_email(known: Record, other: Record, first_names: FirstNames) -> bool:
    """Whether two records that share an email, and no HR id, agree enough to be one person's."""
    if other.is_completion:
        return first_names is not FirstNames.BEGINNING
    # Alex and Alexander may be relatives, and a recycled `jsmith@` must inherit no certificates.
    name = name_key(known.profile)
    return any(name) and name == name_key(other.profile)


def _are_alike(known: Record, other: Record, first_names: FirstNames) -> bool:
    """Whether two records that share no HR id and no email are alike enough to ask a human."""
    one, two = known.profile, other.profile
    if first_names is FirstNames.UNKNOWN or _place_differs(one, two) or _job_differs(one, two):
        return False
    if surnames(one) & surnames(two):
        return True
    # Where the email is the HR id, a marriage changes the surname, the email and the id at once.
    email_is_id = all("@" in record.hr_id for record in (known, other))
    return email_is_id and first_names is FirstNames.EQUAL and not known.has_just_started


def _differ(one: str, other: str) -> bool:
    """Whether two texts are both filled in, and differ by more than case or punctuation."""
    return bool(one and other) and fold(one) != fold(other)


def _place_differs(one: Profile, other: Profile) -> bool:
    both_known = bool(one.locations and other.locations)
    return both_known and set(one.locations).isdisjoint(other.locations)


def _job_differs(one: Profile, other: Profile) -> bool:
    return _differ(one.position, other.position) or _differ(one.program_type, other.program_type)


# Two records that have one HR id, or one email.

_ONE_ID = "the id that both records have"


def judge_under_one_id(now: Profile, then: Profile, *, has_left: bool = False) -> Judgement:
    """Returns whether two profiles that had one HR id at different times are one person's.

    `has_left` says that the id may have been free in between, as when the account was closed.
    """
    return judge(Record(now, hr_id=_ONE_ID), Record(then, hr_id=_ONE_ID, is_closed=has_left))


def owns_account_with_their_id(person: Profile, account: Account) -> bool:
    """Whether an account that is known by this person's HR id is surely theirs."""
    holder = account.profile
    # Nearly everyone passes this check, so a large plan need not compare all their names.
    if (person.first_name, person.email) == (holder.first_name, holder.email):
        return True
    return judge_under_one_id(person, holder, has_left=not account.active) is Judgement.SAME


def id_may_have_same_holder(then: Profile, now: Profile) -> bool:
    """Whether the names in two profiles that had one HR id at different times may be one person's.

    The emails are left out of it, because relatives may share one.
    """
    return judge_under_one_id(replace(now, email=""), then) is not Judgement.DIFFERENT


def judge_without_ids(one: Profile, other: Profile) -> Judgement:
    """Returns whether two profiles are one person's, going by all but their HR ids."""
    return judge(Record(one), Record(other))


def owns_unlinked_account(person: Profile, account: Account) -> bool:
    """Whether an account that has a person's HR id, but was never linked to them, is theirs."""
    holder = account.profile
    judgement = judge(
        Record(person, hr_id=person.external_id),
        Record(holder, hr_id=holder.external_id, account_id=account.id),
    )
    return judgement is Judgement.SAME


# The people whom decisions are about.


def is_same_identity(now: Identity, then: Identity) -> bool:
    """Whether two identities, which may be years apart, are surely one person's."""
    one, two = now.profile, then.profile
    first_names = compare_first_names(one.first_name, two.first_name)
    if now.id != then.id and first_names is FirstNames.DIFFERENT:
        return False  # An account may have been moved between relatives, who share a surname.
    # An account keeps its owner through a new id, name or email, but may have been linked wrongly.
    if now.account and now.account == then.account and not have_no_name_in_common(one, two):
        return True
    if now.id == then.id and fold(one.name) == fold(two.name):
        return True
    return (
        judge(Record(one, hr_id=now.id), Record(two, hr_id=then.id, is_closed=True))
        is Judgement.SAME
    )


def may_have_same_name(now: Who, then: Who) -> bool:
    """Whether the names that one HR id has had on two nights may be one person's."""
    if now.name == then.name or not (now.name and then.name):
        return True
    one, two = Identity.named(now).profile, Identity.named(then).profile
    return judge_under_one_id(one, two) is Judgement.SAME


# Completions, from events and from imported files.


def record_of(completion: Completion) -> Record:
    """Returns what a course completion says about who took the course."""
    profile = Profile(
        first_name=completion.first_name, last_name=completion.last_name, email=completion.email
    )
    return Record(
        profile, hr_id=completion.external_id, account_id=completion.account, is_completion=True
    )


def owner_of(completion: Completion, candidates: Sequence[Record]) -> Record | None:
    """Returns the one of `candidates` whom a course completion surely belongs to, or `None`.

    Whoever has the completion's HR id comes first, and a doubt about them leaves it unmatched.
    Several others may fit its email. If they have one name, as a rehire's two rows do, the first is
    returned. If not, they may be relatives, and the result is `None`.
    """
    record = record_of(completion)
    fitting = []
    for candidate in candidates:
        judgement = judge(candidate, record)
        if candidate.hr_id == record.hr_id and judgement is not Judgement.DIFFERENT:
            return candidate if judgement is Judgement.SAME else None
        if judgement is Judgement.SAME:
            fitting.append(candidate)
    names = {name_key(candidate.profile) for candidate in fitting}
    return fitting[0] if len(names) == 1 else None
