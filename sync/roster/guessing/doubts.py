"""Notes the signs in an export that the guess may give accounts to the wrong people."""

from collections.abc import Sequence
from itertools import compress

from sync.roster.guessing import hints
from sync.roster.guessing.column import MOST_VALUES, Column
from sync.roster.guessing.date_cells import has_dates
from sync.roster.guessing.dates import DateFacts, DateGuesser
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.status_readings import Reading
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, LEAVE, is_about_leave, yes_and_no
from sync.text import counted, listed, quoted

_NOT_STAFF = hints.Topic("student pupil guardian alumno alumna estudiante eleve schuler schulerin")


def note_unread_columns(
    guess: Guess,
    columns: Sequence[Column],
    dates: DateGuesser,
    readings: Sequence[Reading],
    at_work: Sequence[bool],
) -> None:
    """Notes each unread column which suggests that someone marked in `at_work` is not at work."""
    other_readings = list(dates.other_readings())
    for reading in readings:
        is_away = [meaning in (LEAVE, INACTIVE) for meaning in reading.rows]
        other_readings.append(("status", reading.column, is_away))
    for column in filter(_marks_those_away, columns):
        other_readings.append(("status", column, [bool(cell) for cell in column.cells]))

    settled = set(guess.read)
    for name, column, is_away in other_readings:
        rows = zip(column.cells, is_away, at_work, strict=True)
        cells = [cell for cell, away, working in rows if away and working]
        if cells and column.header not in settled:
            settled.add(column.header)
            texts = listed(map(quoted, dict.fromkeys(cells)), most=2, last="or")
            guess.unsure(
                name,
                f"{column} is not read, and has {texts} in {counted(len(cells), 'active row')}. If "
                "those people have left or are away, they get accounts until you map it.",
            )


def _marks_those_away(column: Column) -> bool:
    """Whether the column is about leaving or leave, and only some rows have anything in it."""
    is_a_reason = column.hint(hints.REASON) and column.hint(hints.END)
    is_an_unreadable_end = column.is_named(hints.END) and not has_dates(column)
    is_about_it = is_a_reason or is_an_unreadable_end or is_about_leave(column.header)
    return is_about_it and column.filled < 1


def note_unread_rehires(guess: Guess, dates: DateGuesser) -> None:
    """Notes each unread column which suggests that a seeming leaver has come back."""
    for column in dates.unread_rehires():
        guess.unsure(
            "rehire_date",
            f"{column} is not read, and is later than the end date in some rows. If those people "
            "are back at work, they get no account until you map it.",
        )


def note_pupils(guess: Guess, columns: Sequence[Column], at_work: Sequence[bool]) -> None:
    """Notes each column that calls someone who is taken to be `at_work` a pupil or a guardian."""
    for column in columns:
        if len(column.values) > MOST_VALUES:
            continue
        for text in dict.fromkeys(compress(column.cells, at_work)):
            if _NOT_STAFF.hint(text) is hints.Hint.NAMES:
                guess.unsure(
                    "include",
                    f"People whose {column} is {quoted(text)} get accounts. If they should not, "
                    "leave them out with `include`.",
                )


def note_contradictions(guess: Guess, statuses: Sequence[str], dates: DateFacts) -> None:
    """Notes the rows whose status and end date disagree about whether the person has left."""
    if count := list(compress(statuses, dates.ends_later)).count(INACTIVE):
        guess.unsure(
            "end_date",
            f"In {counted(count, 'row')}, the status is inactive but the end date is still in the "
            "future. Those people get no new account.",
        )
    if count := list(compress(statuses, dates.has_ended)).count(ACTIVE):
        guess.unsure(
            "end_date",
            f"In {counted(count, 'row')}, the status is active but the end date has passed. The "
            "end date decides, so those people get no account.",
        )


def note_no_status(guess: Guess, columns: Sequence[Column]) -> None:
    """Notes that the roster has no status, and names the unread columns that could be one."""
    possible = [column for column in guess.unread(columns) if _could_be_a_status(column)]
    if "end_date" in guess.columns:
        evidence = "No status column was found, so only an end date shows that someone has left."
    else:
        evidence = "No status or end date was found, so any leaver in the export gets an account."
    if possible:
        evidence += f" The status could be in {listed(possible, most=4, last='or')}."
    guess.unsure("status", evidence)


def _could_be_a_status(column: Column) -> bool:
    """Whether the column has only yes and no, or has a header that mentions a status."""
    if not column.values or column.hint(hints.SOMETHING_ELSE):
        return False
    return bool(yes_and_no(column.values) or column.hint(hints.STATUS))
