"""The wording of warnings. A warning is shown as one line, so its advice is in its message."""

from sync.model.problems import warnings
from sync.model.problems.warnings import Irreversible
from sync.text import counted, listed, quoted
from sync.wording.wording import MOST_NAMED, Wording, named, words

_FEW = 5

# In the nightly plan.


@words(warnings.StaysActive)
def _stays_active(problem: warnings.StaysActive) -> Wording:
    return Wording(
        message=f"{problem.who} keeps an open account, because {problem.row} is held and may be "
        "their row."
    )


@words(warnings.AccountsGone)
def _accounts_gone(problem: warnings.AccountsGone) -> Wording:
    return Wording(
        message=f"The platform no longer has the account of {named(problem.people, _FEW)}."
    )


@words(warnings.AskedForButIgnored)
def _asked_for_but_ignored(problem: warnings.AskedForButIgnored) -> Wording:
    return Wording(
        message="These people are left alone, because they are in policy.ignore: "
        f"{named(problem.people, _FEW)}."
    )


@words(warnings.AbsentInGrace)
def _absent_in_grace(problem: warnings.AbsentInGrace) -> Wording:
    people = named(problem.people, _FEW)
    return Wording(
        message="These people are missing from the roster, and keep their accounts until "
        f"policy.absence_grace_days have passed: {people}."
    )


@words(warnings.AccountsUnread)
def _accounts_unread(problem: warnings.AccountsUnread) -> Wording:
    accounts = counted(problem.count, "account")
    return Wording(
        message=f"{accounts} could not be read, so a change made by hand on the platform would "
        "not be noticed."
    )


@words(warnings.PeopleWithoutRule)
def _people_without_rule(problem: warnings.PeopleWithoutRule) -> Wording:
    return Wording(message=f"No assignment rule matches {named(problem.people, _FEW)}.")


@words(warnings.RuleWithoutPeople)
def _rule_without_people(problem: warnings.RuleWithoutPeople) -> Wording:
    return Wording(message=f"The assignment rule {quoted(problem.rule)} matches nobody.")


@words(warnings.PathBlocksRemovals)
def _path_blocks_removals(problem: warnings.PathBlocksRemovals) -> Wording:
    return Wording(
        message=f"No course is removed from anyone who has {problem.path}, because any course "
        "might be part of that learning path. List its courses under learning_paths."
    )


@words(warnings.PathCoursesUntouched)
def _path_courses_untouched(problem: warnings.PathCoursesUntouched) -> Wording:
    return Wording(
        message=f"The courses of {problem.path} are not known, so they stay as they are. "
        "List them under learning_paths."
    )


@words(warnings.PeopleExcepted)
def _people_excepted(problem: warnings.PeopleExcepted) -> Wording:
    return Wording(
        message=f"Left out with --except: {listed(problem.people, most=MOST_NAMED)}. "
        "Unless the roster or the config changes, the next run plans the same for them."
    )


# In the plans of `adopt`.


@words(warnings.AccountMayBeOfHeldRow)
def _account_may_be_of_held_row(problem: warnings.AccountMayBeOfHeldRow) -> Wording:
    return Wording(
        message=f"{problem.email} may be the account of {problem.row}, which is held. Correct "
        "that row, and run `adopt` again before the next run."
    )


@words(warnings.ExportEmailsNotFound)
def _export_emails_not_found(problem: warnings.ExportEmailsNotFound) -> Wording:
    addresses = counted(len(problem.emails), "address", "addresses")
    return Wording(
        message=f"No account of your organisation was found for {addresses} in the export: "
        f"{listed(problem.emails, most=_FEW)}."
    )


@words(warnings.SecondAccounts)
def _second_accounts(problem: warnings.SecondAccounts) -> Wording:
    return Wording(
        message="These unmatched accounts are in the name of someone on the roster, and may hold "
        f"some of their training: {listed(problem.emails, most=_FEW)}."
    )


@words(warnings.AdministratorsClosed)
def _administrators_closed(problem: warnings.AdministratorsClosed) -> Wording:
    return Wording(
        message=f"Administrators are deactivated too: {listed(problem.emails)}. To keep their "
        "accounts, add them to policy.ignore."
    )


# In the plans of `content` and `undo`.


@words(warnings.ProgressWillBeReset)
def _progress_will_be_reset(problem: warnings.ProgressWillBeReset) -> Wording:
    people = counted(problem.people, "person", "people")
    return Wording(
        message=f"Re-enrolling resets progress: {people} will have to start again from the "
        "beginning. This can't be undone. They keep their certificates."
    )


@words(warnings.ContentWillReturn)
def _content_will_return(problem: warnings.ContentWillReturn) -> Wording:
    people = counted(problem.people, "person", "people")
    return Wording(
        message=f"The next run puts {problem.content} back for {people}, because of "
        f"{problem.why}. Change that rule first."
    )


@words(warnings.UndoWillBeRedone)
def _undo_will_be_redone(problem: warnings.UndoWillBeRedone) -> Wording:
    return Wording(
        message="Correct the roster or the config first, or the next run will make the same "
        "changes again."
    )


@words(warnings.ProgressMayBeLost)
def _progress_may_be_lost(problem: warnings.ProgressMayBeLost) -> Wording:
    return Wording(message="Content that is put back may have lost its progress.")


_NOUN_AND_LIMIT = {
    Irreversible.NEW_ACCOUNT: ("new account", "can be deactivated, but not deleted"),
    Irreversible.RESET: ("re-enrolment", "can't be undone: the progress is gone"),
    Irreversible.DOUBTFUL_ENROLMENT: (
        "enrolment",
        "can't be undone, since the person may have had that content before",
    ),
    Irreversible.DOUBTFUL_REMOVAL: (
        "removal",
        "can't be undone, since the person may never have had that content",
    ),
    Irreversible.COMPLETED_ENROLMENT: (
        "enrolment",
        "will stay, because the training has been completed since",
    ),
    Irreversible.NEW_LINK: ("new link", "will stay in the state"),
}


@words(warnings.CannotBeUndone)
def _cannot_be_undone(problem: warnings.CannotBeUndone) -> Wording:
    noun, limit = _NOUN_AND_LIMIT[problem.what]
    return Wording(message=f"{counted(problem.count, noun)} {limit}.")


# In the training report.


@words(warnings.NoRecentEvents)
def _no_recent_events(problem: warnings.NoRecentEvents) -> Wording:
    if problem.days is None:
        return Wording(
            message="No completion event has ever arrived, so people may have completed more than "
            "this shows."
        )
    return Wording(
        message=f"No completion event has arrived for {problem.days:,} days. Check that "
        "`roster-sync events serve` is running, or load completions with `roster-sync events "
        "import`."
    )


@words(warnings.CompletionsNotCounted)
def _completions_not_counted(problem: warnings.CompletionsNotCounted) -> Wording:
    return Wording(
        message=f"{counted(problem.count, 'completion')} could not be matched to a managed "
        "account. Those of a person on the roster will count once that person has an account. "
        "Import any others again by HR id."
    )


@words(warnings.UnassignedNotCounted)
def _unassigned_not_counted(problem: warnings.UnassignedNotCounted) -> Wording:
    people = listed(problem.people, most=_FEW)
    return Wording(
        message=f"These people are not counted, because no assignment rule matches them: {people}."
    )


@words(warnings.IgnoredNotCounted)
def _ignored_not_counted(problem: warnings.IgnoredNotCounted) -> Wording:
    return Wording(
        message="These people are not counted, because they are in policy.ignore: "
        f"{listed(problem.ids, most=_FEW)}."
    )
