"""Lenient pydantic types for reading the platforms' JSON, whose details no vendor documents."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

Json = dict[str, Any]
Text = Annotated[str, BeforeValidator(lambda value: "" if value is None else value)]
"""A string field that reads JSON's null as a blank."""
Part = BeforeValidator(lambda value: value or {})
"""An annotation for a nested object, which reads null and [] as an empty object.

Some servers write an empty object in those ways.
"""


class Shape(BaseModel):
    """The base of a reply's model, which accepts a number as text and trims white space."""

    model_config = ConfigDict(coerce_numbers_to_str=True, str_strip_whitespace=True)


S = TypeVar("S", bound=Shape)


def parsed(shape: type[S], body: object) -> S | None:
    """Returns the body as an instance of `shape`, or None if the body doesn't fit the shape."""
    try:
        return shape.model_validate(body)
    except ValidationError:
        return None
