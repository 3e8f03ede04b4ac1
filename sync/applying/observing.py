"""Live reads, for a plan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from sync.applying.scheduler import Task, side_by_side
from sync.model import Unanswered
from sync.runtime import Runtime
from sync.targets import RefusedError, RequestError

T = TypeVar("T")


def read_each(
    title: str, read: Callable[[str], T], keys: Sequence[str], workers: int, runtime: Runtime
) -> dict[str, T | Unanswered]:
    answers: dict[str, T | Unanswered] = {}

    def task(key: str) -> Task[None]:
        try:
            answers[key] = read(key)
        except RequestError as error:
            answers[key] = Unanswered(str(error), isinstance(error, RefusedError))
        yield from ()

    if keys:
        with runtime.progress(title, len(keys)) as advance:
            side_by_side(map(task, keys), workers, runtime, advance)
    return answers
