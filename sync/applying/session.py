"""The session, which bundles what a command needs to work with the state and the platform."""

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
    """An open state and an open connection to the platform, with the config that they are for."""

    config: Config
    platform: Platform
    state: State
    target: Target
    runtime: Runtime
    catalog: Catalog | None = None

    def for_each(
        self, title: str, task: Callable[[T], Task[None]], groups: Sequence[Sequence[T]]
    ) -> None:
        """Runs the task on every item, and shows the progress under the title.

        The groups run one after another, and the items within a group run concurrently.
        """
        total = sum(len(group) for group in groups)
        if total == 0:
            return
        workers = self.config.target.concurrency
        with self.runtime.progress(title, total) as advance:
            for group in groups:
                run_concurrently(task, group, workers, self.runtime, advance)
