"""Warnings: what a reader of one plan or report should know. None is kept or announced."""

from dataclasses import dataclass
from enum import StrEnum

from sync.model.accounts import Content
from sync.model.problems.concerns.concern import ConcernKind
from sync.model.problems.problem import Problem, RowPlace, Who


class WarningProblem(Problem):
    """The base class of all warnings."""

    @property
    def as_concerns(self) -> frozenset[tuple[ConcernKind, str]]:
        """Returns the keys of the concerns that would tell the user the same as this warning.

        A concern is a problem that is tracked from run to run. Its key is its kind and what it is
        about, such as an HR id. Where all of those concerns are shown, the warning is left out.
        """
        return frozenset()


# In the nightly plan.


@dataclass(frozen=True, kw_only=True)
class StaysActive(WarningProblem):
    """Someone seems to have left, but is not deactivated because a faulty row may be theirs.

    `row` is the roster's row that can't be used until a human has corrected it.
    """

    who: Who
    row: RowPlace

    @property
    def as_concerns(self) -> frozenset[tuple[ConcernKind, str]]:
        return frozenset([(ConcernKind.LEAVER_OPEN, self.who.id)])


@dataclass(frozen=True, kw_only=True)
class AccountsGone(WarningProblem):
    """The platform no longer has the accounts of these people."""

    people: tuple[Who, ...]


@dataclass(frozen=True, kw_only=True)
class AskedForButIgnored(WarningProblem):
    """These people were named with `--only`, and are left alone for being in `policy.ignore`."""

    people: tuple[Who, ...]


@dataclass(frozen=True, kw_only=True)
class AbsentInGrace(WarningProblem):
    """These people are off the roster, and keep their accounts for `absence_grace_days`."""

    people: tuple[Who, ...]


@dataclass(frozen=True, kw_only=True)
class AccountsUnread(WarningProblem):
    """Some accounts could not be read, so a change that was made by hand would go unnoticed."""

    count: int


@dataclass(frozen=True, kw_only=True)
class PeopleWithoutRule(WarningProblem):
    """No assignment rule matches these active people."""

    people: tuple[Who, ...]

    @property
    def as_concerns(self) -> frozenset[tuple[ConcernKind, str]]:
        return frozenset((ConcernKind.NO_RULE, who.id) for who in self.people)


@dataclass(frozen=True, kw_only=True)
class RuleWithoutPeople(WarningProblem):
    """An assignment rule matches nobody who is active."""

    rule: str

    @property
    def as_concerns(self) -> frozenset[tuple[ConcernKind, str]]:
        return frozenset([(ConcernKind.UNUSED_RULE, self.rule)])


@dataclass(frozen=True, kw_only=True)
class PathBlocksRemovals(WarningProblem):
    """No course is removed from anyone who has this learning path, as it might be part of the path.

    The config does not list the path's courses.
    """

    path: Content


@dataclass(frozen=True, kw_only=True)
class PathCoursesUntouched(WarningProblem):
    """A learning path is removed or reset, but its courses are not, as the config lists none."""

    path: Content


@dataclass(frozen=True, kw_only=True)
class PeopleExcepted(WarningProblem):
    """These people's changes were left out of a saved plan with `apply --except`."""

    people: tuple[Who, ...]


# In the plans of `adopt`.


@dataclass(frozen=True, kw_only=True)
class AccountMayBeOfHeldRow(WarningProblem):
    """An account in the platform's export may belong to a row that can't be read."""

    email: str
    row: RowPlace


@dataclass(frozen=True, kw_only=True)
class ExportEmailsNotFound(WarningProblem):
    """These emails in the platform's export lead to no account of this client."""

    emails: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class SecondAccounts(WarningProblem):
    """These accounts were matched to nobody, but have the same names as people on the roster.

    They may be those people's second accounts.
    """

    emails: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class AdministratorsClosed(WarningProblem):
    """`--deactivate-unmatched` closes these administrators' accounts along with the rest."""

    emails: tuple[str, ...]


# In the plans of `content` and `undo`.


@dataclass(frozen=True, kw_only=True)
class ProgressWillBeReset(WarningProblem):
    """Re-enrolling wipes the progress of this many people."""

    people: int


@dataclass(frozen=True, kw_only=True)
class ContentWillReturn(WarningProblem):
    """Content that is being removed is still assigned, so the next run enrols people again."""

    content: Content
    people: int
    why: str
    """The rule that assigns the content, as `Assigned.why` gives it."""


@dataclass(frozen=True, kw_only=True)
class UndoWillBeRedone(WarningProblem):
    """The next run will redo what `undo` reverses, unless the roster or config is fixed first."""


@dataclass(frozen=True, kw_only=True)
class ProgressMayBeLost(WarningProblem):
    """`undo` puts content back, and the platform may have dropped its progress meanwhile."""


class Irreversible(StrEnum):
    """The things that a run does and that `undo` can't reverse."""

    NEW_ACCOUNT = "new_account"
    RESET = "reset"
    DOUBTFUL_ENROLMENT = "doubtful_enrolment"
    DOUBTFUL_REMOVAL = "doubtful_removal"
    COMPLETED_ENROLMENT = "completed_enrolment"
    NEW_LINK = "new_link"


@dataclass(frozen=True, kw_only=True)
class CannotBeUndone(WarningProblem):
    """`undo` can't reverse this many things of one sort that the run did."""

    what: Irreversible
    count: int


# In the training report.


@dataclass(frozen=True, kw_only=True)
class NoRecentEvents(WarningProblem):
    """No completion event has arrived lately, so the report may lack completions."""

    days: int | None
    """How many days ago the last event arrived. It is `None` if none ever has."""


@dataclass(frozen=True, kw_only=True)
class CompletionsNotCounted(WarningProblem):
    """This many completions belong to no managed account, and so are not in the report."""

    count: int


@dataclass(frozen=True, kw_only=True)
class UnassignedNotCounted(WarningProblem):
    """The report leaves these people out, because no rule gives them anything to take."""

    people: tuple[Who, ...]


@dataclass(frozen=True, kw_only=True)
class IgnoredNotCounted(WarningProblem):
    """The report leaves out the people with these HR ids, because they are in `policy.ignore`."""

    ids: tuple[str, ...]
