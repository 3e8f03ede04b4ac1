"""A field's text for every row, from the headers, lists and templates that the config gives."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from sync.config import Template
from sync.tables import is_lost

if TYPE_CHECKING:
    Texts = pd.Series[str]

# What people type for "nothing". Only in a name is such a word the value itself.
_NOTHING = [
    form
    for word in ("n/a", "na", "none", "null", "nan", "-", "--", "tbd", "unknown", "no email")
    for form in {word, word.upper(), word.title(), word.capitalize(), word.replace("nan", "NaN")}
]
_IDENTIFIERS = ("id", "email")
_MAY_SAY_NOTHING = (*_IDENTIFIERS, "start_date", "rehire_date", "end_date")


def field_texts(frame: pd.DataFrame, field: str, sources: Iterable[Template]) -> Texts:
    """In each row, the first source that is filled."""
    texts: Texts = pd.Series("", index=frame.index, dtype=object)
    for source in sources:
        cells = frame[list(source.headers)]
        if field in _MAY_SAY_NOTHING:
            cells = cells.mask(cells.isin(_NOTHING), "")
        texts = texts.mask(texts == "", _rendered(cells, source, field in _IDENTIFIERS))
    return texts


def _rendered(cells: pd.DataFrame, template: Template, needs_all: bool) -> Texts:
    if template.texts == ("", ""):
        return cells.iloc[:, 0]
    rows = cells.itertuples(index=False, name=None)
    return pd.Series([_fill(template, row, needs_all) for row in rows], cells.index, dtype=object)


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
