"""Holds grouped by the word of HR's that would settle them."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from sync.model import Hold, UnknownValue
from sync.text import counted, printable

_STATUSES = "List each of these under the config's statuses, as active, leave or inactive:"
_VALUES = (
    "Correct these in HR, or merge this into the config with the platform's words on the right:"
)


def unknown_values(holds: Iterable[Hold]) -> Iterator[tuple[str, list[str]]]:
    """Advice, and the YAML that goes with it: each value once, the commonest first."""
    people = Counter(value for hold in holds for value in hold.unknown)
    values = sorted(people, key=lambda it: (it.section, it.field, -people[it], it.text))
    counts = {value: counted(people[value], "person", "people") for value in values}
    if statuses := [value for value in values if value.field == "status"]:
        yield _STATUSES, [f"  {_yaml(it.text)}  # {counts[it]}" for it in statuses]
    if others := [value for value in values if value.field != "status"]:
        yield _VALUES, list(_values_block(others, counts))


def _values_block(values: list[UnknownValue], counts: dict[UnknownValue, str]) -> Iterator[str]:
    """Indented as it is in the config, so that it can be pasted under its roster."""
    for section, of_roster in groupby(values, key=lambda value: value.section):
        name = section.partition(".")[2]
        indent = "    " if name else "  "
        yield from [f"  {name}:"] * bool(name)
        yield f"{indent}values:"
        for field, of_field in groupby(of_roster, key=lambda value: value.field):
            yield f"{indent}  {field}:"
            for value in of_field:
                note = counts[value] + "; a guess" * bool(value.guess)
                pair = f"{_yaml(value.text)}: {_yaml(value.guess or value.text)}"
                yield f"{indent}    {pair}  # {note}"


def _yaml(text: str) -> str:
    return printable(json.dumps(text, ensure_ascii=False))
