"""Guesses a roster's settings from one table, a step for each group of fields."""

from collections.abc import Sequence
from datetime import date

from sync.roster.guessing import doubts, hints, statuses
from sync.roster.guessing.column import Column, columns_of
from sync.roster.guessing.dates import DateGuesser
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.identity import guess_email, guess_id, guess_supervisor
from sync.roster.guessing.jobs import guess_history, guess_job
from sync.roster.guessing.names import NameGuesser
from sync.roster.guessing.status_readings import readings_of
from sync.roster.guessing.status_words import ACTIVE, is_about_leave
from sync.tables import Table


def guess_mapping(table: Table, today: date) -> Guess:
    """Guesses which of the table's columns holds each field, and what its statuses mean."""
    guess = Guess()
    all_columns = columns_of(table)
    columns = [column for column in all_columns if _is_the_persons_own(column)]
    row_count = len(table.frame) - sum(number in table.misaligned for number in table.frame.index)

    # Who is in each row?
    people = _people(NameGuesser(guess, columns).map_names(), row_count)
    emails = guess_email(guess, guess.unread(columns), people)
    ids = guess_id(guess, guess.unread(columns), people)
    guess_supervisor(guess, all_columns, own=[*emails, ids] if ids else emails)

    # Do they work here? The known status words help to find the dates, and the dates then show what
    # the unknown words mean.
    columns = guess.unread(columns)
    known = statuses.meanings_by_row(statuses.choose(readings_of(columns)))
    dates = DateGuesser(guess, columns, known or [""] * row_count, table.source.separator, today)
    date_facts = dates.map_dates()
    readings = readings_of(guess.unread(columns), date_facts)
    if chosen := statuses.choose(readings, date_facts):
        statuses.map_status(guess, chosen)
    meanings = statuses.meanings_by_row(chosen) or [ACTIVE] * row_count
    at_work = [
        meaning == ACTIVE and not has_ended
        for meaning, has_ended in zip(meanings, date_facts.has_ended, strict=True)
    ]

    # What is their job?
    if ids:
        guess_history(guess, columns, ids, meanings)
    guess_job(guess, columns, at_work)
    dates.settle_order()

    # What if the guess is wrong?
    if chosen:
        doubts.note_contradictions(guess, meanings, date_facts)
    else:
        doubts.note_no_status(guess, columns)
    doubts.note_unread_columns(guess, columns, dates, readings, at_work)
    doubts.note_unread_rehires(guess, dates)
    doubts.note_pupils(guess, columns, at_work)
    return guess


def _is_the_persons_own(column: Column) -> bool:
    """Whether the header is about nobody else. "Parental Leave" only sounds as if it were."""
    return not column.hint(hints.SOMEONE_ELSE) or is_about_leave(column.header)


def _people(names: Sequence[Column], row_count: int) -> list[str]:
    """Returns the whole name in each row. Without names, each row is taken for another person."""
    if not names:
        return [str(number) for number in range(row_count)]
    return [" ".join(parts) for parts in zip(*(column.cells for column in names), strict=True)]
