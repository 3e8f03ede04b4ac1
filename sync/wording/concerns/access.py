"""The wording of concerns about leavers' access, and accounts closed or opened in doubt."""

from sync.model.problems.concerns import access
from sync.text import counted, quoted
from sync.wording.wording import Wording, named, words

_SETTLE_THE_HOLD = "Resolve that hold, or remove the row. The next run then closes the account."
_CHECK_THE_EXPORT = (
    "Check that the export is complete. Once they are back on it, a run reopens their accounts."
)


@words(access.StateLost)
def _state_lost(problem: access.StateLost) -> Wording:
    lacking = []
    if problem.run_files:
        runs = counted(len(problem.run_files), "run")
        days = f"from {problem.first_day} to {problem.last_day}"
        lacking.append(f"{runs} recorded in the runs folder, {days}")
    if problem.completions:
        lacking.append(f"{counted(problem.completions, 'completion')} that had arrived")
    return Wording(
        message=f"The state was lost or rolled back: it lacks {', and '.join(lacking)}. It may "
        "have missed completions, people who have left since, suspensions, and what was settled "
        "with `link`, `done` or a decision. Renewals that were already made are not repeated.",
        fix="Restore a newer backup if there is one. If not, load the completions with "
        "`roster-sync events import`. Do that before you acknowledge this, because renewals start "
        "again once you do.",
    )


@words(access.KeptOpenByHeldRow)
def _kept_open_by_held_row(problem: access.KeptOpenByHeldRow) -> Wording:
    return Wording(
        message=f"{problem.who} keeps an open account, because {problem.row} is held and may be "
        "their row.",
        fix=_SETTLE_THE_HOLD,
    )


@words(access.LeaverHeld)
def _leaver_held(problem: access.LeaverHeld) -> Wording:
    return Wording(
        message=f"{problem.who} has left ({problem.why}), but their account stays open while they "
        "are held.",
        fix=_SETTLE_THE_HOLD,
    )


@words(access.LeaversAccountLost)
def _leavers_account_lost(problem: access.LeaversAccountLost) -> Wording:
    return Wording(
        message=f"{problem.who} has left. They had an open account ({problem.email}), and the "
        "state no longer has a record of it.",
        fix="Deactivate it on the platform. Then acknowledge this.",
    )


@words(access.UnmanagedAccountOpen)
def _unmanaged_account_open(problem: access.UnmanagedAccountOpen) -> Wording:
    email = problem.account.email
    if problem.unlinked:
        message = f"The account {email} was unlinked from {problem.who}, and is open."
    elif problem.was_theirs:
        message = f"{problem.who} has another account now, and their former one ({email}) is open."
    else:
        message = f"{problem.who} is not at work, and the open account {email} may be theirs."
    return Wording(
        message=f"{message} No run will close it.",
        fix="Deactivate it on the platform, unless somebody else rightly uses it.",
    )


@words(access.IgnoredLeaverOpen)
def _ignored_leaver_open(problem: access.IgnoredLeaverOpen) -> Wording:
    return Wording(
        message=f"{problem.who} has left ({problem.why}), but their account stays open because "
        "they are in policy.ignore.",
        fix="If they should lose their access, take them out of that list.",
    )


@words(access.LongAbsent)
def _long_absent(problem: access.LongAbsent) -> Wording:
    return Wording(
        message=f"{problem.who} has been missing from the roster since {problem.since}, but their "
        "account is still open.",
        fix="If they have left, shorten policy.absence_grace_days.",
    )


@words(access.LongLeave)
def _long_leave(problem: access.LongLeave) -> Wording:
    return Wording(
        message=f"{problem.who} has been on leave since {problem.last_day_at_work}, and keeps "
        "their account.",
        fix="Ask HR whether they are coming back.",
    )


@words(access.LeaverExcepted)
def _leaver_excepted(problem: access.LeaverExcepted) -> Wording:
    return Wording(
        message=f"{problem.who} was left out with --except, so their account stays open for now. "
        "The next run closes their account, unless the roster has changed by then.",
        fix="If they still work here, have HR correct the record, and add them to policy.ignore "
        "meanwhile.",
    )


@words(access.ExceptedLeaverClosed)
def _excepted_leaver_closed(problem: access.ExceptedLeaverClosed) -> Wording:
    return Wording(
        message=f"{problem.who} was left out of a plan with --except, but still counts as a "
        f"leaver ({problem.why}), so this run closes their account.",
        fix="If they still work here, have HR correct the record. A run then reopens the account.",
    )


@words(access.SuspensionOverridden)
def _suspension_overridden(problem: access.SuspensionOverridden) -> Wording:
    return Wording(
        message=f"{problem.who} was deactivated by hand, and is reactivated since the roster has "
        "them as active.",
        fix="If they should be suspended, have HR change their status, or set "
        "`policy.manual_changes: hold`, and deactivate them again.",
    )


@words(access.AccountGone)
def _account_gone(problem: access.AccountGone) -> Wording:
    return Wording(
        message=f"{problem.who} had an account that the platform no longer has. Their recorded "
        "completions will count for their next account.",
        fix="If it was merged into another account, link them to that one with `roster-sync link`.",
    )


@words(access.LocationEmptied)
def _location_emptied(problem: access.LocationEmptied) -> Wording:
    return Wording(
        message=f"Nobody on the roster works at {quoted(problem.location)} any more. Until now, "
        f"it had {named(problem.people)}.",
        fix=_CHECK_THE_EXPORT,
    )


@words(access.ManyAbsences)
def _many_absences(problem: access.ManyAbsences) -> Wording:
    return Wording(
        message=f"Within a week, {len(problem.people):,} accounts have been closed for absence "
        f"from the roster, which is more than guards.max_deactivations ({problem.limit}): "
        f"{named(problem.people)}.",
        fix=_CHECK_THE_EXPORT,
    )
