"""Guesses which column of a roster says who has left, and what that column's words mean."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from sync.roster.header_names import BLOCKED, ENABLED, HEADERS, STATUS, looks_like, plain
from sync.text import caseless

MOST_STATUSES = 30
MEANINGS = ("active", "leave", "inactive")

# A status that fits two of these is left for a human to place. So are R and N, which can also
# mean regular, rehire and new.
_WORDS = {
    "leave": r"l|loa|.*\bleave\b.*|sabbatical|furlough(ed)?",
    "inactive": r"t|d|i|no|0|false|inactive\b.*|not active|term(ed)?|.*terminat.*|former.*|retired|"
    r"deceased|resigned.*|separated.*|disabled|suspended|archived|tobedeleted|left|withdrawn",
    "active": r"a|y|yes|1|true|active\b.*|current|employed|enabled",
}
_OPPOSITES = {"true": "false", "yes": "no", "y": "n", "1": "0"}
# A file with no leavers yet will use these words later. They are listed by the file's word for
# active, and under blank for any other word.
_FUTURE_WORDS = {
    "a": {"leave": ["L"], "inactive": ["T", "I"]},
    "enabled": {"inactive": ["Disabled"]},
    "current": {"inactive": ["Former", "Terminated"]},
    "": {
        "leave": ["Leave", "On Leave"],
        "inactive": ["Inactive", "Terminated", "Suspended", "tobedeleted"],
    },
}


@dataclass(frozen=True)
class Statuses:
    """The columns that are guessed to hold a roster's status, and what their words mean."""

    headers: list[str]
    """The headers of the status columns. The cells of several are joined into one status."""
    words: dict[str, list[str]]
    """The status words, by meaning: active, leave or inactive."""
    unplaced: list[str]
    """The status words whose meaning could not be guessed."""


def guess_statuses(
    cells: Mapping[str, Sequence[str]], named: Sequence[str], ended: Sequence[bool]
) -> Statuses | None:
    """Guesses the status columns and their words' meanings. Returns `None` if no column fits.

    `cells` has each column's cells, by header. `named` lists the headers that have a usual name for
    a status, best first. `ended` says for each row whether its end date has passed.
    """
    flags = [header for header in cells if _is_a_flag(header, cells[header])]
    headers = _word_columns(cells, named, flags) + flags
    if not headers:
        return None
    columns = [
        _meanings(header, cells[header], ended, is_a_flag=header in flags) for header in headers
    ]
    if len(headers) > 1:
        # With several columns, a blank in one of them leaves the status to the other columns.
        for header, column in zip(headers, columns, strict=True):
            if looks_like(header, BLOCKED) or not all(cells[header]):
                column[""] = "active"
    words, unplaced = _combined(columns)
    return Statuses(headers=headers, words=words, unplaced=unplaced)


def _word_columns(
    cells: Mapping[str, Sequence[str]], named: Sequence[str], flags: Sequence[str]
) -> list[str]:
    """Returns the headers of the columns that give a status in words, such as "Terminated".

    The best column comes first. Another is added only if it shows a leaver whom the best one
    misses. `cells` has each column's cells by header, `named` has the headers with a usual name for
    a status, and `flags` has the headers of yes/no columns, which are passed over.
    """
    alike = [header for header in cells if looks_like(header, STATUS)]
    shares = {}
    for header in dict.fromkeys([*named, *alike]):
        if header in flags:
            continue
        # The cells decide, because a column such as "Employment Status" may only say Part-Time.
        share = _share_known(cells[header])
        may_be_filled_later = header in named and not any(cells[header])
        if share or may_be_filled_later:
            shares[header] = share
    if not shares:
        return []
    best, *others = sorted(shares, key=lambda header: shares[header], reverse=True)
    usual_names = {plain(header) for header in HEADERS["status"]}
    chosen = [best]
    for header in others:
        is_plainly_a_status = shares[header] == 1 and plain(header) in usual_names
        if is_plainly_a_status and _shows_more_leavers(cells[header], cells[best]):
            chosen.append(header)
    return chosen


def _shows_more_leavers(column: Sequence[str], other_column: Sequence[str]) -> bool:
    """Whether some row is inactive in `column`, and is not inactive in `other_column`."""
    return any(
        _meaning(cell) == "inactive" and _meaning(other_cell) != "inactive"
        for cell, other_cell in zip(column, other_column, strict=True)
    )


def _combined(columns: Sequence[Mapping[str, str]]) -> tuple[dict[str, list[str]], list[str]]:
    """Works out the meaning of every combination of words from several status columns.

    Each of `columns` has one column's meanings, by word. A combination is inactive if any of its
    words is, or else on leave if any is, or else active. Returns the combinations by meaning, and
    then a list of those whose meaning is unclear.
    """
    texts = {}
    meanings = defaultdict(set)
    for combination in product(*(column.items() for column in columns)):
        text = " ".join(word for word, _ in combination if word)
        if text:
            key = caseless(text)
            texts[key] = text
            meanings[key].add(_furthest_from_active([meaning for _, meaning in combination]))
    words: dict[str, list[str]] = {meaning: [] for meaning in MEANINGS}
    unplaced = []
    for key, text in texts.items():
        if len(meanings[key]) > 1 or "" in meanings[key]:
            unplaced.append(text)
        else:
            [meaning] = meanings[key]
            words[meaning].append(text)
    return words, unplaced


def _furthest_from_active(meanings: Sequence[str]) -> str:
    """Returns "inactive" if that is among the meanings, or else "leave", or else "active".

    The result is blank if any meaning is blank, which stands for unclear.
    """
    if "" in meanings:
        return ""
    return max(meanings, key=MEANINGS.index)


def _is_a_flag(header: str, cells: Sequence[str]) -> bool:
    """Whether a column has only yes and no, under a header such as "Blocked" or "Enabled"."""
    if not (looks_like(header, BLOCKED) or looks_like(header, ENABLED)):
        return False
    values = {caseless(cell) for cell in cells} - {""}
    return bool(values) and any(values <= {yes, no} for yes, no in _OPPOSITES.items())


def _meaning(word: str) -> str:
    """Returns "active", "leave" or "inactive" for a status word, or blank if that is unclear."""
    meanings = [name for name, words in _WORDS.items() if re.fullmatch(words, caseless(word))]
    return meanings[0] if len(meanings) == 1 else ""


def _share_known(cells: Sequence[str]) -> float:
    """Returns the share of the filled cells that hold a status word with a clear meaning."""
    filled = [cell for cell in cells if cell]
    if not filled:
        return 0
    # Testing each distinct word once saves over a tenth of the time of `init` on a large roster.
    known_words = {word for word in set(filled) if _meaning(word)}
    return sum(1 for cell in filled if cell in known_words) / len(filled)


def _meanings(
    header: str, cells: Sequence[str], ended: Sequence[bool], is_a_flag: bool
) -> dict[str, str]:
    """Returns the meaning of each word that a status column has, or is likely to have one day.

    A meaning is "active", "leave", "inactive", or blank if it is unclear. `ended` says for each row
    whether its end date has passed. `is_a_flag` says that the column has only yes and no, under a
    header such as "Blocked".
    """
    spellings: dict[str, str] = {}
    for cell in reversed(cells):  # Going backwards leaves each word with its first spelling.
        if cell:
            spellings[caseless(cell)] = cell
    for yes, no in _OPPOSITES.items():
        if spellings and spellings.keys() <= {yes, no} and (is_a_flag or yes in spellings):
            yes_word = spellings.get(yes, yes)
            no_word = spellings.get(no, no)
            if looks_like(header, BLOCKED):
                return {yes_word: "inactive", no_word: "active"}
            return {yes_word: "active", no_word: "inactive"}
    still_employed = {
        caseless(cell) for cell, has_ended in zip(cells, ended, strict=True) if not has_ended
    }
    words = {}
    for key, word in sorted(spellings.items())[:MOST_STATUSES]:
        meaning = _meaning(word)
        if not meaning and key not in still_employed:
            meaning = "inactive"
        words[word] = meaning
    for meaning, future_words in _future_words(spellings).items():
        if meaning not in words.values():
            words |= {word: meaning for word in future_words if caseless(word) not in spellings}
    return words


def _future_words(present: Iterable[str]) -> dict[str, list[str]]:
    """Returns the status words that a column is likely to have one day, by their meaning.

    `present` has the words that the column has now, in lower case. For example, a column that has
    "a" for active is likely to get "L" for leave and "T" for inactive.
    """
    family = next((word for word in present if word in _FUTURE_WORDS), "")
    return {"active": ["Active"]} | _FUTURE_WORDS[family]
