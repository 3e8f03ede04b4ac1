"""Guesses which columns of a roster say who has left, and what their words mean.

A status has a few values. Where its words are unknown, the end dates may show what they mean.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, product

from sync.roster.guessing import hints
from sync.roster.guessing import status_words as words
from sync.roster.guessing.column import MOST_VALUES, Column
from sync.roster.guessing.dates import Employment, is_about_leave
from sync.roster.guessing.guess import Guess, Note
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, LEAVE, MEANINGS, UNCLEAR
from sync.text import caseless, listed, quoted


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
        """Whether the column has texts, and not one of them is a known word."""
        known = map(words.meaning_in_a_status_column, self.column.values)
        return bool(self.doubts) and not any(known)

    def unknown_texts(self) -> list[str]:
        """Returns the column's texts that have no meaning yet, the commonest first."""
        return [text for text, _ in self.column.values.most_common() if not self.meanings[text]]

    def take(self, text: str, meaning: str, because: str) -> None:
        """Gives an unknown text a meaning, and keeps the evidence for it as a doubt."""
        self.meanings[text] = meaning
        self.doubts.append(f"{quoted(text)} is taken for {meaning}, because {because}.")


def readings_of(columns: Sequence[Column], dates: Employment | None = None) -> list[Reading]:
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


def choose(readings: Sequence[Reading], dates: Employment | None = None) -> list[Reading]:
    """Returns the readings that together make the status. `readings` has the likeliest first.

    The likeliest column of words is joined by each column whose header names a flag, and by each
    that is named as a status and shows someone to be away whom the others miss.
    """
    chosen: list[Reading] = []
    has_a_flag = any(reading.is_a_flag and reading.is_named for reading in readings)
    for reading in readings:
        if has_a_flag and reading.is_guesswork:
            continue
        if reading.is_a_flag:
            is_wanted = reading.is_named and not _puts_leavers_on_leave(reading, chosen)
        elif not chosen:
            is_wanted = reading.is_named or _share_clear(reading) >= 0.6
        else:
            is_wanted = reading.is_named and _shows_more_away(reading, chosen)
        if is_wanted:
            chosen.append(reading)
    if not chosen and dates and not any(dates.has_ended):
        # Nothing else shows a leaver, so a flag with a less plain header is the best evidence.
        flags = [reading for reading in readings if reading.is_a_flag]
        return [flag for flag in flags if flag.rows.count(ACTIVE) > len(flag.rows) / 2][:1]
    return chosen


def meanings_by_row(chosen: Sequence[Reading]) -> list[str]:
    """Returns what the chosen columns together say of each row. It is empty if none is chosen."""
    columns = [
        [meanings.get(cell, UNCLEAR) for cell in reading.column.cells]
        for reading, meanings in zip(chosen, _with_blanks(chosen), strict=True)
    ]
    return [_furthest_from_work(row) for row in zip(*columns, strict=True)]


def map_status(guess: Guess, chosen: Sequence[Reading]) -> None:
    """Maps the chosen columns as the status, and lists their words by meaning."""
    if _is_blank_for_some(chosen):
        _map_as_a_filter(guess, chosen)
        return
    guess.map_joined("status", *(reading.column for reading in chosen))
    for number, reading in enumerate(chosen):
        if number and _shows_more_away(reading, chosen[:number]):
            guess.unsure("status", f"{reading.column} overrules {chosen[0].column} in some rows.")
        if not reading.is_named:
            examples = listed(map(quoted, reading.column.values), most=4)
            guess.unsure("status", f"{reading.column} has only {examples}.")
        for doubt in reading.doubts:
            guess.unsure("statuses", doubt)
    guess.statuses = {meaning: [] for meaning in MEANINGS}
    rows = zip(*(reading.column.cells for reading in chosen), strict=True)
    in_the_file = {caseless(" ".join(row)) for row in set(rows)}
    unplaced = []
    for text, meaning in _combinations(_with_blanks(chosen)):
        if meaning:
            guess.statuses[meaning].append(text)
        elif caseless(text) in in_the_file:
            unplaced.append(text)
    if unplaced:
        texts = listed(map(quoted, unplaced), most=MOST_VALUES)
        note = f"UNSURE of {texts}. Such rows are held until listed."
        guess.notes.append(Note(key="statuses", text=note))
    if "" in in_the_file:
        guess.unsure("status", "Some rows have no status, and are held.")


def _is_blank_for_some(chosen: Sequence[Reading]) -> bool:
    """Whether the status has nothing but columns in which a blank has a meaning."""
    return all(reading.meaning_of_a_blank for reading in chosen)


def _map_as_a_filter(guess: Guess, chosen: Sequence[Reading]) -> None:
    """Leaves out leavers with `include`, because a status that is blank would hold its row."""
    for reading in chosen:
        column = reading.column
        wanted = [""] if reading.meaning_of_a_blank == ACTIVE else list(column.values)
        guess.include[column.header] = wanted
        guess.read.add(column.header)
        shown = listed(map(quoted, wanted), last="or") if any(wanted) else "blank"
        guess.unsure("include", f"Only those whose {column} is {shown} keep an account.")


def _as_a_flag(column: Column) -> Reading | None:
    """Reads a yes/no column whose header has a status word, such as "Blocked" or "Is Active"."""
    answers = words.yes_and_no(column.values)
    if_yes = words.meaning_of_words(column.header)
    if answers is None or not if_yes:
        return None
    yes, no = answers
    own_words = set(hints.words_of(hints.without_prefix(column.header)))
    rest = own_words - set(hints.FLAG_FILLERS.split())
    meanings = {yes: if_yes, no: INACTIVE if if_yes == ACTIVE else ACTIVE}
    for text in column.values:
        meanings[text] = meanings[yes if hints.words_of(text) == hints.words_of(yes) else no]
    is_named = all(words.meaning_of_words(word) for word in rest)
    return Reading(column=column, meanings=meanings, is_named=is_named, is_a_flag=True)


def _as_absences(column: Column) -> Reading | None:
    """Reads a mostly blank column such as "Leave Type", in which any text means being on leave."""
    known = set(map(words.meaning_of_words, column.values)) - {UNCLEAR}
    says_so = is_about_leave(column) or column.share(words.meaning_of_words) >= 0.5
    if not (known == {LEAVE} and says_so and column.filled <= 0.5):
        return None
    meanings = dict.fromkeys(column.values, LEAVE)
    return Reading(column=column, meanings=meanings, is_named=True)


def _as_words(column: Column, dates: Employment | None) -> Reading | None:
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
    # A column such as "Employment Status" may only say Part-Time, or Cadre.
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


def _place_yes_and_no(reading: Reading, answers: tuple[str, str], dates: Employment | None) -> None:
    """Takes yes for active in a status of yes and no, unless the end dates show the opposite."""
    at_work, gone = answers
    if dates and all(_of_rows(reading, at_work, dates.has_ended)):
        at_work, gone = gone, at_work
    reading.meanings.update({at_work: ACTIVE, gone: INACTIVE})
    reading.doubts.append(
        f"{quoted(at_work)} is taken for active. If that is wrong, leavers get accounts."
    )


def _place_by_dates(reading: Reading, dates: Employment) -> None:
    """Gives each unknown word the meaning that the dates of all its rows show, if they show one."""
    unknown = reading.unknown_texts()
    # A word that is on leavers' rows and on others' rows is about something else than leaving.
    if any(len(set(_of_rows(reading, text, dates.has_ended))) > 1 for text in unknown):
        unknown = [text for text in unknown if words.is_not_yet(text)]
    for text in unknown:
        if all(_of_rows(reading, text, dates.starts_later)):
            reading.take(text, ACTIVE, because="all its rows start later")
        elif words.is_not_yet(text):
            continue
        elif all(_of_rows(reading, text, dates.has_ended)):
            reading.take(text, INACTIVE, because="all its rows have ended")
        elif all(_of_rows(reading, text, dates.ends_later)) and INACTIVE in reading.rows:
            reading.take(text, ACTIVE, because="all its rows end later")
        elif all(_of_rows(reading, text, dates.is_rehired)):
            reading.take(text, ACTIVE, because="all its rows have a rehire date")


def _place_the_commonest(reading: Reading, dates: Employment) -> None:
    """Takes the commonest unknown word for active, if no known word is, and no such row ended."""
    unknown = reading.unknown_texts()
    if not unknown or any(_of_rows(reading, unknown[0], dates.has_ended)):
        return
    if any(words.meaning_in_a_status_column(text) == ACTIVE for text in reading.column.values):
        return
    is_most_rows = reading.column.values[unknown[0]] >= len(reading.column.cells) / 2
    if INACTIVE in reading.rows or (is_most_rows and not any(dates.has_ended)):
        reading.take(unknown[0], ACTIVE, because="it is the commonest")


def _of_rows(reading: Reading, text: str, facts: Sequence[bool]) -> Iterator[bool]:
    """Yields the item of `facts` for each row that has this text in the reading's column."""
    return compress(facts, (cell == text for cell in reading.column.cells))


def _rank(reading: Reading) -> tuple[float, ...]:
    """Returns a sort key by which the likeliest status is the greatest."""
    return (
        not reading.is_a_flag,
        reading.column.share(words.meaning_of_words) >= 0.5 and reading.column.filled > 0.5,
        not reading.is_guesswork,
        reading.is_named,
        _share_clear(reading),
        reading.rows.count(INACTIVE),
    )


def _share_clear(reading: Reading) -> float:
    """Returns the share of the rows, from 0 to 1, whose cell has a clear meaning."""
    return 1 - reading.rows.count(UNCLEAR) / max(len(reading.column.cells), 1)


def _shows_more_away(reading: Reading, chosen: Sequence[Reading]) -> bool:
    """Whether the reading shows someone to be away whom the chosen ones leave at work."""
    rows = zip(reading.rows, meanings_by_row(chosen), strict=True)
    return any(own in (LEAVE, INACTIVE) and other not in (own, INACTIVE) for own, other in rows)


def _puts_leavers_on_leave(flag: Reading, chosen: Sequence[Reading]) -> bool:
    """Whether the flag has people on leave who have left, and so can't be trusted."""
    return (LEAVE, INACTIVE) in zip(flag.rows, meanings_by_row(chosen), strict=False)


def _with_blanks(chosen: Sequence[Reading]) -> list[dict[str, str]]:
    """Returns each reading's meanings. Among several, a blank leaves the status to the others."""
    all_meanings = []
    for reading in chosen:
        meanings = dict(reading.meanings)
        if reading.meaning_of_a_blank:
            meanings[""] = reading.meaning_of_a_blank
        elif len(chosen) > 1 and (reading.is_a_flag or reading.column.filled < 1):
            meanings[""] = ACTIVE
        all_meanings.append(meanings)
    return all_meanings


def _combinations(columns: Sequence[Mapping[str, str]]) -> Iterator[tuple[str, str]]:
    """Yields every status that the columns' texts make when put together, with its meaning.

    Each of `columns` has one column's meanings, by text.
    """
    spellings: dict[str, str] = {}
    meanings = defaultdict(set)
    for combination in product(*(column.items() for column in columns)):
        text = " ".join(part for part, _ in combination if part)
        if text:
            spellings.setdefault(caseless(text), text)
            meanings[caseless(text)].add(_furthest_from_work([each for _, each in combination]))
    for key, text in spellings.items():
        yield text, meanings[key].pop() if len(meanings[key]) == 1 else UNCLEAR


def _furthest_from_work(meanings: Sequence[str]) -> str:
    """Returns inactive if any of the meanings is, or else unclear, on leave or active, in turn."""
    return next(each for each in (INACTIVE, UNCLEAR, LEAVE, ACTIVE) if each in meanings)
