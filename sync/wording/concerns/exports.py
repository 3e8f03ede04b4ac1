"""The wording of concerns about an export that is unlike the earlier exports of its site."""

from sync.model import Loss
from sync.model.problems.concerns import exports
from sync.wording.wording import Wording, named, words

_WHAT_HAPPENED = {
    Loss.ROWS: "lost a row of the export",
    Loss.VANISHED: "went missing from an export that ordinarily keeps its leavers",
    Loss.LEAVERS: "became leavers without notice",
    Loss.END_DATES: "who already work here were given an end date, or an earlier one",
    Loss.REOPENED: "who had left became active again with no new start date",
}
_WHAT_TO_DO = {
    Loss.ROWS: (
        "Check that the export is complete. Once the rows are back, a run reopens any account "
        "that was closed. Anyone who still has another row keeps all their courses for a week, or "
        "until you acknowledge this."
    ),
    Loss.VANISHED: "Ask HR whether they have really left. Once their rows are back, a run reopens "
    "any account that was closed.",
    Loss.LEAVERS: "Ask HR whether they have really left. Once they are active on the roster again, "
    "a run reopens their accounts.",
    Loss.END_DATES: (
        "Ask HR whether the dates are right. Once an end date has been in the export for a week, "
        "the account will be closed after that date, and no guard will stop it."
    ),
    Loss.REOPENED: "Ask HR whether they are really back. Once they are leavers on the roster "
    "again, a run closes their accounts.",
}


@words(exports.UnusualLoss)
def _unusual_loss(problem: exports.UnusualLoss) -> Wording:
    count = len(problem.people)
    people = "1 person" if count == 1 else f"{count:,} people"
    message = f"On {problem.day}, {people} {_WHAT_HAPPENED[problem.loss]}"
    if problem.loss is not Loss.VANISHED:
        message += ", on a night with far more such changes than is usual here"
    return Wording(message=f"{message}: {named(problem.people)}.", fix=_WHAT_TO_DO[problem.loss])


@words(exports.ExportFrozen)
def _export_frozen(problem: exports.ExportFrozen) -> Wording:
    return Wording(
        message=f"{problem.file} used to change on most nights, but its rows have been the same "
        f"since {problem.changed_on}. Anyone hired since then may have no account, and anyone who "
        "has left may still have one.",
        fix="Ask HR whether the export is still being made from their current records.",
    )


@words(exports.ExportUndated)
def _export_undated(problem: exports.ExportUndated) -> Wording:
    return Wording(
        message=f"The server of {problem.address} gives no date (Last-Modified), so "
        f"{problem.setting} is checked by when the content last changed. Runs stop if the rows "
        "stay the same for longer than that.",
        fix=f"Make sure that {problem.setting} is longer than the file's longest quiet stretch, "
        "or set it to `off` for a file that seldom changes.",
    )
