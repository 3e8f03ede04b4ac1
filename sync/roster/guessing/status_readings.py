"""Reads each column that could be a status, and works out what its texts would mean.

A status has a few values. Where its words are unknown, the dates may show what they mean.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress

from sync.roster.guessing import hints
from sync.roster.guessing import status_words as words
from sync.roster.guessing.column import MOST_VALUES, Column
from sync.roster.guessing.dates import DateFacts
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, LEAVE, UNCLEAR
from sync.text import caseless, fold, quoted


@dataclass(kw_only=True)
class Reading:
    """One column, read as a status."""

    column: Column
    meanings: dict[str, str]
    """What each of the column's texts means."""
    is_named: bool
    """Whether the header says that the column is a status."""
    is_a_flag: bool = False
    """Whether the column has only yes and no, under a header such as "Blocked"."""
    doubts: list[str] = field(default_factory=list)
    """Sentences about the meanings that rest on the cells alone."""

    @property
    def rows(self) -> list[str]:
        """What each row's cell means."""
        return [self.meanings.get(cell, UNCLEAR) for cell in self.column.cells]

    @property
    def share_clear(self) -> float:
        """The share of the rows, from 0 to 1, whose cell has a clear meaning."""
        return 1 - self.rows.count(UNCLEAR) / max(len(self.column.cells), 1)

    @property
    def meaning_of_a_blank(self) -> str:
        """What a blank means, if the column marks only those at work or only those who are not."""
        present = {self.meanings[text] for text in self.column.values}
        if not present or self.column.filled == 1:
            return UNCLEAR
        if self.is_a_flag and present == {ACTIVE}:
            return INACTIVE
        return ACTIVE if present <= {LEAVE, INACTIVE} else UNCLEAR

    @property
    def is_guesswork(self) -> bool:
        """Whether all the meanings were guessed, because not one text is a known word."""
        known = map(words.meaning_in_a_status_column, self.column.values)
        return bool(self.doubts) and not any(known)

    def unknown_texts(self) -> list[str]:
        """Returns the column's texts that have no meaning yet, the commonest first."""
        return [text for text, _ in self.column.values.most_common() if not self.meanings[text]]

    def take(self, text: str, meaning: str, because: str) -> None:
        """Gives an unknown text a meaning, and keeps the evidence for it as a doubt."""
        self.meanings[text] = meaning
        self.doubts.append(f"{quoted(text)} is listed under `{meaning}`, because {because}.")


def readings_of(columns: Sequence[Column], dates: DateFacts | None = None) -> list[Reading]:
    """Returns a reading of each column that could say who has left, the likeliest first.

    Without `dates`, only the words that are known get a meaning.
    """
    readings = []
    for column in columns:
        if len(column.values) > MOST_VALUES or column.hint(hints.SOMETHING_ELSE):
            continue
        if reading := _as_a_flag(column) or _as_absences(column) or _as_words(column, dates):
            readings.append(reading)
    return sorted(readings, key=_rank, reverse=True)


def _as_a_flag(column: Column) -> Reading | None:
    """Reads a yes/no column whose header has a status word, such as "Blocked" or "Is Active"."""
    answers = words.yes_and_no(column.values)
    if_yes = words.meaning_of_words(column.header)
    if answers is None or not if_yes:
        return None
    yes, no = answers
    own_words = set(hints.words_of(hints.without_prefix(column.header)))
    rest = own_words - set(hints.FLAG_FILLERS.split())
    if_no = INACTIVE if if_yes == ACTIVE else ACTIVE
    meanings = _in_every_spelling(column, {yes: if_yes, no: if_no})
    is_named = all(words.meaning_of_words(word) for word in rest)
    return Reading(column=column, meanings=meanings, is_named=is_named, is_a_flag=True)


def _as_absences(column: Column) -> Reading | None:
    """Reads a mostly blank column such as "Leave Type", in which any text means being on leave."""
    known = set(map(words.meaning_of_words, column.values)) - {UNCLEAR}
    says_so = words.is_about_leave(column.header) or column.share(words.meaning_of_words) >= 0.5
    if not (known == {LEAVE} and says_so and column.filled <= 0.5):
        return None
    meanings = dict.fromkeys(column.values, LEAVE)
    return Reading(column=column, meanings=meanings, is_named=True)


def _as_words(column: Column, dates: DateFacts | None) -> Reading | None:
    """Reads a column as status words or codes. Returns `None` if nothing suggests that it is."""
    has_status_words = any(map(words.meaning_of_words, column.values))
    if not (has_status_words or column.hint(hints.STATUS)):
        return None
    meanings = {text: words.meaning_in_a_status_column(text) for text in sorted(column.values)}
    reading = Reading(column=column, meanings=meanings, is_named=column.is_named(hints.STATUS))
    answers = words.yes_and_no(column.values)
    if answers and reading.is_named and answers[0] in column.values:
        _place_yes_and_no(reading, answers, dates)
        return reading
    # A column such as "Employment Status" may give only the kind of job, such as Part-Time.
    if not has_status_words and any(map(words.is_a_kind_of_work, column.values)):
        return None
    if dates and (has_status_words or reading.is_named or any(dates.has_ended)):
        _place_by_dates(reading, dates)
        _place_the_commonest(reading, dates)
    if not (any(meanings.values()) if column.values else reading.is_named):
        return None
    present = {caseless(text) for text in meanings}
    for meaning, texts in words.later_words(column.values).items():
        if meaning not in meanings.values():
            meanings |= {text: meaning for text in texts if caseless(text) not in present}
    return reading


def _place_yes_and_no(reading: Reading, answers: tuple[str, str], dates: DateFacts | None) -> None:
    """Takes yes for active in a status of yes and no, unless the end dates show the opposite."""
    at_work, gone = answers
    if dates and all(_of_rows(reading, at_work, dates.has_ended)):
        at_work, gone = gone, at_work
    reading.meanings = _in_every_spelling(reading.column, {at_work: ACTIVE, gone: INACTIVE})
    reading.doubts.append(
        f"{quoted(at_work)} is taken to mean active. If that is wrong, leavers get accounts."
    )


def _in_every_spelling(column: Column, meanings: dict[str, str]) -> dict[str, str]:
    """Returns the meanings of yes and no, with the column's other spellings of them added."""
    by_key = {fold(text): meaning for text, meaning in meanings.items()}
    return meanings | {text: by_key[fold(text)] for text in column.values}


def _place_by_dates(reading: Reading, dates: DateFacts) -> None:
    """Gives each unknown word the meaning that the dates of all its rows show, if they show one."""
    unknown = reading.unknown_texts()
    # If a word is both on leavers' rows and on other rows, the column is not about leaving.
    if any(len(set(_of_rows(reading, text, dates.has_ended))) > 1 for text in unknown):
        unknown = [text for text in unknown if words.is_not_yet(text)]
    for text in unknown:
        if all(_of_rows(reading, text, dates.starts_later)):
            reading.take(text, ACTIVE, because="all its rows have a future start date")
        elif words.is_not_yet(text):
            continue
        elif all(_of_rows(reading, text, dates.has_ended)):
            reading.take(text, INACTIVE, because="all its rows have a past end date")
        elif all(_of_rows(reading, text, dates.ends_later)) and INACTIVE in reading.rows:
            reading.take(text, ACTIVE, because="all its rows have a future end date")
        elif all(_of_rows(reading, text, dates.is_rehired)):
            reading.take(text, ACTIVE, because="all its rows have a rehire date")


def _place_the_commonest(reading: Reading, dates: DateFacts) -> None:
    """Takes the commonest unknown word to mean active, if no known word in the column does.

    The word is left unknown if any of its rows has an end date that has passed.
    """
    unknown = reading.unknown_texts()
    if not unknown or any(_of_rows(reading, unknown[0], dates.has_ended)):
        return
    if any(words.meaning_in_a_status_column(text) == ACTIVE for text in reading.column.values):
        return
    is_most_rows = reading.column.values[unknown[0]] >= len(reading.column.cells) / 2
    if INACTIVE in reading.rows or (is_most_rows and not any(dates.has_ended)):
        reading.take(unknown[0], ACTIVE, because="it is the commonest of the unknown words")


def _of_rows(reading: Reading, text: str, facts: Sequence[bool]) -> Iterator[bool]:
    """Yields the item of `facts` for each row that has this text in the reading's column."""
    return compress(facts, (cell == text for cell in reading.column.cells))


def _rank(reading: Reading) -> tuple[float, ...]:
    """Returns a sort key by which the likeliest status is the greatest. Known words count most."""
    return (
        not reading.is_a_flag,
        reading.column.share(words.meaning_of_words) >= 0.5 and reading.column.filled > 0.5,
        not reading.is_guesswork,
        reading.is_named,
        reading.share_clear,
        reading.rows.count(INACTIVE),
    )
