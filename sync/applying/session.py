"""A state and a target, open together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sync.config import Config
from sync.model import Catalog, Platform
from sync.runtime import Runtime
from sync.state import State
from sync.system.task_pool import Task, run_concurrently
from sync.targets.protocol import Target

T = TypeVar("T")


@dataclass(frozen=True)
class Session:
    config: Config
    platform: Platform
    state: State
    target: Target
    runtime: Runtime
    catalog: Catalog | None = None

    def for_each(
        self, title: str, task: Callable[[T], Task[None]], groups: Sequence[Sequence[T]]
    ) -> None:
        """Runs the task on each item, concurrently within a group, and shows the progress."""
        if total := sum(map(len, groups)):
            workers = self.config.target.concurrency
            with self.runtime.progress(title, total) as advance:
                for group in groups:
                    run_concurrently(task, group, workers, self.runtime, advance)
