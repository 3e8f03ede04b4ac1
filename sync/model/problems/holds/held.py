"""A hold, and the base class of the reasons for one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sync.model.accounts import Account, Content
from sync.model.problems.problem import ItemType, LastingProblem, Problem, RowPlace, Who


class Cause(StrEnum):
    """The reasons for which a person can be left unchanged until a human has looked.

    The values are the names in JSON output, and their order is the order in which they are shown.
    """

    MANUAL_STEP = "manual_step"
    UNREADABLE_ROW = "unreadable_row"
    UNKNOWN_STATUS = "unknown_status"
    UNKNOWN_VALUE = "unknown_value"
    MISSING_VALUE = "missing_value"
    SHARED_ID = "shared_id"
    SHARED_ADDRESS = "shared_address"
    OTHER_CLIENT = "other_client"
    NAME_MISMATCH = "name_mismatch"
    DOUBTFUL_MATCH = "doubtful_match"
    ADDRESS_TAKEN = "address_taken"
    ADDRESS_SWAP = "address_swap"
    CHANGED_BY_HAND = "changed_by_hand"
    CHANGED_SINCE_REVIEW = "changed_since_review"
    CHANGED_SINCE_RUN = "changed_since_run"
    NO_ACCOUNT = "no_account"
    ACCOUNT_MISSING = "account_missing"
    DECLINED = "declined"
    UNANSWERED = "unanswered"
    UNKNOWN_OUTCOME = "unknown_outcome"


@dataclass(frozen=True, slots=True, order=True)
class UnknownValue:
    """A status, role or location in the roster that neither the config nor the platform knows.

    One line of config that translates the word would fix every row that has it.
    """

    field: str
    text: str
    guess: str = ""
    """The platform's word that is most like the unknown one. It is blank if none is near."""
    section: str = "roster"
    """The key under which the config has the word's roster: `roster` or `rosters.NAME`."""


@dataclass(frozen=True, kw_only=True)
class OtherAccount:
    """The details that a message shows of an account that may belong to somebody else."""

    id: str
    name: str
    email: str
    active: bool

    @classmethod
    def of(cls, account: Account) -> OtherAccount:
        profile = account.profile
        return cls(id=account.id, name=profile.name, email=profile.email, active=account.active)


class HoldReason(Problem, ABC):
    """One reason for which a person is left exactly as they are until a human has looked."""

    @property
    @abstractmethod
    def cause(self) -> Cause:
        """Returns the category of this reason, which JSON output gives as `cause`."""

    @property
    def unknown_values(self) -> tuple[UnknownValue, ...]:
        """Returns the unrecognised statuses, roles or locations that gave rise to this problem.

        The problem ends once the config translates these words of the roster.
        """
        return ()

    @property
    def account_in_question(self) -> OtherAccount | None:
        """Returns the account that may be the held person's, if that is what is in doubt."""
        return None

    @property
    def hr_can_mend(self) -> bool:
        """Whether a correction of the person's record, in HR's own system, would end this."""
        return False

    @property
    def asks_to_close_account(self) -> bool:
        """Whether this problem asks a human to deactivate the account by hand on the platform."""
        return False

    def under_id(self, id: str) -> HoldReason:
        """Returns the reason as it would be found if the held person had this HR id.

        A reason whose advice needs the person's id keeps it in a field called `person`.
        """
        reason: Any = self
        return replace(reason, person=id) if hasattr(self, "person") else self


def main_cause(reasons: Iterable[HoldReason]) -> Cause:
    """Returns the one category under which to list a person who is left unchanged for `reasons`.

    Of the reasons' categories, it is the one that `Cause` defines first.
    """
    return min((reason.cause for reason in reasons), key=list(Cause).index)


@dataclass(frozen=True, kw_only=True)
class Consequences:
    """The harm in leaving a person's account unchanged while a problem waits for a human.

    A leaver's account may stay open, or an active person may lack an account or assigned courses.
    """

    left_with_open_account: bool = False
    has_no_account: bool = False
    lacks: tuple[Content, ...] = ()
    """The content that the held person is assigned, and is not enrolled in."""

    @property
    def items(self) -> tuple[Hashable, ...]:
        """Returns one item for each harm, such as a missing course or an account that stays open.

        The items of two runs are compared to tell whether the problem has become worse.
        """
        items: list[Hashable] = list(self.lacks)
        if self.left_with_open_account:
            items.append("left_with_open_account")
        if self.has_no_account:
            items.append("has_no_account")
        return tuple(items)


@dataclass(frozen=True, kw_only=True)
class Held(LastingProblem):
    """A person whose account is left unchanged until a human has looked, with all the reasons."""

    type = ItemType.HOLD

    who: Who
    rows: tuple[RowPlace, ...]
    reasons: tuple[HoldReason, ...]
    consequences: Consequences = Consequences()

    @property
    def kind(self) -> Cause:
        return main_cause(self.reasons)

    @property
    def about(self) -> Who:
        return self.who

    @property
    def stake(self) -> tuple[Hashable, ...]:
        return frozenset(self.reasons), *self.consequences.items

    @property
    def hr_can_mend(self) -> bool:
        return all(reason.hr_can_mend for reason in self.reasons)

    @property
    def stops_all_changes(self) -> bool:
        """Whether the problem blocks every change to the person's account.

        It does unless the problem is a step that a human has to take on the platform, in which case
        the rest of the person's change is still made.
        """
        return self.kind is not Cause.MANUAL_STEP

    @property
    def unknown_values(self) -> tuple[UnknownValue, ...]:
        """Returns the unrecognised statuses, roles and locations in the person's rows, sorted.

        Each is given once.
        """
        return tuple(sorted({value for reason in self.reasons for value in reason.unknown_values}))

    def is_worse_than(self, before: LastingProblem) -> bool:
        assert isinstance(before, Held)
        if not (self._is_worded or before._is_worded):
            return super().is_worse_than(before)
        # Sentences can't be compared with facts, but the consequences of each can be counted.
        harms, harms_before = self._harms, before._harms
        return harms is not None and harms_before is not None and harms > harms_before

    @property
    def _is_worded(self) -> bool:
        return isinstance(self.reasons[0], WordedReason)

    @property
    def _harms(self) -> int | None:
        reason = self.reasons[0]
        if isinstance(reason, WordedReason):
            return reason.harms
        return 1 if reason.asks_to_close_account else len(self.consequences.items)


@dataclass(frozen=True, kw_only=True)
class WordedReason(HoldReason):
    """A reason for leaving a person unchanged, which an earlier release stored only as text."""

    stored_cause: Cause
    message: str
    fix: str
    harms: int | None = None
    """How many consequences the hold had, if that is known. An account to close by hand is one."""

    @property
    def cause(self) -> Cause:
        return self.stored_cause
