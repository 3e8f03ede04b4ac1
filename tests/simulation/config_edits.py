"""Generates an edit of a config from the config's own structure.

A place in a config is the tuple of keys and list indexes that leads to it. Each kind of edit
changes the config at one place, and returns a description, or None if it doesn't suit that place.
"""

import copy
import json
from dataclasses import dataclass
from itertools import pairwise

from tests.simulation import slips

LEFT_ALONE = (("notify",), ("events",), ("target", "url"))
"""These places hold network addresses, and a mistyped one would be somebody else's."""
CONFUSABLE_KEYS = (
    ("when", "unless"),
    ("due_in", "due_before_start", "renew_every", "renew_before"),
    ("start_date", "rehire_date", "end_date", "effective_date"),
    ("position", "program_type", "location"),
)


@dataclass(frozen=True)
class ConfigEdit:
    description: str
    settings: dict
    """The whole config after the edit."""
    culprits: tuple
    """The words by which a message would name the rule or the key that was edited."""


def draw(random, settings, rows):
    """Returns a random edit of the config `settings`. `rows` are those of the current export."""
    while True:
        edited = copy.deepcopy(settings)
        # Rules are few among the places, and are what an administrator edits most.
        section = random.choice([*settings, *["assignments"] * 3])
        places = [each for each in _places(edited) if each[0] == section]
        edit = random.choice(EDITS)
        for place in random.sample(places, len(places)):
            description = edit(random, edited, place, rows)
            if description and edited != settings:
                text = f"{_dotted(place)} {description}"
                return ConfigEdit(text, edited, _culprits(settings, place))


def _places(node, place=()):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            if (*place, key) not in LEFT_ALONE:
                yield (*place, key)
                yield from _places(node[key], (*place, key))


def _at(settings, place):
    for key in place:
        settings = settings[key]
    return settings


def _dotted(place):
    return ".".join(map(str, place))


def _culprits(settings, place):
    if place[0] == "assignments":
        rules = settings["assignments"] if len(place) == 1 else [_at(settings, place[:2])]
        return tuple(json.dumps(rule.get("name")) for rule in rules)
    keys = [key for key in place if isinstance(key, str)]
    return tuple(_dotted(pair) for pair in pairwise(keys)) or (f"{place[0]}.",)


def _is_value(settings, place):
    return not isinstance(_at(settings, place), dict | list)


def _set(settings, place, value):
    old = _at(settings, place)
    if str(old) == str(value):
        return None
    _at(settings, place[:-1])[place[-1]] = value
    return f"is {json.dumps(value)} and not {json.dumps(old)}"


def _rename(settings, place, key):
    parent = _at(settings, place[:-1])
    if key in parent:
        return None
    parent[key] = parent.pop(place[-1])
    return f"is written as {key}"


def _changing_a_value(slip):
    def edit(random, settings, place, rows):
        if _is_value(settings, place):
            return _set(settings, place, slip(random, str(_at(settings, place))))
        return None

    return edit


def _delete(random, settings, place, rows):
    del _at(settings, place[:-1])[place[-1]]
    return "is deleted"


def _mistype_a_key(random, settings, place, rows):
    if isinstance(place[-1], str):
        return _rename(settings, place, slips.mistyped(random, place[-1]))
    return None


def _confuse_a_key(random, settings, place, rows):
    for keys in CONFUSABLE_KEYS:
        if place[-1] in keys:
            return _rename(settings, place, random.choice([it for it in keys if it != place[-1]]))
    return None


def _a_similar_place(random, settings, place):
    """Returns another place that is beside this one or has the same key, or None if there is none.

    Only places with plain values are beside one another.
    """
    similar = [
        other
        for other in _places(settings)
        if other != place
        and _is_value(settings, other)
        and (other[:-1] == place[:-1] or _last_key(other) == _last_key(place))
    ]
    return random.choice(similar) if similar and _is_value(settings, place) else None


def _last_key(place):
    return [key for key in place if isinstance(key, str)][-1]


def _swap(random, settings, place, rows):
    if other := _a_similar_place(random, settings, place):
        mine, theirs = _at(settings, place), _at(settings, other)
        if _set(settings, place, theirs) and _set(settings, other, mine):
            return f"is swapped with {_dotted(other)}"
    return None


def _copy(random, settings, place, rows):
    if other := _a_similar_place(random, settings, place):
        return _set(settings, place, _at(settings, other))
    return None


def _take_a_value_from_the_export(random, settings, place, rows):
    """Gives a condition another value of its column, or adds somebody's id to a list of people."""
    row = random.choice(rows)
    if place[-2:-1] == ("when",) and place[-1] in row:
        return _set(settings, place, row[place[-1]])
    if place == ("policy", "ignore"):
        return _set(settings, place, [row["id"]])
    return None


def _add_a_condition(random, settings, place, rows):
    """Narrows a rule, or a whole roster, by a value that some row has."""
    node = _at(settings, place)
    if not isinstance(node, dict) or not node.keys() & {"content", "columns"}:
        return None
    key = random.choice(("when", "unless")) if "content" in node else "include"
    column = random.choice(("position", "location", "status"))
    value = random.choice(rows).get(column, "")
    node[key] = node.get(key, {}) | {column: value}
    return f"gains {key}: {{{column}: {value}}}"


EDITS = (
    _changing_a_value(slips.mistyped),
    _changing_a_value(slips.in_another_unit),
    _changing_a_value(slips.with_another_number),
    _changing_a_value(lambda random, text: ""),
    _delete,
    _delete,
    _mistype_a_key,
    _confuse_a_key,
    _swap,
    _copy,
    _take_a_value_from_the_export,
    _add_a_condition,
)
