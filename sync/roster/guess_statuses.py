"""Which column says who has left, and what its words mean."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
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
# What the first leaver will have, in a file that has none yet.
_COMPANIONS = {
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
    headers: list[str]
    """Several make one status, through a template."""
    words: dict[str, list[str]]
    unplaced: list[str]


def guess_statuses(
    cells: Mapping[str, Sequence[str]], named: Sequence[str], ended: Sequence[bool]
) -> Statuses | None:
    """`named` are the headers with a status's usual names, best first. `ended` is by row."""
    flags = [header for header in cells if _is_a_flag(header, cells[header])]
    others = [
        each for each in (*named, *(h for h in cells if looks_like(h, STATUS))) if each not in flags
    ]
    # "Employment Status" may say Part-Time. An empty column may fill later, and is the last choice.
    shares = {header: _share_known(cells[header]) for header in others}
    best = [each for each in others if shares[each] or (each in named and not any(cells[each]))]
    best = sorted(dict.fromkeys(best), key=lambda header: -shares[header])
    # Either of two plain statuses may be the one that says who has left.
    second = [
        each
        for each in best[1:]
        if shares[each] == 1
        and plain(each) in map(plain, HEADERS["status"])
        and any(
            _meaning(cell) == "inactive" != _meaning(first)
            for cell, first in zip(cells[each], cells[best[0]], strict=True)
        )
    ]
    headers = [*best[:1], *second, *flags]
    if not headers:
        return None
    columns = [_meanings(header, cells[header], ended, header in flags) for header in headers]
    if len(headers) > 1:
        # Beside a column that is always filled, one that is sometimes blank says nothing there.
        for header, column in zip(headers, columns, strict=True):
            if looks_like(header, BLOCKED) or not all(cells[header]):
                column[""] = "active"
    return Statuses(headers, *_combined(columns))


def _combined(columns: Sequence[Mapping[str, str]]) -> tuple[dict[str, list[str]], list[str]]:
    """Each combination of words means the furthest from active that any of them does."""
    texts, meanings = {}, defaultdict(set)
    for parts in product(*(column.items() for column in columns)):
        if text := " ".join(word for word, _ in parts if word):
            each = [meaning for _, meaning in parts]
            texts[caseless(text)] = text
            meanings[caseless(text)].add(max(each, key=MEANINGS.index) if all(each) else "")
    words = {name: [texts[key] for key in texts if meanings[key] == {name}] for name in MEANINGS}
    return words, [texts[key] for key in texts if "" in meanings[key] or len(meanings[key]) > 1]


def _is_a_flag(header: str, cells: Sequence[str]) -> bool:
    values = {caseless(cell) for cell in cells} - {""}
    named = looks_like(header, BLOCKED) or looks_like(header, ENABLED)
    return named and bool(values) and any(values <= set(pair) for pair in _OPPOSITES.items())


def _meaning(word: str) -> str:
    meanings = [name for name, words in _WORDS.items() if re.fullmatch(words, caseless(word))]
    return meanings[0] if len(meanings) == 1 else ""


def _share_known(cells: Sequence[str]) -> float:
    known = {cell for cell in set(cells) if _meaning(cell)}
    return sum(cell in known for cell in cells) / (sum(map(bool, cells)) or 1)


def _meanings(
    header: str, cells: Sequence[str], ended: Sequence[bool], flag: bool
) -> dict[str, str]:
    """By word, with those that the column is likely to have one day."""
    found = {caseless(cell): cell for cell in reversed(cells) if cell}
    for yes, no in _OPPOSITES.items():
        if found and found.keys() <= {yes, no} and (flag or yes in found):
            meanings = (
                ("inactive", "active") if looks_like(header, BLOCKED) else ("active", "inactive")
            )
            return dict(zip((found.get(yes, yes), found.get(no, no)), meanings, strict=True))
    words = {}
    for key, word in sorted(found.items())[:MOST_STATUSES]:
        rows = [
            has_ended for cell, has_ended in zip(cells, ended, strict=True) if caseless(cell) == key
        ]
        words[word] = _meaning(word) or ("inactive" if all(rows) else "")
    family = next((key for key in found if key in _COMPANIONS), "")
    for meaning, companions in ({"active": ["Active"]} | _COMPANIONS[family]).items():
        if meaning not in words.values():
            words |= {word: meaning for word in companions if caseless(word) not in found}
    return words
