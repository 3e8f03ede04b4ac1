"""The reasons for a hold that lie with an account or the platform."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from sync.model.accounts import Account, Content, Verb, Write
from sync.model.problems.holds.held import Cause, HoldReason, OtherAccount
from sync.model.problems.problem import Who

# The platform can't make the change, or has not said whether it did.


@dataclass(frozen=True, kw_only=True)
class FieldEdit:
    """One field of an account that has to be changed by hand."""

    field: str
    old: str
    new: str


@dataclass(frozen=True, kw_only=True)
class ManualStepNeeded(HoldReason):
    """The platform's API can't make this change, so a human has to make it there."""

    cause = Cause.MANUAL_STEP

    person: str
    email: str
    opens: bool | None
    """`True` to reactivate the account, `False` to deactivate it, and `None` for neither."""
    edits: tuple[FieldEdit, ...]
    remove: tuple[Content, ...]
    reset: tuple[Content, ...]

    @property
    def asks_to_close_account(self) -> bool:
        return self.opens is False


@dataclass(frozen=True, kw_only=True)
class LeaverMayHaveAccount(HoldReason):
    """A leaver may have an open account, which a human has to look for on the platform.

    A request to create the account was never confirmed, the person has left since, and this
    platform's accounts can't be read.
    """

    cause = Cause.MANUAL_STEP

    person: str
    email: str


@dataclass(frozen=True, kw_only=True)
class UnconfirmedWrite(HoldReason):
    """An earlier run never learnt whether a request took effect, and this run can't find out."""

    cause = Cause.UNKNOWN_OUTCOME

    verb: Verb


@dataclass(frozen=True, kw_only=True)
class UnconfirmedReset(HoldReason):
    """A run ended without learning whether its request to re-enrol someone took effect.

    The request is not sent again, because that could wipe progress that the person has made since.
    """

    cause = Cause.UNKNOWN_OUTCOME

    person: str
    content: tuple[Content, ...]


def unconfirmed(write: Write, person: str) -> HoldReason:
    """Returns the reason to leave a person unchanged while the outcome of `write` is unknown.

    `write` is a request that was sent to the platform, and `person` is the HR id that it was for.
    """
    if write.verb is Verb.REENROLL:
        return UnconfirmedReset(person=person, content=write.content)
    return UnconfirmedWrite(verb=write.verb)


@dataclass(frozen=True, kw_only=True)
class AccountNotRead(HoldReason):
    """The person's account needs a change, and the platform gave no usable answer about it."""

    cause = Cause.UNANSWERED

    error: str = field(compare=False)


@dataclass(frozen=True, kw_only=True)
class WriteDeclined(HoldReason):
    """The platform turned a write down, because it conflicts with something there."""

    cause = Cause.DECLINED

    error: str = field(compare=False)


@dataclass(frozen=True, kw_only=True)
class AccountMissing(HoldReason):
    """The platform no longer lists an account, which may have been deactivated or deleted."""

    cause = Cause.ACCOUNT_MISSING

    person: str
    account: str
    email: str


@dataclass(frozen=True, kw_only=True)
class NoOpenAccount(HoldReason):
    """`roster-sync content` was asked to change the training of someone without an open account."""

    cause = Cause.NO_ACCOUNT


# It is not certain who owns an account.


@dataclass(frozen=True, kw_only=True)
class EmailInAnotherName(HoldReason):
    """The person has no account yet, and their email is on an account in another name."""

    cause = Cause.NAME_MISMATCH

    person: str
    email: str
    account: str
    account_name: str

    @property
    def account_in_question(self) -> OtherAccount:
        return OtherAccount(id=self.account, name=self.account_name, email=self.email, active=True)


@dataclass(frozen=True, kw_only=True)
class AccountUnlinked(HoldReason):
    """The person's email or HR id is on an account that a human has said is not theirs."""

    cause = Cause.ADDRESS_TAKEN

    account: OtherAccount
    decision: int
    """The number of the decision that says so."""


@dataclass(frozen=True, kw_only=True)
class IdInAnotherName(HoldReason):
    """The person has no account yet, and their HR id is on an account in another name."""

    cause = Cause.NAME_MISMATCH

    person: str
    account: OtherAccount

    @property
    def account_in_question(self) -> OtherAccount:
        return self.account


@dataclass(frozen=True, kw_only=True)
class IdMayBeRecycled(HoldReason):
    """HR may have reused this person's HR id, as its account seems to be a different person's."""

    cause = Cause.NAME_MISMATCH

    person: str
    account: OtherAccount


@dataclass(frozen=True, kw_only=True)
class AccountMayBeTheirs(HoldReason):
    """An existing account may be this person's, and no human has yet said whether it is.

    `roster-sync adopt`, which matches existing accounts to the roster, found the resemblance. No
    new account is made for the person meanwhile.
    """

    cause = Cause.DOUBTFUL_MATCH

    email: str
    """The email of the account that was found."""

    @property
    def account_in_question(self) -> OtherAccount:
        return OtherAccount(id="", name="", email=self.email, active=True)


@dataclass(frozen=True, kw_only=True)
class FormerSelf:
    """A leaver whom a newcomer resembles, with the leaver's open account."""

    who: Who
    account: OtherAccount

    @classmethod
    def of(cls, hr_id: str, account: Account) -> FormerSelf:
        return cls(who=Who(id=hr_id, name=account.profile.name), account=OtherAccount.of(account))


@dataclass(frozen=True, kw_only=True)
class MayHaveNewId(HoldReason):
    """A newcomer may be someone who has just left the roster, under a new HR id and a new email.

    No account is made for the newcomer, and the leaver's stays open, until a human has decided.
    """

    cause = Cause.DOUBTFUL_MATCH

    person: str
    former: tuple[FormerSelf, ...]


# The person's email is not free.


@dataclass(frozen=True, kw_only=True)
class EmailOfOtherClient(HoldReason):
    """The person's email is on an account of another of the platform's clients."""

    cause = Cause.OTHER_CLIENT

    email: str


@dataclass(frozen=True, kw_only=True)
class EmailShared(HoldReason):
    """Several active people on the roster have the same email."""

    cause = Cause.SHARED_ADDRESS
    hr_can_mend = True

    email: str
    others: tuple[Who, ...]
    namesake: Who | None
    """One of the others who has the same name too, and so may be the same person."""
    person: str = field(default="", compare=False)
    on_other_roster: Who | None = field(default=None, compare=False)
    """One of the others who may be this same person, under another form of their name."""


@dataclass(frozen=True, kw_only=True)
class EmailTaken(HoldReason):
    """The email that the person's account needs is on another account."""

    cause = Cause.ADDRESS_TAKEN

    person: str
    email: str
    holder: OtherAccount
    holder_hr_id: str

    @property
    def account_in_question(self) -> OtherAccount:
        return self.holder


@dataclass(frozen=True, kw_only=True)
class EmailNotReleased(HoldReason):
    """The person's new email is still on someone else's account, which was to give it up first."""

    cause = Cause.ADDRESS_TAKEN

    email: str
    holder: str
    """The HR id of the person who has to give the email up first."""


@dataclass(frozen=True, kw_only=True)
class EmailsSwapped(HoldReason):
    """People are swapping emails, so each account has to wait for another to change first."""

    cause = Cause.ADDRESS_SWAP

    email: str
    holder: str
    """The HR id of the person whose account has the email now."""


# Someone or something else has changed the account.


@dataclass(frozen=True, kw_only=True)
class LeaversAccountReassigned(HoldReason):
    """A leaver's account has been put in another name on the platform."""

    cause = Cause.CHANGED_BY_HAND

    person: str
    account: str
    account_name: str


@dataclass(frozen=True, kw_only=True)
class SuspendedByHand(HoldReason):
    """Someone deactivated the account on the platform, and the roster has the person as active."""

    cause = Cause.CHANGED_BY_HAND

    person: str
    account: str


@dataclass(frozen=True, kw_only=True)
class EditedByHand(HoldReason):
    """Someone changed fields of the account on the platform, and the roster disagrees."""

    cause = Cause.CHANGED_BY_HAND

    person: str
    account: str
    fields: tuple[str, ...]


class LaterEvent(StrEnum):
    """What can happen after a plan or a run, and make it unsafe to apply or undo a change."""

    ACCOUNT_DELETED = "account_deleted"
    ACCOUNT_APPEARED = "account_appeared"
    FIELDS_EDITED = "fields_edited"
    MAPPING_CHANGED = "mapping_changed"
    LINKED_TO_ANOTHER = "linked_to_another"
    IGNORED = "ignored"
    COMPLETION_ARRIVED = "completion_arrived"
    COMPLETIONS_IN_DOUBT = "completions_in_doubt"
    DECIDED = "decided"
    RUN_CHANGED_ACCOUNT = "run_changed_account"
    RUN_KEPT_ACCOUNT_OPEN = "run_kept_account_open"
    RUN_FOUND_THEM_GONE = "run_found_them_gone"
    RUN_KEPT_TRAINING = "run_kept_training"


@dataclass(frozen=True, kw_only=True)
class PlanOutOfDate(HoldReason):
    """Something has happened to the person or their account since the saved plan was made."""

    cause = Cause.CHANGED_SINCE_REVIEW

    event: LaterEvent
    fields: tuple[str, ...] = ()
    """The fields that were edited, if that is what happened."""


@dataclass(frozen=True, kw_only=True)
class UndoOutOfDate(HoldReason):
    """Something has happened to the account since the run that is to be undone."""

    cause = Cause.CHANGED_SINCE_RUN

    event: LaterEvent
    fields: tuple[str, ...] = ()
    """The fields that were edited, if that is what happened."""
