"""A roster's table, read a field at a time, with the problems of each row."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar, cast

from sync.config import RosterConfig
from sync.model import HoldReason, RowPlace
from sync.model.problems.holds.rows import CellProblem, ValueDestroyed, VitalCellBlank
from sync.roster.columns import field_texts
from sync.roster.fields import CellError
from sync.tables import Table, is_lost
from sync.tables.cells import may_be_lost, recurs

T = TypeVar("T")

# Without these, nobody can say who a row is or whether they work here.
_VITAL = ("id", "status")


class Cells:
    """Rows go by their position, since the jobs from a joined file share a row number."""

    def __init__(self, table: Table, settings: RosterConfig, section: str) -> None:
        self.table, self.settings, self._section = table, settings, section
        self.numbers: list[int] = table.frame.index.tolist()
        self.identity_problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
        self.field_problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
        self.texts = cache(partial(_texts, table, settings))

    def read(
        self,
        field: str,
        reader: Callable[[str], T],
        blank: T,
        problems: defaultdict[int, list[HoldReason]] | None = None,
    ) -> list[T]:
        """A text that recurs is read once. What can't be read goes to `problems`, and is blank."""
        failed: dict[str, CellProblem] = {}
        texts = self.texts(field)
        if field not in _VITAL and not any(texts):
            return [blank] * len(texts)
        distinct = list(dict.fromkeys(texts)) if recurs(texts) else texts
        together = "".join(distinct)
        sound = not ("?" in together or "\n" in together or may_be_lost(distinct))
        sound = sound and (field not in _VITAL or all(distinct))
        if sound and reader is str:
            return cast(list[T], list(texts))

        def read(text: str) -> T:
            try:
                line = text if sound else _line(field, text)
                return reader(line) if text else blank
            except CellError as error:
                failed[text] = error.problem
                return blank

        values = list(map(read, distinct))
        if len(distinct) < len(texts):
            values = list(map(dict(zip(distinct, values, strict=True)).__getitem__, texts))
        if problems is None:
            problems = self.identity_problems if field in _VITAL else self.field_problems
        for position, text in enumerate(texts) if failed else ():
            if text in failed:
                problems[position].append(self._placed(failed[text], field, position))
        return values

    def headers(self, subject: str) -> list[str]:
        """Those of a field or, if the config gives no such field, the header of that name."""
        if not self.settings.provides(subject):
            return [subject]
        sources = self.settings.columns.mapped.get(subject, ())
        return [header for source in sources for header in source.headers]

    def subject_texts(self, subject: str) -> list[str]:
        if self.settings.provides(subject):
            return self.texts(subject)
        frame = self.table.frame
        return frame[subject].tolist() if subject in frame else [""] * len(frame)

    def lost(self, subject: str) -> Iterator[tuple[int, CellProblem]]:
        for position, text in enumerate(self.subject_texts(subject)):
            if is_lost(text):
                yield (
                    position,
                    self._placed(ValueDestroyed(field=subject, text=text), subject, position),
                )

    def _placed(self, problem: CellProblem, subject: str, position: int) -> CellProblem:
        """Returns the problem with its roster's key in the config, and a joined cell's own row."""
        for header in self.headers(subject):
            if header in self.table.joined:
                file, numbers = self.table.joined[header]
                if numbers[position]:
                    row = RowPlace(number=numbers[position], file=file)
                    return replace(problem, section=self._section, joined_row=row)
        return replace(problem, section=self._section)


def _texts(table: Table, settings: RosterConfig, field: str) -> list[str]:
    texts = field_texts(table.frame, field, settings.columns.mapped.get(field, ()))
    default = dict(settings.defaults).get(field)
    return [text or default for text in texts] if default else texts


def _line(field: str, text: str) -> str:
    """The cell on one line, unless its value is lost or missing."""
    if is_lost(text) or ("?" in text and field.endswith("_name")):
        raise CellError(ValueDestroyed(field=field, text=text))
    if not text and field in _VITAL:
        raise CellError(VitalCellBlank(field=field))
    return text if field == "location" else text.replace("\n", " ")
