"""Whether a row of a training history says that the content was completed."""

import re
from collections.abc import Mapping

from sync.errors import InputError
from sync.text import fold, quoted

_DONE = re.compile(r"completed?|pass(ed)?|finished|done|certified|expired|y|yes|true")
_NOT_DONE = re.compile(
    r"(not|in|un)(yet)?(completed?|finished|passed|started|attempted)|(in)?progress|started|no?"
    r"|false|pending|fail(ed)?|overdue|pastdue|withdrawn|dropped|cancell?ed"
)
_NOT_YET = ("enrolled", "assigned", "registered")
"""These may stay when another column has come to say more."""
_OF_THE_ACCOUNT = ("active", "inactive")
_NUMBER = re.compile(r"(\d+([.,]\d+)?) ?%?")


def says_completed(cells: Mapping[str, str]) -> bool | None:
    """`cells` are its statuses, by header. `None` leaves it to the date. Any no outweighs a yes."""
    words = {cell: _word(header, cell) for header, cell in cells.items() if cell}
    if any(map(_NOT_DONE.fullmatch, words.values())):
        return False
    if any(map(_DONE.fullmatch, words.values())):
        return True
    if any(word in _NOT_YET for word in words.values()):
        return False
    for cell, word in words.items():
        if word not in _OF_THE_ACCOUNT:
            raise InputError(
                f"the status {quoted(cell)} may or may not mean completed. Correct it or, to go by "
                "the dates alone, add `--column status=`."
            )
    return None


def _word(header: str, cell: str) -> str:
    number = _NUMBER.fullmatch(cell)
    if not number or header in ("result", "outcome"):  # There it is a score.
        return fold(cell)
    is_a_flag = cell == "1" and header not in ("progress", "percent complete")
    return "yes" if is_a_flag or float(number[1].replace(",", ".")) == 100 else "no"
