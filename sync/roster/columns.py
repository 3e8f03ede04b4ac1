"""Builds a field's text in each row from the headers and templates that the config gives."""

import re
from collections.abc import Collection, Iterable
from itertools import compress

import pandas as pd

from sync.config import Template
from sync.roster.dates import is_far_future, read_date
from sync.roster.fields import CellError
from sync.tables import is_lost

_NO_VALUE_WORDS = ("n/a", "na", "none", "null", "nan", "-", "--", "tbd", "unknown", "no email")
NOTHING = {"NaN"} | {
    spelling
    for word in _NO_VALUE_WORDS
    for spelling in (word, word.upper(), word.title(), word.capitalize())
}
"""The words that people and programs put in a cell to say that it has no value."""

_IDENTIFIERS = ("id", "email")
_MAY_SAY_NOTHING = (*_IDENTIFIERS, "start_date", "rehire_date", "end_date", "effective_date")
"""The fields in which a word from `NOTHING` is a blank. In a name, "Nan" or "Null" may be real."""


def field_texts(frame: pd.DataFrame, field: str, sources: Iterable[Template]) -> list[str]:
    """Returns a field's text in each row, from the first of `sources` that is not blank there.

    Each source is a column's header, or a template of several, such as `{Company}-{Id}`.
    """
    texts = [""] * len(frame)
    for source in sources:
        from_source = _source_texts(frame, field, source)
        texts = [earlier or text for earlier, text in zip(texts, from_source, strict=True)]
    return texts


def filled_headers(
    frame: pd.DataFrame, dates: Collection[str], order: str
) -> list[tuple[str, ...]]:
    """Returns, for each row, the sorted headers of the columns in which the row has a value.

    A word such as "n/a" or "none" is not a value. Under the headers in `dates`, neither is a
    placeholder such as 9999-12-31. `order` says whether dates have the day or the month first.
    """
    headers = sorted(frame.columns)
    has_value = []
    for header in headers:
        texts = frame[header].tolist()
        blanks = {"", *NOTHING}
        if header in dates:
            blanks |= {text for text in set(texts) if _is_date_placeholder(text, order)}
        has_value.append([text not in blanks for text in texts])
    rows = list(zip(*has_value, strict=True))
    # There are few different patterns of filled cells, and the rows with one share its headers.
    filled = {row: tuple(compress(headers, row)) for row in set(rows)}
    return [filled[row] for row in rows]


def _is_date_placeholder(text: str, order: str) -> bool:
    """Whether the text is one of the ways in which systems write that there is no date."""
    try:
        return read_date(text, order, "date") is None
    except CellError:
        return is_far_future(text)


def _column_texts(frame: pd.DataFrame, field: str, header: str) -> list[str]:
    """Returns the cells under `header`, to be read as the field named `field`.

    For an id, an email or a date, words such as "n/a" become blanks, and a leading apostrophe is
    removed.
    """
    column: list[str] = frame[header].tolist()
    if field not in _MAY_SAY_NOTHING:
        return column
    # A leading apostrophe is a spreadsheet's mark for text. Only a name can really begin with one.
    return ["" if cell in NOTHING else cell.removeprefix("'") for cell in column]


def _source_texts(frame: pd.DataFrame, field: str, source: Template) -> list[str]:
    """Returns the text that one header, or one template of several headers, gives in each row."""
    columns = [_column_texts(frame, field, header) for header in source.headers]
    is_a_plain_header = source.texts == ("", "")
    if is_a_plain_header:
        return columns[0]
    rows = zip(*columns, strict=True)
    return [_fill(source, cells, needs_all=field in _IDENTIFIERS) for cells in rows]


def _fill(template: Template, cells: tuple[str, ...], needs_all: bool) -> str:
    """Returns the template with one row's cells in place of its headers.

    The result is blank if all the cells are blank or, with `needs_all`, if any cell is. If a
    spreadsheet has mangled a cell, as in `#N/A`, only that cell's text is returned, so that the
    damage is still recognised.
    """
    for cell in cells:
        if is_lost(cell):
            return cell
    text = template.texts[0]
    for cell, text_after in zip(cells, template.texts[1:], strict=True):
        text += cell + text_after
    if all(cells):
        return text
    if needs_all or not any(cells):
        return ""
    # "Lifeguard ()" and " - Aquatics" lose what was only there to frame the missing part.
    without_empty_brackets = re.sub(r"\(\s*\)|\[\s*\]", "", text)
    return " ".join(without_empty_brackets.split()).strip(" ,;:/|-–")
