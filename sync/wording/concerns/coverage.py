"""The wording of concerns about a change that leaves the job watching less than it did."""

from sync.model.problems.concerns import coverage
from sync.text import counted, listed, quoted
from sync.wording.wording import Wording, named, words


@words(coverage.ColumnUnread)
def _column_unread(problem: coverage.ColumnUnread) -> Wording:
    header = quoted(problem.header)
    if problem.was_read:
        return Wording(
            message=f"The config no longer reads the column {header}, so a change in that column "
            "no longer closes or updates anyone's account.",
            fix="If that is a mistake, put it back under the roster's `columns`.",
        )
    return Wording(
        message=f"The export has a new column, {header}, which is not read. If it shows who has "
        "left, those people's accounts will stay open.",
        fix="Ask HR what it is for. `roster-sync check --offline` says how to map it.",
    )


@words(coverage.WorkerIgnored)
def _worker_ignored(problem: coverage.WorkerIgnored) -> Wording:
    effect = (
        "Nobody is told if they are untrained" if problem.has_account else "They get no account"
    )
    return Wording(
        message=f"{problem.who} works here, and is now in policy.ignore. {effect}.",
        fix="If they have to be trained, take them out of that list.",
    )


@words(coverage.RenewalsPutOff)
def _renewals_put_off(problem: coverage.RenewalsPutOff) -> Wording:
    lasts = f"for {counted(problem.days, 'day')}" if problem.days else "for ever"
    return Wording(
        message=f"Under the rule {quoted(problem.rule)}, a completion now lasts {lasts}. It used "
        f"to last for {counted(problem.days_before, 'day')}.",
        fix="If that is a mistake, correct the rule's `renew_every` or `renew_on`.",
    )


@words(coverage.RequirementsMadeEquivalent)
def _requirements_made_equivalent(problem: coverage.RequirementsMadeEquivalent) -> Wording:
    return Wording(
        message=f"Because of `equivalents`, completing any one of {listed(problem.content)} now "
        "counts for all of them, although the rules assign more than one of them to "
        f"{named(problem.people)}.",
        fix="If each of these courses has to be taken, remove that group from `equivalents`.",
    )


@words(coverage.NoWholeRun)
def _no_whole_run(problem: coverage.NoWholeRun) -> Wording:
    return Wording(
        message=f"The whole roster was last synced on {problem.since}. Runs with --partial or "
        "--only miss people, so hires may have no account, and leavers may still have theirs.",
        fix="Run the job on a complete export, without those flags. Check the command in the "
        "scheduler.",
    )


@words(coverage.NewValueLeftOut)
def _new_value_left_out(problem: coverage.NewValueLeftOut) -> Wording:
    return Wording(
        message=f"`include` now leaves out {problem.field} {quoted(problem.value)}, so people such "
        f"as {named(problem.people)} have no access.",
        fix="If they need training, add that value to the roster's `include`.",
    )


@words(coverage.OnlyInPartialFile)
def _only_in_partial_file(problem: coverage.OnlyInPartialFile) -> Wording:
    return Wording(
        message=f"{problem.who} was added from a --partial file, and counts as having left "
        "because they are not in the full roster.",
        fix="If they work here, have HR add them to the export, or list their file in `rosters`.",
    )


@words(coverage.FileNoLongerRead)
def _file_no_longer_read(problem: coverage.FileNoLongerRead) -> Wording:
    return Wording(
        message=f"The config no longer reads {quoted(problem.file)}, so its hires and leavers go "
        "unnoticed.",
        fix="If that is still HR's export, put it back as the roster's `path`.",
    )
