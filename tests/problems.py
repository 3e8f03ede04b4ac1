"""A made-up example of every kind of problem, built from the types of its fields."""

import inspect
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from enum import Enum
from types import UnionType
from typing import get_args, get_origin, get_type_hints

from sync.model import HoldReason
from sync.model.problems.holds.rows import UnknownStatus
from sync.model.problems.problem import PROBLEM_CLASSES

KINDS = [
    kind for kind in PROBLEM_CLASSES.values() if is_dataclass(kind) and not inspect.isabstract(kind)
]
_PLAIN = {int: 2, bool: True, date: date(2026, 6, 15)}


def example(kind, name=""):
    """Returns a value of the given type. Each text is the name of the field that holds it."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return example(arguments[0], name)
    if origin is tuple:
        return tuple(example(each, name) for each in arguments if each is not Ellipsis)
    if origin is Mapping:
        return {example(arguments[0], name): example(arguments[1], name)}
    if kind is HoldReason:
        return example(UnknownStatus)
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{each.name: example(hints[each.name], each.name) for each in fields(kind)})
    if issubclass(kind, Enum):
        return next(iter(kind))
    if kind is str:
        return "max_updates" if name == "key" else name
    return _PLAIN[kind]
