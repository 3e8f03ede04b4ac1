"""Chooses the columns that together say who has left, and lists their words by meaning."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from sync.roster.guessing.column import MOST_VALUES
from sync.roster.guessing.dates import DateFacts
from sync.roster.guessing.guess import Guess
from sync.roster.guessing.status_readings import Reading
from sync.roster.guessing.status_words import ACTIVE, INACTIVE, LEAVE, MEANINGS, UNCLEAR
from sync.text import caseless, listed, quoted


def choose(readings: Sequence[Reading], dates: DateFacts | None = None) -> list[Reading]:
    """Returns the readings that together make the status. `readings` has the likeliest first.

    The likeliest column of words is joined by each column whose header names a flag, and by each
    that is named as a status and shows someone to be away whom the others miss. `dates` says which
    rows have ended, once that is known.
    """
    chosen: list[Reading] = []
    has_a_flag = any(reading.is_a_flag and reading.is_named for reading in readings)
    for reading in readings:
        if has_a_flag and reading.is_guesswork:
            continue
        if reading.is_a_flag:
            is_wanted = reading.is_named
        elif not chosen:
            is_wanted = reading.is_named or reading.share_clear >= 0.6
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
    if all(reading.meaning_of_a_blank for reading in chosen):
        _map_as_a_filter(guess, chosen)
        return
    guess.map_joined("status", [reading.column for reading in chosen])
    for number, reading in enumerate(chosen):
        if number and _shows_more_away(reading, chosen[:number]):
            guess.unsure(
                "status",
                f"{reading.column} shows that some people have left or are away, although "
                f"{chosen[0].column} does not, so both columns are read.",
            )
        if not reading.is_named:
            examples = listed(map(quoted, reading.column.values), most=4)
            guess.unsure(
                "status", f"{reading.column} is taken for a status, because it has only {examples}."
            )
        for doubt in reading.doubts:
            guess.unsure("statuses", doubt)
    _list_words(guess, chosen)


def _list_words(guess: Guess, chosen: Sequence[Reading]) -> None:
    """Lists the status words by meaning, and notes those in the file that have no meaning."""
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
        guess.unsure(
            "statuses",
            f"The meaning of {texts} is not known. Such rows are held until you list their status "
            "under `active`, `leave` or `inactive`.",
        )
    if "" in in_the_file:
        guess.unsure("status", "The status is blank in some rows. Those rows are held.")


def _map_as_a_filter(guess: Guess, chosen: Sequence[Reading]) -> None:
    """Leaves out leavers with `include`, because a status that is blank would hold its row."""
    for reading in chosen:
        column = reading.column
        wanted = [""] if reading.meaning_of_a_blank == ACTIVE else list(column.values)
        guess.include[column.header] = wanted
        guess.read.add(column.header)
        shown = listed(map(quoted, wanted), last="or") if any(wanted) else "blank"
        guess.unsure("include", f"Only people whose {column} is {shown} get or keep an account.")


def _shows_more_away(reading: Reading, chosen: Sequence[Reading]) -> bool:
    """Whether the reading shows someone to be away whom the chosen ones leave at work."""
    rows = zip(reading.rows, meanings_by_row(chosen), strict=True)
    return any(own in (LEAVE, INACTIVE) and other not in (own, INACTIVE) for own, other in rows)


def _with_blanks(chosen: Sequence[Reading]) -> list[dict[str, str]]:
    """Returns what each text means in each of the chosen columns, including a blank text.

    If there are several columns, a blank counts as active, so that the other columns decide.
    """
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
    """Returns the first of inactive, unclear, leave and active that is among the meanings."""
    return next(each for each in (INACTIVE, UNCLEAR, LEAVE, ACTIVE) if each in meanings)
