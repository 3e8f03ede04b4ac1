"""A decorator for the classes of which a plan makes one or more values for each person."""

from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True)
def bulk_value(cls: type[T]) -> type[T]:
    """Makes a hashable dataclass that is frozen for the type checker, but not at run time.

    A dataclass that is frozen at run time is much slower to construct. Avoiding that saves about a
    sixth of the time to read and plan a large roster.
    """
    return dataclass(slots=True, unsafe_hash=True)(cls)
