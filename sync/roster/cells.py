"""Reads a roster's table one field at a time, and collects the problems of each row."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from sync.config import RosterConfig
from sync.model import HoldReason, RowPlace
from sync.model.problems.holds.rows import CellProblem, ValueDestroyed, VitalCellBlank
from sync.roster.columns import field_texts
from sync.roster.fields import CellError
from sync.tables import Table, is_lost

T = TypeVar("T")

# Without these fields, nobody can say whose row it is or whether that person works here.
_VITAL = ("id", "status")


class Cells:
    """The cells of one roster's table, and the problems that have been found in them so far.

    A row is identified by its position in the table and not by its number, because the jobs from a
    joined file share one row number. In the methods, `subject` is the name of a field, such as
    `location`, or else the header of a column. `section` is this roster's key in the config.
    """

    def __init__(self, table: Table, settings: RosterConfig, section: str) -> None:
        self.table = table
        self.settings = settings
        self._section = section
        self.numbers: list[int] = table.frame.index.tolist()
        """The number that a spreadsheet shows for the row at each position."""
        self.identity_problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
        """By position, the problems that are to become `Row.identity_problems`."""
        self.field_problems: defaultdict[int, list[HoldReason]] = defaultdict(list)
        """By position, the problems that are to become `Row.field_problems`."""

    def texts(self, field: str) -> list[str]:
        """Returns a field's text in each row, with the config's default in place of a blank."""
        sources = self.settings.columns.mapped.get(field, ())
        texts = field_texts(self.table.frame, field, sources)
        default = dict(self.settings.defaults).get(field)
        return [text or default for text in texts] if default else texts

    def read(
        self,
        field: str,
        reader: Callable[[str], T],
        blank: T,
        problems: defaultdict[int, list[HoldReason]] | None = None,
    ) -> list[T]:
        """Returns a field's value in each row, as `reader` makes it from the cell's text.

        A cell that is empty or can't be read has the value `blank`. The reason why a cell can't be
        read is added to `problems`, under the row's position. By default it goes to
        `identity_problems` for an id or a status, and to `field_problems` for any other field.
        """
        texts = self.texts(field)
        values: dict[str, T] = {}
        failures: dict[str, CellProblem] = {}
        # Dates, locations and statuses repeat. Reading each distinct text only once saves about a
        # quarter of the time to read a large roster.
        for text in dict.fromkeys(texts):
            try:
                line = _checked_text(field, text)
                values[text] = reader(line) if text else blank
            except CellError as error:
                values[text] = blank
                failures[text] = error.problem

        if problems is None:
            problems = self.identity_problems if field in _VITAL else self.field_problems
        if failures:
            for position, text in enumerate(texts):
                if text in failures:
                    problems[position].append(self._placed(failures[text], field, position))
        return [values[text] for text in texts]

    def add_problem(self, problem: CellProblem, field: str, position: int) -> None:
        """Adds a problem with a field's cell to the `field_problems` of the row at `position`."""
        self.field_problems[position].append(self._placed(problem, field, position))

    def headers(self, subject: str) -> list[str]:
        """Returns the headers of the columns that the field named `subject` is read from.

        If the config has no such field, `subject` is taken to be a header, and is returned alone.
        """
        if not self.settings.provides(subject):
            return [subject]
        sources = self.settings.columns.mapped.get(subject, ())
        return [header for source in sources for header in source.headers]

    def subject_texts(self, subject: str) -> list[str]:
        """Returns each row's text for the field or column named `subject`.

        The texts are all blank if the roster has no such field or column.
        """
        if self.settings.provides(subject):
            return self.texts(subject)
        frame = self.table.frame
        if subject in frame:
            texts: list[str] = frame[subject].tolist()
            return texts
        return self.table.aside.get(subject) or [""] * len(frame)

    def lost(self, subject: str) -> Iterator[tuple[int, CellProblem]]:
        """Yields the position of each row whose cell is mangled, with a problem that says so.

        `subject` names the field or column to check. A cell is mangled if a spreadsheet or a wrong
        encoding has replaced its value with something like `#N/A` or `1.2E+11`.
        """
        for position, text in enumerate(self.subject_texts(subject)):
            if is_lost(text):
                problem = ValueDestroyed(field=subject, text=text)
                yield position, self._placed(problem, subject, position)

    def _placed(self, problem: CellProblem, subject: str, position: int) -> CellProblem:
        """Returns a copy of a cell's problem that also says where the cell came from.

        The cell is in the field or column named `subject`, in the row at `position`. The copy has
        this roster's key in the config and, for a cell from a joined file, its row in that file.
        """
        for header in self.headers(subject):
            if header in self.table.joined:
                file, numbers = self.table.joined[header]
                if numbers[position]:
                    row = RowPlace(number=numbers[position], file=file)
                    return replace(problem, section=self._section, joined_row=row)
        return replace(problem, section=self._section)


def _checked_text(field: str, text: str) -> str:
    """Returns a cell's text on one line, except that line breaks between locations are kept.

    It raises a `CellError` if a spreadsheet or a wrong encoding has mangled the value, as in
    `#N/A`, or if the field is the id or the status and is blank.
    """
    # In a name, a question mark stands for a letter that the export's encoding could not hold.
    if is_lost(text) or ("?" in text and field.endswith("_name")):
        raise CellError(ValueDestroyed(field=field, text=text))
    if not text and field in _VITAL:
        raise CellError(VitalCellBlank(field=field))
    return text if field == "location" else text.replace("\n", " ")
