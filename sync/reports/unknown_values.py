"""Listing the roster's unknown values that cause holds, as YAML to paste into the config."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from sync.model import Hold, UnknownValue
from sync.text import counted, printable

_ADVICE_FOR_STATUSES = (
    "List each of these under the config's statuses, as active, leave or inactive:"
)
_ADVICE_FOR_VALUES = (
    "Correct these in HR, or add this to the config with the platform's names on the right:"
)


def unknown_values(holds: Iterable[Hold]) -> Iterator[tuple[str, list[str]]]:
    """Yields the roster values that were not understood, as lines of YAML for the config.

    `holds` are the people whose accounts are left unchanged because of such values. Each item is a
    sentence of advice and its lines, first for statuses and then for locations and other values.
    Each value is listed once. Within a field, the value that affects the most people comes first.
    """
    people = Counter(value for hold in holds for value in hold.unknown)
    values = sorted(
        people, key=lambda value: (value.section, value.field, -people[value], value.text)
    )
    counts = {value: counted(people[value], "person", "people") for value in values}
    if statuses := [value for value in values if value.field == "status"]:
        yield (
            _ADVICE_FOR_STATUSES,
            [f"  {_yaml(value.text)}  # {counts[value]}" for value in statuses],
        )
    if others := [value for value in values if value.field != "status"]:
        yield _ADVICE_FOR_VALUES, list(_values_block(others, counts))


def _values_block(values: list[UnknownValue], counts: dict[UnknownValue, str]) -> Iterator[str]:
    """Yields lines of YAML that translate unknown roster values, for pasting into the config.

    There is a `values` section for each roster, so the values must be sorted by roster and field.
    `counts` says how many people have each value, as in "3 people", for a comment on its line.
    """
    for section, of_roster in groupby(values, key=lambda value: value.section):
        name = section.partition(".")[2]
        indent = "    " if name else "  "
        if name:
            yield f"  {name}:"
        yield f"{indent}values:"
        for field, of_field in groupby(of_roster, key=lambda value: value.field):
            yield f"{indent}  {field}:"
            for value in of_field:
                note = f"{counts[value]}; a guess" if value.guess else counts[value]
                pair = f"{_yaml(value.text)}: {_yaml(value.guess or value.text)}"
                yield f"{indent}    {pair}  # {note}"


def _yaml(text: str) -> str:
    """Returns the text as a quoted YAML string."""
    return printable(json.dumps(text, ensure_ascii=False))
