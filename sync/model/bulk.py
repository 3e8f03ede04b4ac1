"""Values of which a plan makes one or more for each person."""

from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True)
def bulk_value(cls: type[T]) -> type[T]:
    """A dataclass that the type checker keeps frozen.

    One that is frozen at run time takes ten times as long to make: a sixth of a large plan's time.
    """
    return dataclass(slots=True, unsafe_hash=True)(cls)
