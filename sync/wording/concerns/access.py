"""The wording of concerns about leavers' access, and accounts closed or opened in doubt."""

from sync.model.problems.concerns import access
from sync.text import counted, quoted
from sync.wording.wording import Wording, named, words

_SETTLE_THE_HOLD = "Settle that hold, or remove the row. The next run then closes the account."
_CHECK_THE_EXPORT = "Check that the export is whole. Once they are back on it, a run reopens them."


@words(access.StateLost)
def _state_lost(problem: access.StateLost) -> Wording:
    runs = counted(len(problem.run_files), "run")
    return Wording(
        message=f"The state was lost or rolled back: it lacks {runs} that the runs folder has, "
        f"from {problem.first_day} to {problem.last_day}. It may have missed completions, people "
        "who have left since, suspensions, and what was settled with `link` and `done`. The "
        "renewals of those runs are not repeated.",
        fix="Restore a newer backup if there is one. If not, load the completions with "
        "`roster-sync events import`.",
    )


@words(access.KeptOpenByHeldRow)
def _kept_open_by_held_row(problem: access.KeptOpenByHeldRow) -> Wording:
    return Wording(
        message=f"{problem.who} stays active: {problem.row} is held, and may be theirs.",
        fix=_SETTLE_THE_HOLD,
    )


@words(access.LeaverHeld)
def _leaver_held(problem: access.LeaverHeld) -> Wording:
    return Wording(
        message=f"{problem.who} has left ({problem.why}), and stays active while they are held.",
        fix=_SETTLE_THE_HOLD,
    )


@words(access.LeaversAccountLost)
def _leavers_account_lost(problem: access.LeaversAccountLost) -> Wording:
    return Wording(
        message=f"{problem.who} has left, and had an open account ({problem.email}) that the "
        "state has lost.",
        fix="Deactivate it on the platform. Then acknowledge this.",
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
        message=f"{problem.who} had an account that the platform no longer has. The "
        "completions on record count for their next one.",
        fix="If it was merged into another, `link` that one.",
    )


@words(access.LocationEmptied)
def _location_emptied(problem: access.LocationEmptied) -> Wording:
    return Wording(
        message=f"The location {quoted(problem.location)} has lost all its people: "
        f"{named(problem.people)}.",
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
