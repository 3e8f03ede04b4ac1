"""Reading the baselines that release 0.2.0 stored as JSON arrays, with no field names.

The state's migration to format 3 and the loading of saved plans both use this. The names here are
those of that release, and don't follow later changes to the model.
"""

from typing import Any

_PERSON = (
    "filled",
    "rules",
    "required",
    "working",
    "left",
    "end",
    "left_on_time",
    "dropped",
    "rosters",
    "merged",
    "jobs",
)
_REQUIRED = ("content", "since", "due_days", "cycles", "due_by")
_CYCLE = ("days", "on", "at_least", "early", "refreshers")


def person_by_name(values: list[Any]) -> dict[str, Any]:
    """Returns a run's stored record of one person as a dict that is keyed by field name.

    `values` is the same record (a `PersonBaseline`) as release 0.2.0 stored it, in a JSON array
    without names.
    """
    person = _by_name(_PERSON, values)
    if "required" in person:
        person["required"] = [required_by_name(item) for item in person["required"]]
    return person


def required_by_name(values: list[Any]) -> dict[str, Any]:
    """Returns the record of one course or path that a person must take, keyed by field name.

    `values` is the same record (a `Required`) as release 0.2.0 stored it, in a JSON array without
    names.
    """
    required = _by_name(_REQUIRED, values)
    if "cycles" in required:
        required["cycles"] = [_by_name(_CYCLE, cycle) for cycle in required["cycles"]]
    return required


def with_cycles_by_name(baseline: dict[str, Any]) -> dict[str, Any]:
    """Returns a copy of `baseline` in which each rule's renewal terms are keyed by field name.

    `baseline` is the JSON that a run stored about the rules and the roster as a whole. Release
    0.2.0 stored each rule's renewal terms (`cycle`) in it as an array without names.
    """
    rules = []
    for rule in baseline["rules"]:
        if isinstance(rule["cycle"], list):
            rule = rule | {"cycle": _by_name(_CYCLE, rule["cycle"])}
        rules.append(rule)
    return baseline | {"rules": rules}


def _by_name(names: tuple[str, ...], values: list[Any]) -> dict[str, Any]:
    """Pairs the values with their names, leaving out the empty ones, which are the defaults."""
    return {name: value for name, value in zip(names, values, strict=True) if value}
