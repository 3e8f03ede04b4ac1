"""Converting the model's values to and from JSON."""

import json
from typing import Any, TypeVar

from pydantic import TypeAdapter
from pydantic_core import PydanticSerializationError, to_json

T = TypeVar("T")
_built: dict[type, TypeAdapter[Any]] = {}


def codec(kind: type[T]) -> TypeAdapter[T]:
    """Returns the pydantic adapter that converts values of this type to and from JSON.

    An adapter is built at its first use, so that a small command doesn't wait for every adapter.
    """
    if kind not in _built:
        _built[kind] = TypeAdapter(kind)
    return _built[kind]


def indented_json(document: object, *, ascii_only: bool) -> bytes:
    """Returns a document of lists, dicts and plain values as JSON that a person can read."""
    try:
        # For a large document this is several times as fast as `json`, which indents in Python.
        return to_json(document, indent=1, ensure_ascii=ascii_only)
    except PydanticSerializationError:  # A file's name may have bytes that are not valid text.
        return json.dumps(document, indent=1).encode()
