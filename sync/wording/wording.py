"""The one function that puts any problem into words."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from sync.model import Problem, Who
from sync.model.problems.concerns.concern import PersonConcern
from sync.text import listed
from sync.wording.commands import Phrase, joined

MOST_NAMED = 500
"""How many people one message names. A longer mail or chat message might not arrive."""

_MANUAL_STEP_FIRST = (
    "A manual step is also waiting for them. Take it first, because `done` with their id records "
    "that step as taken too."
)

P = TypeVar("P", bound=Problem)


@dataclass(frozen=True, kw_only=True)
class Wording:
    """A problem in words, for the administrator."""

    message: str
    """What is wrong."""
    fix: Phrase = ""
    """What the reader should do about it."""


WORDINGS: dict[type[Problem], Callable[[Any], Wording]] = {}
"""The function that words each class of problem."""


def words(
    problem_class: type[P],
) -> Callable[[Callable[[P], Wording]], Callable[[P], Wording]]:
    """Returns a decorator that registers a function to write the message for `problem_class`."""

    def register(function: Callable[[P], Wording]) -> Callable[[P], Wording]:
        WORDINGS[problem_class] = function
        return function

    return register


def wording_of(problem: Problem) -> Wording:
    """Returns the message that tells the administrator of a problem, and the fix for it."""
    wording = WORDINGS[type(problem)](problem)
    if isinstance(problem, PersonConcern) and problem.has_manual_step:
        return Wording(message=wording.message, fix=joined([wording.fix, _MANUAL_STEP_FIRST]))
    return wording


def named(people: Iterable[Who], most: int = MOST_NAMED) -> str:
    """Returns the people's names and ids as a list in words, in the order of their ids."""
    return listed(sorted(people, key=lambda who: who.id), most=most)
