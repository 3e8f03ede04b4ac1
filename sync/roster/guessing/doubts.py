"""Notes the other readings of an export, by which the guess gives the wrong people accounts."""

from collections.abc import Sequence
from itertools import compress

from sync.roster.guessing import hints
from sync.roster.guessing.column import MOST_VALUES, Column
from sync.roster.guessing.date_cells import has_dates
from sync.roster.guessing.dates import DateGuesser, Employment
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.status_readings import Reading
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, LEAVE, is_about_leave, yes_and_no
from sync.text import counted, listed, quoted

_NOT_STAFF = hints.Topic("student pupil guardian alumno alumna estudiante eleve schuler schulerin")


def note_unread_dates(guess: Guess, dates: DateGuesser, at_work: Sequence[bool]) -> None:
    """Notes each unread column of dates that would change which rows are `at_work`."""
    for column, has_ended in dates.unread_ends():
        if count := sum(compress(has_ended, at_work)):
            guess.unsure(
                "end_date",
                f"{column} is not read, and has passed in {counted(count, 'active row')}. If it "
                "is an end date, leavers get accounts until you map it.",
            )
    for column in dates.unread_rehires():
        guess.unsure(
            "rehire_date",
            f"{column} is not read, and follows some end dates. If those people are back at work, "
            "they get no account until you map it.",
        )
    for column, starts_later in dates.unread_starts():
        if count := sum(compress(starts_later, at_work)):
            guess.unsure(
                "start_date", f"{column} is not read, and is to come in {counted(count, 'row')}."
            )


def note_unread_statuses(
    guess: Guess, readings: Sequence[Reading], at_work: Sequence[bool]
) -> None:
    """Notes each unread status by which someone who is taken to be `at_work` is away."""
    for reading in readings:
        if reading.column.header in guess.read:
            continue
        cells = compress(reading.column.cells, at_work)
        away = [cell for cell in cells if reading.meanings.get(cell) in (LEAVE, INACTIVE)]
        if away:
            texts = listed(map(quoted, dict.fromkeys(away)), most=3, last="or")
            guess.unsure(
                "status",
                f"{reading.column} is not read, and has {texts} in "
                f"{counted(len(away), 'active row')}. If those people are away or have left, they "
                "get accounts until you map it.",
            )


def note_unread_marks(guess: Guess, columns: Sequence[Column], at_work: Sequence[bool]) -> None:
    """Notes each unread column about leaving or leave that is filled for someone `at_work`."""
    for column in guess.unread(columns):
        is_a_reason = column.hint(hints.REASON) and column.hint(hints.END)
        is_an_unreadable_end = column.is_named(hints.END) and not has_dates(column)
        if not (is_a_reason or is_an_unreadable_end or is_about_leave(column.header)):
            continue
        count = sum(map(bool, compress(column.cells, at_work)))
        if count and column.filled < 1:
            guess.unsure(
                "status",
                f"{column} is not read, and is filled in {counted(count, 'active row')}. If those "
                "people are away or have left, they get accounts.",
            )


def note_pupils(guess: Guess, columns: Sequence[Column], at_work: Sequence[bool]) -> None:
    """Notes each column that calls someone who is taken to be `at_work` a pupil or a guardian."""
    for column in columns:
        if len(column.values) > MOST_VALUES:
            continue
        for text in dict.fromkeys(compress(column.cells, at_work)):
            if _NOT_STAFF.hint(text) is hints.Hint.NAMES:
                guess.unsure("include", f"Rows in which {column} is {quoted(text)} get accounts.")


def note_contradictions(guess: Guess, statuses: Sequence[str], dates: Employment) -> None:
    """Notes the rows whose status and end date disagree about whether the person has left."""
    if count := list(compress(statuses, dates.ends_later)).count(INACTIVE):
        guess.unsure(
            "end_date",
            f"It is to come in {counted(count, 'row')} with an inactive status. Those people get "
            "no new account.",
        )
    if count := list(compress(statuses, dates.has_ended)).count(ACTIVE):
        guess.unsure(
            "end_date",
            f"It has passed in {counted(count, 'row')} with an active status. The date wins, so "
            "those people get no account.",
        )


def note_no_status(guess: Guess, columns: Sequence[Column]) -> None:
    """Notes that the roster has no status, and names the unread columns that could be one."""
    possible = [column for column in guess.unread(columns) if _could_be_a_status(column)]
    if "end_date" in guess.columns:
        evidence = "No status column, so only an end date shows that someone has left."
    else:
        evidence = "No status column and no end date, so any leaver who is listed gets an account."
    if possible:
        evidence += f" It could be {listed(possible, most=4, last='or')}."
    guess.unsure("status", evidence)


def _could_be_a_status(column: Column) -> bool:
    """Whether the column has only yes and no, or has a header that mentions a status."""
    if not column.values or column.hint(hints.SOMETHING_ELSE):
        return False
    return bool(yes_and_no(column.values) or column.hint(hints.STATUS))
