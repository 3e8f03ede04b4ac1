"""Converting the model's values to and from JSON."""

from typing import Any, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")
_built: dict[type, TypeAdapter[Any]] = {}


def codec(kind: type[T]) -> TypeAdapter[T]:
    """Returns the pydantic adapter that converts values of this type to and from JSON.

    An adapter is built at its first use, so that a small command doesn't wait for every adapter.
    """
    if kind not in _built:
        _built[kind] = TypeAdapter(kind)
    return _built[kind]
