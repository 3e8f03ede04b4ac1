"""Guesses the columns that describe a job, and whether a person's rows are a job's history."""

from collections.abc import Sequence
from itertools import compress

from sync.roster.guessing import hints
from sync.roster.guessing.column import Column
from sync.roster.guessing.date_cells import has_dates
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, yes_and_no
from sync.text import counted, fold, listed

_TOPICS = {
    "location": hints.LOCATION,
    "position": hints.POSITION,
    "program_type": hints.PROGRAM,
    "role": hints.ROLE,
}
_FORMS_OF_ADDRESS = frozenset(["mr", "mrs", "ms", "miss", "dr", "rev", "sr", "sra", "m", "mme"])


def guess_job(guess: Guess, columns: Sequence[Column], at_work: Sequence[bool]) -> None:
    """Maps the location, position, program and role. Their cells could be any words.

    `at_work` says for each row whether its person is to have an account.
    """
    for name, topic in _TOPICS.items():
        named = [
            column for column in guess.unread(columns) if column.is_named(topic) and _fits(column)
        ]
        if not named:
            continue
        best, *others = sorted(named, key=_rank, reverse=True)
        guess.map(name, best)
        if name != "location":
            continue
        if others:
            guess.unsure(name, f"The location could also be {listed(others, last='or')}.")
        if blanks := list(compress(best.cells, at_work)).count(""):
            guess.unsure(
                name,
                f"{best} is blank in {counted(blanks, 'active row')}. Those people are held until "
                "you give a location under `defaults`.",
            )


def _fits(column: Column) -> bool:
    """Whether the cells could describe a job, which emails, yes and no, or "Mrs" could not."""
    has_titles = column.share(lambda text: fold(text) in _FORMS_OF_ADDRESS) > 0.5
    return not (column.has_emails or has_titles or yes_and_no(column.values))


def _rank(column: Column) -> tuple[bool, bool, bool]:
    """Returns a sort key by which a filled column of words is greater than one of codes."""
    has_words = column.share(lambda text: text.isupper() or any(map(str.isdigit, text))) < 0.5
    return column.filled > 0.5, not column.hint(hints.BARE_ID), has_words


def guess_history(
    guess: Guess, columns: Sequence[Column], ids: Column, statuses: Sequence[str]
) -> None:
    """Maps an effective date if a person has several dated rows, of which the latest is to count.

    `statuses` has what each row's status means.
    """
    if ids.variety == 1:
        return
    unread = guess.unread(columns)
    for column in unread:
        is_just_a_date = hints.bare_name(column.header) in ("date", "fecha", "datum")
        if (column.is_named(hints.EFFECTIVE) or is_just_a_date) and has_dates(column):
            guess.map("effective_date", column)
            guess.unsure(
                "effective_date",
                "Some people have several rows, which are taken for the history of a job. Only "
                "the latest row of each job counts.",
            )
            if jobs := [other for other in unread if _names_a_jobs_id(other)]:
                guess.map("job_id", jobs[0])
            return
    rows = set(zip(ids.cells, statuses, strict=True))
    mixed = [id for id, status in rows if status == ACTIVE and (id, INACTIVE) in rows]
    if mixed:
        guess.unsure(
            "effective_date",
            f"There are both active and inactive rows for {counted(len(mixed), 'id')}. Each row is "
            "taken for a separate job. If the rows are really one job's history, leavers get "
            "accounts until you map the column that dates each row.",
        )


def _names_a_jobs_id(column: Column) -> bool:
    """Whether the header is one such as "Position ID" or "Job Number"."""
    return column.is_named(hints.JOB_ID) and bool(column.hint(hints.BARE_ID))
