"""The wording of concerns about rows that may not mean what they are taken to mean."""

from sync.model.problems.concerns import rows
from sync.model.problems.concerns.rows import DateDoubt
from sync.text import listed, quoted
from sync.wording.commands import Phrase, joined, link
from sync.wording.row_places import files_and_rows
from sync.wording.wording import Wording, words

_CORRECT_THE_DATES = "Have HR correct the status or the dates."

_DATE_DOUBTS = {
    DateDoubt.ACTIVE_BUT_ENDED: (
        "is not listed as having left, but their end date ({end}) has passed, so they have no "
        "access."
    ),
    DateDoubt.REHIRED_BUT_INACTIVE: (
        "was rehired on {start}, but their status says that they have left, so they have no access."
    ),
    DateDoubt.INACTIVE_EARLY_AND_OPEN: (
        "is listed as having left, but their end date is not until {end}. They keep their access "
        "until then."
    ),
    DateDoubt.INACTIVE_EARLY_AND_CLOSED: (
        "is listed as having left, so they have lost their access, but their end date is not "
        "until {end}."
    ),
    DateDoubt.START_FAR_AHEAD: "does not start until {start}, and so gets no account or training.",
    DateDoubt.END_JUST_BEFORE_START: (
        "has an end date ({end}) just before their start date ({start}), and is treated as still "
        "working here."
    ),
    DateDoubt.OPEN_LONG_BEFORE_START: (
        "does not start until {start}, but already has an open account. No training is assigned "
        "to it yet."
    ),
    DateDoubt.INACTIVE_BUT_STARTING: (
        "has a new start date ({start}), but their status says that they have left, so they get "
        "no account or training."
    ),
    DateDoubt.REHIRED_ON_END_DATE: (
        "has the same end date and rehire date ({end}), and counts as having left."
    ),
}


@words(rows.DoubtfulDates)
def _doubtful_dates(problem: rows.DoubtfulDates) -> Wording:
    doubt = _DATE_DOUBTS[problem.doubt].format(start=problem.start, end=problem.end)
    return Wording(message=f"{problem.who} {doubt}", fix=_CORRECT_THE_DATES)


@words(rows.EndDateCleared)
def _end_date_cleared(problem: rows.EndDateCleared) -> Wording:
    return Wording(
        message=f"{problem.who} left on {problem.end}. That end date has now been cleared, so "
        "they get access again, although they have no new start date.",
        fix=_CORRECT_THE_DATES,
    )


@words(rows.DateMayBeSwapped)
def _date_may_be_swapped(problem: rows.DateMayBeSwapped) -> Wording:
    field = "start" if problem.is_start else "end"
    return Wording(
        message=f"{problem.who} has no access, because their {field} date is read as "
        f"{problem.day}. With the day and month swapped, it would be {problem.swapped}.",
        fix="If that is what was meant, have HR correct the date.",
    )


@words(rows.RowsMayBeJobHistory)
def _rows_may_be_job_history(problem: rows.RowsMayBeJobHistory) -> Wording:
    return Wording(
        message=f"{problem.who} keeps their account because one of their rows is active, although "
        "another row says that they have left.",
        fix="If the rows are a job's history, map `effective_date` under the roster's `columns`, "
        "so that only the latest row counts. Otherwise, if they have left, have HR remove the "
        "active row.",
    )


@words(rows.RowsMerged)
def _rows_merged(problem: rows.RowsMerged) -> Wording:
    fixes: list[Phrase] = [
        "If they are two people, such as a father and son, add the second id to "
        "policy.never_merge, and have them given an email of their own."
    ]
    for id, account in problem.other_accounts:
        if problem.had_account:
            fixes.append(
                f"Id {id} also had an account, which is now closed. Its completions count for as "
                "long as the two ids are treated as one person."
            )
        else:
            fixes.append(
                ("Then give them their own account back with ", link(id, account, move=True), ".")
            )
    return Wording(
        message=f"{problem.who} and id {listed(problem.other_ids)} share a name and email, so "
        f"they get one account ({files_and_rows(problem.rows)}).",
        fix=joined(fixes),
    )


@words(rows.RowsParted)
def _rows_parted(problem: rows.RowsParted) -> Wording:
    return Wording(
        message=f"{problem.who} no longer shares an email with {problem.other}, so they get an "
        "account of their own.",
        fix="If they are still one person, have both rosters use one email.",
    )


@words(rows.LeaverUnderOtherId)
def _leaver_under_other_id(problem: rows.LeaverUnderOtherId) -> Wording:
    return Wording(
        message=f"{problem.who} keeps their account, although a new row with their name and "
        f"email, under the id {problem.other_id}, says that they have left.",
        fix="If they have left, have HR record that under their own id.",
    )


@words(rows.WhollyRenamed)
def _wholly_renamed(problem: rows.WhollyRenamed) -> Wording:
    return Wording(
        message=f"The account of {problem.former_name} is renamed to {problem.who}, and keeps its "
        "completed training.",
        fix="If that is another person, that training is not theirs. Have the old name put back, "
        "and give the new person an id, an email and an account of their own.",
    )


@words(rows.EmailOfColleague)
def _email_of_colleague(problem: rows.EmailOfColleague) -> Wording:
    return Wording(
        message=f"{problem.who} gets the email {problem.email}, which {problem.colleague} has had "
        "until now.",
        fix="Have HR check that the emails are in the right rows.",
    )


@words(rows.MarkedAsLeaver)
def _marked_as_leaver(problem: rows.MarkedAsLeaver) -> Wording:
    return Wording(
        message=f"{problem.who} keeps their account because of their status, although their name "
        f"or position now says {quoted(problem.word)}.",
        fix="If they have left, have HR change their status or enter an end date.",
    )


@words(rows.LeaversStatusKeptOpen)
def _leavers_status_kept_open(problem: rows.LeaversStatusKeptOpen) -> Wording:
    return Wording(
        message=f"{problem.key} lists the status {quoted(problem.word)}, so people with that "
        "status keep their accounts.",
        fix="If it means that they have left, move it to `inactive`.",
    )
