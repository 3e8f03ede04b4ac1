"""A field's text for every row, from the headers, lists and templates that the config gives."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cache
from itertools import compress
from operator import not_

import pandas as pd

from sync.config import Template
from sync.roster.dates import read_date
from sync.roster.fields import CellError
from sync.tables import is_lost

Texts = list[str]

# What people type for "nothing". Only in a name is such a word the value itself.
NOTHING = {
    form
    for word in ("n/a", "na", "none", "null", "nan", "-", "--", "tbd", "unknown", "no email")
    for form in {word, word.upper(), word.title(), word.capitalize(), word.replace("nan", "NaN")}
}
_IDENTIFIERS = ("id", "email")
_MAY_SAY_NOTHING = (*_IDENTIFIERS, "start_date", "rehire_date", "end_date", "effective_date")


def field_texts(frame: pd.DataFrame, field: str, sources: Iterable[Template]) -> Texts:
    """In each row, the first source that is filled."""
    texts: Texts = []
    for source in sources:
        columns = [_cells(frame[header].tolist(), field) for header in source.headers]
        rendered = _rendered(columns, source, field)
        texts = (
            [old or new for old, new in zip(texts, rendered, strict=True)] if texts else rendered
        )
    return texts or [""] * len(frame)


def filled_headers(
    frame: pd.DataFrame, dates: Collection[str], order: str
) -> list[tuple[str, ...]]:
    """For each row, the headers under which it has a value. A placeholder for no date is none."""
    headers, columns = sorted(frame.columns), []
    for header in headers:
        blanks, texts = {"", *NOTHING}, frame[header].tolist()
        if header in dates:
            blanks |= {text for text in set(texts) if _is_no_date(text, order)}
        columns.append(map(blanks.__contains__, texts))
    shared = cache(lambda *are_blank: tuple(compress(headers, map(not_, are_blank))))
    return list(map(shared, *columns))


def _is_no_date(text: str, order: str) -> bool:
    with suppress(CellError):
        return read_date(text, order, "date") is None
    return False


def _cells(column: Texts, field: str) -> Texts:
    if field not in _MAY_SAY_NOTHING:
        return column
    # The apostrophe is a spreadsheet's mark for text. Only a name can really begin with one.
    return ["" if cell in NOTHING else cell.removeprefix("'") for cell in column]


def _rendered(columns: list[Texts], template: Template, field: str) -> Texts:
    if template.texts == ("", ""):
        return columns[0]
    rows = zip(*columns, strict=True)
    return [_fill(template, row, needs_all=field in _IDENTIFIERS) for row in rows]


def _fill(template: Template, cells: tuple[str, ...], needs_all: bool) -> str:
    if lost := next(filter(is_lost, cells), None):
        return lost
    text = "".join(map(str.__add__, template.texts, (*cells, "")))
    if all(cells):
        return text
    if needs_all or not any(cells):
        return ""
    # "Lifeguard ()" and " - Aquatics" lose what was only there to frame the missing part.
    return " ".join(re.sub(r"\(\s*\)|\[\s*\]", "", text).split()).strip(" ,;:/|-–")
