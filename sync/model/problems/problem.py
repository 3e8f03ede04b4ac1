"""The base classes of all problems, and how a problem is stored as JSON."""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field, is_dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler
    from pydantic_core import CoreSchema


@dataclass(frozen=True)
class RowPlace:
    """The place of one row in a roster's files."""

    number: int
    """The row's number, as a spreadsheet shows it."""
    file: str = ""
    """The file's name. It is blank when there is only one file that the row could be in."""

    def __str__(self) -> str:
        return f"{self.file} row {self.number}".lstrip()


@dataclass(frozen=True)
class Who:
    """The person whom a problem is about."""

    id: str
    """The person's HR id. It is blank if their row has none."""
    name: str
    row: RowPlace | None = field(default=None, compare=False)
    """The row of a person who has no id, since nothing else would lead a reader to them."""

    def __str__(self) -> str:
        if self.row:
            return str(self.row)
        return f"{self.name} ({self.id})" if self.name else f"id {self.id}"


NOBODY = Who(id="", name="")
"""Stands in for the person of a problem that is not about one person."""


class Problem:
    """The base class of everything that can be wrong. Each kind is a frozen dataclass of details.

    A detail that can change while the problem stays the same, such as a row's number, is declared
    with `compare=False`.

    The state and saved plans store a problem as the name of its class and its fields. So a class or
    field that has been released can't be renamed, and a new field of it needs a default.
    """

    def __init_subclass__(cls) -> None:
        if cls.__name__ in PROBLEM_CLASSES:
            raise TypeError(f"Two problems are named {cls.__name__}. They are stored by name.")
        PROBLEM_CLASSES[cls.__name__] = cls

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Tells pydantic how to convert problems to and from JSON.

        Where a field is declared as a base class of problems, the JSON includes the name of the
        value's actual class, so that the same class is loaded again.
        """
        from pydantic_core import core_schema

        if _is_concrete(cls):
            return handler(source)
        return core_schema.no_info_plain_validator_function(
            cls._from_document,
            serialization=core_schema.plain_serializer_function_ser_schema(_as_document),
        )

    @classmethod
    def _from_document(cls, document: object) -> Problem:
        from sync.model.codec import codec

        name = document.get("problem") if isinstance(document, dict) else None
        actual = PROBLEM_CLASSES.get(str(name))
        if actual is None or not _is_concrete(actual) or not issubclass(actual, cls):
            raise ValueError("this is not a kind of problem that this release knows")
        return codec(actual).validate_python(document)


PROBLEM_CLASSES: dict[str, type[Problem]] = {}
"""Every subclass of `Problem`, by its name."""


def _is_concrete(cls: type[Problem]) -> bool:
    return is_dataclass(cls) and not inspect.isabstract(cls)


def _as_document(problem: Problem) -> dict[str, object]:
    from sync.model.codec import codec

    facts = codec(type(problem)).dump_python(problem, mode="json")
    return {"problem": type(problem).__name__, **facts}


class ItemType(StrEnum):
    """The three sorts of problem that the state keeps from night to night."""

    FAILURE = "failure"
    HOLD = "hold"
    CONCERN = "concern"


class LastingProblem(Problem, ABC):
    """A problem that the state keeps from one run to the next, until it ends.

    It is a hold (a person whom runs leave unchanged until a human has looked), a concern (a risk
    that stops nothing) or a failure. Two runs' problems are the same one if their `type`, `kind`
    and `subject` are equal.
    """

    @property
    @abstractmethod
    def type(self) -> ItemType:
        """Returns which sort of problem this is: a hold, a concern or a failure.

        A hold leaves a person unchanged until a human has looked. A concern stops nothing.
        """

    @property
    @abstractmethod
    def kind(self) -> str:
        """Returns the name of this kind of problem, for JSON output and `acknowledge`."""

    @property
    def about(self) -> Who:
        """Returns the one person whom the problem is about, or else `NOBODY`."""
        return NOBODY

    @property
    def subject(self) -> str:
        """Returns what tells this problem from others of its kind, which is usually an HR id."""
        return self.about.id

    @property
    def stake(self) -> tuple[Hashable, ...] | None:
        """Returns the things that the problem affects, such as the ids of the overdue courses.

        If a later run finds an item that was not here before, the problem counts as worse and is
        reported again. The result is `None` if an earlier release stored the problem without them.
        """
        return ()

    @property
    def happened_once(self) -> bool:
        """Whether this is an event, which is shown for a week, and not a lasting condition."""
        return False

    @property
    def is_about_the_past(self) -> bool:
        """Whether no run could ever find the problem fixed, so that acknowledging it ends it."""
        return self.happened_once

    @property
    def can_wait(self) -> bool:
        """Whether this is worth no message of its own, and so goes with the next reminder."""
        return False

    @property
    def hr_can_mend(self) -> bool:
        """Whether a correction of one person's record, in HR's own system, would end this."""
        return False

    def is_worse_than(self, before: LastingProblem) -> bool:
        """Whether this problem affects something new, such as one more overdue course.

        `before` is the same problem as an earlier run found it.
        """
        if self.stake is None or before.stake is None:
            return False
        return not set(self.stake) <= set(before.stake)
