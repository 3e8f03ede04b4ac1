"""Comparing the count in a footer with the rows above it, to tell a file that was cut."""

import re
from collections.abc import Collection, Iterator, Sequence

from sync.errors import InputError
from sync.text import counted

_PEOPLE = "employees?|people|persons|staff|workers|volunteers|associates"
_ROWS = "records?|rows?"
_DONE = "(?:exported|listed|selected|returned|affected|found|printed|total|in total)"
_FIGURE = r"\d{1,3}(?:,\d{3})+|\d{1,7}"
_LABEL = (
    rf"(?:grand |report )?(?:totals? )?(?:number of |no\. of )?(?:active |current )?"
    rf"(?:totals?|(?:head ?|(?:{_PEOPLE}|{_ROWS}) )?count|{_PEOPLE}|{_ROWS})"
    rf"(?: {_DONE})?"
)
_COUNT = re.compile(
    r"\W*(?:end of (?:report|file|data)\W+)?"
    rf"(?:{_LABEL}[\s:=]*({_FIGURE})(?: (?:{_PEOPLE}|{_ROWS}))?"
    rf"|({_FIGURE}) (?:total |active )?(?:{_PEOPLE}|{_ROWS})(?: {_DONE})?)\W*",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-$€£]?[\d.,]+%?")


def require_counted_rows(
    path: str,
    footers: Sequence[tuple[int, list[str]]],
    rows: int,
    sample: Sequence[list[str]],
    wanted: Collection[int],
) -> None:
    """`footers` are the skipped rows under the last of the `rows`, and `sample` is of those."""
    for number, cells in footers:
        counts = list(_counts(cells, sample, wanted))
        # A count of people, or of one group, is lower than that of the rows for good reasons.
        exact = re.search(rf"\b({_ROWS})\b", " ".join(cells), re.IGNORECASE)
        if counts and rows not in counts and (min(counts) > rows or (exact and len(footers) == 1)):
            raise InputError(
                f"{path} row {number}: the footer counts {counts[0]:,}, but the file has "
                f"{counted(rows, 'row')}, so it was cut or altered. Export it again. If that "
                "figure counts something else, leave the footer out of the export."
            )


def _counts(
    cells: list[str], sample: Sequence[list[str]], wanted: Collection[int]
) -> Iterator[int]:
    """The figures that the row gives as a count. One under hours or pay is their sum."""
    label = ""
    for position, cell in enumerate(map(str.strip, cells)):
        above = [text for row in sample if (text := "".join(row[position : position + 1]).strip())]
        summed = position not in wanted and above and all(map(_NUMBER.fullmatch, above))
        found = _COUNT.fullmatch(cell) or (not summed and _COUNT.fullmatch(f"{label} {cell}"))
        if found:
            yield int((found[1] or found[2]).replace(",", ""))
        elif any(map(str.isalpha, cell)):
            label = cell
