"""Running tasks on several threads. A task that has to wait gives up its thread."""

import heapq
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import count
from typing import TypeVar

from sync.python_gc import heap_frozen
from sync.runtime import Runtime

T = TypeVar("T")

Task = Generator[float, None, T]
"""One person's work. To wait, it yields the moment at which it wants to go on."""


def run_concurrently(
    tasks: Iterable[Task[None]], workers: int, runtime: Runtime, advance: Callable[[], None]
) -> None:
    """If a task raises or the run is stopped, those in flight finish and no other goes on."""
    fresh, order = iter(tasks), count()
    waiting: list[tuple[float, int, Task[None]]] = []
    running: dict[Future[float | None], Task[None]] = {}

    def next_task() -> Task[None] | None:
        if waiting and waiting[0][0] <= runtime.clock.now():
            return heapq.heappop(waiting)[2]
        return next(fresh, None)

    with heap_frozen(), ThreadPoolExecutor(workers, thread_name_prefix="roster-sync") as pool:
        while True:
            runtime.check_stop()
            while len(running) < workers and (task := next_task()):
                running[pool.submit(_resume, task)] = task
            if not running and not waiting:
                return
            if not running:
                runtime.sleep_until(waiting[0][0])
            for future in wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done:
                task = running.pop(future)
                if (moment := future.result()) is None:
                    advance()
                else:
                    heapq.heappush(waiting, (moment, next(order), task))


def _resume(task: Task[None]) -> float | None:
    return next(task, None)
