"""Reading JSON whose finer points no vendor documents."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

Json = dict[str, Any]
Text = Annotated[str, BeforeValidator(lambda value: "" if value is None else value)]
# Some servers write an empty object as null or [].
Part = BeforeValidator(lambda value: value or {})


class Shape(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, str_strip_whitespace=True)


S = TypeVar("S", bound=Shape)


def parsed(shape: type[S], body: object) -> S | None:
    try:
        return shape.model_validate(body)
    except ValidationError:
        return None
