"""Reads what each row says about the subjects of the config's conditions.

A subject is a field or a header that a rule, `include` or `--where` asks about.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sync.model import COMMON_FIELDS, Catalog, Facts, Profile, Who
from sync.roster.cells import Cells
from sync.tables import is_lost
from sync.text import any_of

ROSTER = "roster"
"""The subject whose value is the name of a row's roster, if the config has `rosters`."""
FEW_BLANKS = 0.1
"""If no more than this share of a column is blank, a blank there is taken for an oversight."""
MOST_VALUES = 200
"""A field in which `include` leaves out more values than this is not a place or a job."""

MOST_EXAMPLES = 20
"""How many of the people whom one value leaves out are named."""


class FactReader:
    """Reads the values in a roster's rows that the config's conditions are tested against.

    A row's "facts" are pairs of a field or column name and the row's values for it. This class also
    decides which rows pass the config's `include` filter. `profiles` has one item for each row, and
    `name` is the roster's name, which is blank unless the config has `rosters`.
    """

    def __init__(
        self, cells: Cells, profiles: list[Profile], catalog: Catalog | None, name: str
    ) -> None:
        self._cells = cells
        self._profiles = profiles
        self._name = name
        self._locations = catalog.locations if catalog else {}

    def facts(self, subjects: Sequence[str]) -> list[Facts]:
        """Returns, for each row, its values in the fields or columns named in `subjects`.

        A row's values come as pairs of a name and a tuple of values. A cell that a spreadsheet has
        mangled, as in `#N/A`, is also recorded as a problem of its row.
        """
        for subject in subjects:
            # The cells of a field were checked when the field was read.
            if not self._cells.settings.provides(subject):
                for position, problem in self._cells.lost(subject):
                    self._cells.field_problems[position].append(problem)
        return self.unchecked_facts(subjects)

    def unchecked_facts(self, subjects: Sequence[str]) -> list[Facts]:
        """Returns, for each row, its values in the fields or columns named in `subjects`.

        Unlike `facts`, this records no problem, so a bad cell can't stop anyone from being synced.
        """
        facts: list[Facts] = [()] * len(self._profiles)
        for subject in subjects:
            for position, values in enumerate(self._values(subject)):
                fact = (subject, values)
                facts[position] += (fact,)
        # Many rows have the same values, and can share one copy of them.
        copies: dict[Facts, Facts] = {}
        return [copies.setdefault(each, each) for each in facts]

    def known(self, facts: Facts, filled: tuple[str, ...]) -> Facts:
        """Returns those of a row's (field or column, values) pairs that HR's file really states.

        That leaves out blanks, mangled values such as `#N/A`, the config's defaults, and values
        that were built from several columns of which one is blank. `filled` has the headers of the
        columns in which the row has a value.
        """
        return tuple(
            (subject, values)
            for subject, values in facts
            if self._is_known(subject, values, filled)
        )

    def included(self) -> list[bool]:
        """Returns, for each row, whether it passes the config's `include` filter.

        Only a cell that can be trusted leaves a row out. A mangled cell, such as `#N/A`, is
        recorded as a problem of the row instead. A blank is ignored in a row that already has a
        problem which leaves its person or their employment in doubt.
        """
        included = [True] * len(self._profiles)
        problems = self._cells.identity_problems
        for subject, patterns in self._cells.settings.include.items():
            lost = dict(self._cells.lost(subject))
            for position, problem in lost.items():
                problems[position].append(problem)
            for position, text in self._rows_not_matching(subject, patterns):
                is_doubtful = position in lost or (not text and position in problems)
                if not is_doubtful:
                    included[position] = False
        return included

    def left_out_by_a_blank(self) -> set[int]:
        """Returns the positions of the rows that fail the `include` filter only for a blank cell.

        A column with many blanks doesn't count, because there a blank is HR's way of saying no.
        """
        undecided: set[int] = set()
        refused: set[int] = set()
        for subject, patterns in self._cells.settings.include.items():
            blank = set()
            for position, text in self._rows_not_matching(subject, patterns):
                if text:
                    refused.add(position)
                else:
                    blank.add(position)
            if len(blank) <= FEW_BLANKS * len(self._profiles):
                undecided |= blank
        return undecided - refused

    def values_left_out(self) -> dict[tuple[str, str], list[Who]]:
        """Returns the people whom the `include` filter leaves out, by the field and value that do.

        Blanks are passed over, and so is a field with too many values to be a place or a job.
        """
        people = {}
        for subject, patterns in self._cells.settings.include.items():
            positions = defaultdict(list)
            for position, text in self._rows_not_matching(subject, patterns):
                positions[text].append(position)
            positions.pop("", None)
            if len(positions) <= MOST_VALUES and subject not in ("id", "email"):
                for text, group in positions.items():
                    profiles = [self._profiles[position] for position in group[:MOST_EXAMPLES]]
                    people[subject, text] = [
                        Who(id=profile.external_id, name=profile.name) for profile in profiles
                    ]
        return people

    def unused_includes(self) -> Iterator[tuple[str, str]]:
        """Yields each pattern in the config's `include` filter that matches no row.

        Each item is the name of the field or column that is filtered on, and then the pattern.
        """
        for subject, patterns in self._cells.settings.include.items():
            found = set(self._cells.subject_texts(subject))
            for values in self._values(subject):
                found.update(values)
            for pattern in patterns:
                matches = any_of((pattern,))
                # A blank pattern allows for blanks, without claiming that there are any.
                if pattern and not any(matches(text) for text in found):
                    yield subject, pattern

    def _is_known(self, subject: str, values: tuple[str, ...], filled: tuple[str, ...]) -> bool:
        """Whether a row's `values` for the field or column `subject` are really in HR's file.

        They are not if they are blank, are mangled as in `#N/A`, or come from a default. `filled`
        has the headers of the columns in which the row has a value. If this roster has no such
        field or column at all, the answer is true.
        """
        settings = self._cells.settings
        if not settings.provides(subject) and subject not in self._cells.table.frame:
            return True  # This roster has no such column, so nothing is missing from it.
        sources = settings.columns.mapped.get(subject, ())
        if sources and not any(set(source.headers) <= set(filled) for source in sources):
            return False
        return all(value and not is_lost(value) for value in values)

    def _rows_not_matching(
        self, subject: str, patterns: tuple[str, ...]
    ) -> Iterator[tuple[int, str]]:
        """Yields the position and the cell's text of each row that matches none of the patterns.

        `subject` names the field or column to test. A pattern may match either the cell's own text
        or what that text is translated to for the platform.
        """
        matches = any_of(patterns)
        texts = self._cells.subject_texts(subject)
        for position, values in enumerate(self._values(subject)):
            text = texts[position]
            if not matches(text) and not any(matches(value) for value in values if value):
                yield position, text

    def _values(self, subject: str) -> list[tuple[str, ...]]:
        """Returns each row's values for the field or column named `subject`.

        Where HR's word is translated for the platform, the translation is given. A row has one
        value, unless it has several locations.
        """
        if subject == ROSTER and self._name:
            return [(self._name,)] * len(self._profiles)
        if self._cells.settings.provides(subject):
            if subject == "location":
                return [self._location_names(profile) for profile in self._profiles]
            if subject in COMMON_FIELDS:
                return [(getattr(profile, subject),) for profile in self._profiles]
        return [(text,) for text in self._cells.subject_texts(subject)]

    def _location_names(self, profile: Profile) -> tuple[str, ...]:
        """Returns the names of the profile's locations, or one blank name if it has no location."""
        return tuple(self._locations.get(id, id) for id in profile.locations) or ("",)
