"""Finds the rows that name more than one person, as a church's list does with "John & Mary"."""

import re
from collections.abc import Sequence

from sync.model.problems.holds.rows import RowHasSeveralPeople
from sync.names import FirstNames, compare_first_names
from sync.roster.cells import Cells

# An ampersand also begins a letter that is written for HTML, as in "Ren&eacute;e".
_AND = re.compile(r"&amp;|&(?!#?\w+;)|[^\W\d] ?\+ ?[^\W\d]|\sand\s|\sfamily$", re.IGNORECASE)
# These words also join the parts of one surname, as in "Ortega y Gasset" and "von und zu Stein".
_AND_BETWEEN_FIRST_NAMES = re.compile(
    r"\S (?P<word>y|et|und|or|u\.) (?!(de|del|la|van|von|zu)\b)\w\w", re.IGNORECASE
)
_SLASH = re.compile(r"(\w{3,}) ?/ ?(\w{3,})")


def hold_couples(cells: Cells, first_names: Sequence[str], last_names: Sequence[str]) -> None:
    """Adds a problem to `cells` for each row whose first and last name are several people's."""
    field = "full_name" if cells.settings.columns.full_name else "first_name"
    for position, (first, last) in enumerate(zip(first_names, last_names, strict=True)):
        if names_several_people(first, last):
            name = f"{first} {last}".strip()
            if not cells.settings.takes_as_written(name):
                cells.add_problem(RowHasSeveralPeople(name=name), field, position)


def names_several_people(first_name: str, last_name: str) -> bool:
    """Whether a name is that of a couple or a household, and not of one person."""
    if first_name.isalpha() and last_name.isalpha():
        return False
    if _AND.search(f"{first_name} {last_name}"):
        return True
    if found := _AND_BETWEEN_FIRST_NAMES.search(first_name):
        # A capital Y is an initial or a Vietnamese name, unless everything is in capitals.
        return found["word"] != "Y" or first_name.isupper()
    if found := _SLASH.fullmatch(first_name):
        return compare_first_names(found[1], found[2]) is FirstNames.DIFFERENT
    return False
