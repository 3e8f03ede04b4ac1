"""What each row says of the fields and headers that conditions ask about."""

from collections.abc import Iterator, Sequence
from functools import cache

from sync.model import COMMON_FIELDS, Catalog, Facts, Profile
from sync.roster.cells import Cells
from sync.tables import is_lost
from sync.text import any_of

ROSTER = "roster"
"""Where the config has `rosters`, the subject whose value is a roster's name."""
FEW_BLANKS = 0.1


class FactReader:
    def __init__(
        self, cells: Cells, profiles: list[Profile], catalog: Catalog | None, name: str
    ) -> None:
        self._cells, self._profiles, self._name = cells, profiles, name
        self._locations = catalog.locations if catalog else {}

    def facts(self, subjects: Sequence[str]) -> list[Facts]:
        if not subjects:
            return [()] * len(self._profiles)
        for subject in subjects:
            if not self._cells.settings.provides(subject):
                for position, problem in self._cells.lost(subject):
                    self._cells.field_problems[position].append(problem)
        # Most rows have the same facts as many others, and share them.
        shared = cache(lambda *values: tuple(zip(subjects, values, strict=True)))
        return list(map(shared, *map(self._values, subjects)))

    def known(self, facts: Facts, filled: tuple[str, ...]) -> Facts:
        """A default, or a template with a blank part, is not what HR says of the person."""
        settings = self._cells.settings

        def is_known(subject: str, values: tuple[str, ...]) -> bool:
            if not settings.provides(subject) and subject not in self._cells.table.frame:
                return True  # This roster has no such column, so nothing is missing from it.
            sources = [each.headers for each in settings.columns.mapped.get(subject, ())]
            whole = not sources or any(set(headers) <= set(filled) for headers in sources)
            return whole and all(values) and not any(map(is_lost, values))

        return tuple(fact for fact in facts if is_known(*fact))

    def included(self) -> list[bool]:
        """A row is left out only by a cell that can be trusted."""
        included, problems = [True] * len(self._profiles), self._cells.identity_problems
        for subject, patterns in self._cells.settings.include.items():
            wanted, lost = cache(any_of(patterns)), dict(self._cells.lost(subject))
            cells = zip(self._cells.subject_texts(subject), self._values(subject), strict=True)
            for position, (text, values) in enumerate(cells):
                if position in lost:
                    problems[position].append(lost[position])
                elif text or position not in problems:
                    included[position] &= wanted(text) or any(map(wanted, filter(None, values)))
        return included

    def left_out_by_a_blank(self) -> set[int]:
        """In a column with so few blanks that they are not HR's way of saying no."""
        undecided, refused = set[int](), set[int]()
        for subject, patterns in self._cells.settings.include.items():
            wanted, blank = cache(any_of(patterns)), set[int]()
            cells = zip(self._cells.subject_texts(subject), self._values(subject), strict=True)
            for position, (text, values) in enumerate(cells):
                if not (wanted(text) or any(map(wanted, filter(None, values)))):
                    (refused if text else blank).add(position)
            if len(blank) <= FEW_BLANKS * len(self._profiles):
                undecided |= blank
        return undecided - refused

    def unused_includes(self) -> Iterator[tuple[str, str]]:
        for subject, patterns in self._cells.settings.include.items():
            found = set(self._cells.subject_texts(subject)).union(*set(self._values(subject)))
            # Allowing for blanks is no claim that there are any.
            yield from ((subject, p) for p in patterns if p and not any(map(any_of((p,)), found)))

    def _values(self, subject: str) -> list[tuple[str, ...]]:
        """In the platform's words, where it has any."""
        if subject == ROSTER and self._name:
            return [(self._name,)] * len(self._profiles)
        if self._cells.settings.provides(subject):
            if subject == "location":
                named = cache(lambda ids: tuple(self._locations.get(id, id) for id in ids) or ("",))
                return [named(profile.locations) for profile in self._profiles]
            if subject in COMMON_FIELDS:
                return [(getattr(profile, subject),) for profile in self._profiles]
        return [(text,) for text in self._cells.subject_texts(subject)]
