"""Decides whether a row of a training history says that the content was completed."""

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
"""Statuses that mean not completed, unless another column says that the content was completed."""
_ACCOUNT_STATUSES = ("active", "inactive")
_NUMBER = re.compile(r"(\d+([.,]\d+)?) ?%?")


def says_completed(cells: Mapping[str, str]) -> bool | None:
    """Whether a row's status cells, given by header, say that the content was completed.

    If one cell says completed and another says failed, the answer is `False`. `None` means that the
    cells don't say, so the row's date decides. An unknown status that would decide the answer
    raises `InputError`.
    """
    words = {cell: _word(header, cell) for header, cell in cells.items() if cell}
    if any(map(_NOT_DONE.fullmatch, words.values())):
        return False
    if any(map(_DONE.fullmatch, words.values())):
        return True
    if any(word in _NOT_YET for word in words.values()):
        return False
    for cell, word in words.items():
        if word not in _ACCOUNT_STATUSES:
            raise InputError(
                f"the status {quoted(cell)} may or may not mean completed. Correct it or, to go by "
                "the dates alone, add `--column status=`."
            )
    return None


def _word(header: str, cell: str) -> str:
    """Returns a status cell as a word without case or punctuation, turning a number into yes or no.

    100% is "yes", and so is 1 unless the header says that it is a percentage. Other numbers are
    "no". Under "result" or "outcome" a number is a score, and is not turned into either.
    """
    number = _NUMBER.fullmatch(cell)
    if not number or header in ("result", "outcome"):  # Under these headers, a number is a score.
        return fold(cell)
    is_a_flag = cell == "1" and header not in ("progress", "percent complete")
    percent = float(number[1].replace(",", "."))
    return "yes" if is_a_flag or percent == 100 else "no"
