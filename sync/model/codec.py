"""The model's values to and from JSON."""

from typing import Any, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")
_built: dict[type, TypeAdapter[Any]] = {}


def codec(kind: type[T]) -> TypeAdapter[T]:
    """Built at first use, so that a small command doesn't wait for those of the others."""
    if kind not in _built:
        _built[kind] = TypeAdapter(kind)
    return _built[kind]
