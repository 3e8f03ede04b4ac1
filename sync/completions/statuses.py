"""Decides whether a row of a training history says that the content was completed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache

from sync.errors import InputError
from sync.roster.columns import NOTHING
from sync.text import caseless, counted, fold, listed, quoted

_DONE = re.compile(r"completed?|pass(ed)?|finished|done|certified|expired|y|yes|true")
_NOT_DONE = re.compile(
    r"(not|in|un)(yet)?(completed?|finished|passed|started|attempted)|(in)?progress|started|no?"
    r"|false|pending|fail(ed)?|overdue|pastdue|withdrawn|dropped|cancell?ed"
)
_NOT_YET = ("enrolled", "assigned", "registered", "active")
_NUMBER = re.compile(r"(\d+([.,]\d+)?) ?%?")
_SCORE = re.compile(r"\d+([.,]\d+)? ?(%|/ ?\d+)?")

MOST_WORDS = 40
"""How many unknown words of one column an error lists."""


class Meaning(Enum):
    """What one status cell says about whether the content was completed."""

    YES = auto()
    NO = auto()
    NOT_YET = auto()
    """The content was not completed, unless another column says that it was."""
    UNDECIDED = auto()
    """The cell has a score or a word such as N/A, so that another column has to decide."""
    UNKNOWN = auto()


@dataclass(frozen=True, kw_only=True)
class StatusColumn:
    """A column of a training history that says how each row's course turned out."""

    header: str
    has_scores: bool
    """Whether a number in the column is a score, as opposed to progress or a 1 for yes."""
    can_confirm: bool
    """Whether a yes in the column makes a row a completion. If not, it can only rule one out."""


class UnknownStatusError(InputError):
    """A row has status cells that may or may not mean completed. `cells` has them by header."""

    def __init__(self, cells: Mapping[str, str]) -> None:
        super().__init__(f"{listed(map(quoted, cells.values()))} may or may not mean completed.")
        self.cells = cells


class Statuses:
    """Reads the status cells of a training history's rows.

    `answers` has the meanings that the user has given to words, as `parse_answers` returns them.
    """

    def __init__(self, columns: Sequence[StatusColumn], answers: Mapping[str, Meaning]) -> None:
        self._columns = columns
        self._answers = answers
        self._meaning = cache(self._meaning_in)

    def says_completed(self, cells: Mapping[str, str]) -> bool | None:
        """Whether a row, given as its cells by header, says that the content was completed.

        If one cell says that it was completed and another says that it was not, the answer is no.
        `None` means that the cells don't say, so the row's date decides. `UnknownStatusError` is
        raised if the answer depends on a cell whose meaning is not known.
        """
        meanings = {
            column: self._meaning(column, cells[column.header])
            for column in self._columns
            if cells[column.header]
        }

        def cells_that_mean(wanted: Meaning) -> dict[str, str]:
            columns = [column for column, meaning in meanings.items() if meaning is wanted]
            return {column.header: cells[column.header] for column in columns}

        if Meaning.NO in meanings.values():
            return False
        if Meaning.UNKNOWN in meanings.values():
            raise UnknownStatusError(cells_that_mean(Meaning.UNKNOWN))
        if any(column.can_confirm and meanings[column] is Meaning.YES for column in meanings):
            return True
        if Meaning.NOT_YET in meanings.values():
            return False
        if Meaning.UNDECIDED in meanings.values():
            raise UnknownStatusError(cells_that_mean(Meaning.UNDECIDED))
        return None

    def _meaning_in(self, column: StatusColumn, cell: str) -> Meaning:
        if answer := self._answers.get(word_key(cell)):
            return answer
        if cell in NOTHING or (column.has_scores and _SCORE.fullmatch(cell)):
            return Meaning.UNDECIDED
        if number := _NUMBER.fullmatch(cell):
            is_a_flag = cell == "1" and not re.search("progress|percent|%", column.header.lower())
            percent = float(number[1].replace(",", "."))
            return Meaning.YES if is_a_flag or percent == 100 else Meaning.NO
        return meaning_of(cell)


def meaning_of(cell: str) -> Meaning:
    """Returns what a word in a status cell usually means, whatever its case and punctuation."""
    word = fold(cell)
    if _NOT_DONE.fullmatch(word):
        return Meaning.NO
    if _DONE.fullmatch(word):
        return Meaning.YES
    return Meaning.NOT_YET if word in _NOT_YET else Meaning.UNKNOWN


def word_key(word: str) -> str:
    """Returns the form in which a status is compared. No-Show is no show, but A- is not A."""
    return caseless(re.sub(r"(?<=\w)[-_](?=\w)", " ", word))


def parse_answers(flags: Iterable[str]) -> dict[str, Meaning]:
    """Returns the meaning of each word in the values of `--status WORD=yes|no`, by `word_key`."""
    answers: dict[str, Meaning] = {}
    for flag in flags:
        word, _, answer = flag.rpartition("=")
        meaning = {"yes": Meaning.YES, "no": Meaning.NO}.get(caseless(answer))
        if not word.strip() or meaning is None:
            raise InputError(
                f"--status {quoted(flag)}: write WORD=yes if that status means completed, or "
                "WORD=no if it doesn't."
            )
        if answers.setdefault(word_key(word), meaning) is not meaning:
            raise InputError(f"--status: {quoted(word)} is both yes and no. Keep one of them.")
    return answers


def unknown_words(rows: Counter[tuple[str, str]]) -> Iterator[str]:
    """Yields, for each column, a message that lists its unknown statuses and asks what they mean.

    `rows` has the number of rows for each header and cell.
    """
    for header in dict.fromkeys(header for header, _ in rows):
        spellings: dict[str, str] = {}
        words: Counter[str] = Counter()
        for (column, cell), count in rows.items():
            if column == header:
                words[spellings.setdefault(word_key(cell), cell)] += count
        counts = [f"{quoted(word)} ({counted(n, 'row')})" for word, n in words.most_common()]
        message = (
            f"the column {quoted(header)} has {listed(counts, most=MOST_WORDS)}, which may or may "
            "not mean completed. Nothing was loaded. Say what each means, with `--status WORD=no` "
            "or `--status WORD=yes`."
        )
        if all(_SCORE.fullmatch(word) for word in words):
            message += ' Or add a column "Passed" to the file, with yes or no in each row.'
        yield message
