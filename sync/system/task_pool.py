"""Running tasks on several threads. A task that has to wait gives up its thread."""

import heapq
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import count
from typing import Generic, TypeVar

from sync.runtime import Runtime
from sync.system.garbage_collector import heap_frozen

T = TypeVar("T")

Task = Generator[float, None, T]
"""One person's work. To wait, it yields the moment at which it wants to go on."""


def run_concurrently(
    task: Callable[[T], Task[None]],
    items: Iterable[T],
    workers: int,
    runtime: Runtime,
    advance: Callable[[], None],
) -> None:
    """If a task raises or the run is stopped, those in flight finish and no other goes on."""
    queue, running = _Queue(task, items, runtime), set[Future[None]]()
    with heap_frozen(), ThreadPoolExecutor(workers, thread_name_prefix="roster-sync") as pool:
        try:
            while True:
                while len(running) < workers and (first := queue.take()):
                    running.add(pool.submit(queue.work, first))
                runtime.check_stop()
                if not running and not queue.waiting:
                    return
                if not running:
                    runtime.sleep_until(queue.waiting[0][0])
                done, running = wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in done:
                    future.result()
                while queue.finished:
                    queue.finished.pop()
                    advance()
        finally:
            queue.closed = True


class _Queue(Generic[T]):
    def __init__(self, task: Callable[[T], Task[None]], items: Iterable[T], runtime: Runtime):
        self._task, self._fresh, self._runtime = task, deque(items), runtime
        self._lock, self._order = threading.Lock(), count()
        self.waiting: list[tuple[float, int, Task[None]]] = []
        self.finished: deque[Task[None]] = deque()
        self.closed = False

    def take(self) -> Task[None] | None:
        """One whose wait is over, or else a fresh one."""
        if self.closed or self._runtime.stop.is_set():
            return None
        if self.waiting:
            with self._lock:
                if self.waiting and self.waiting[0][0] <= self._runtime.clock.now():
                    return heapq.heappop(self.waiting)[2]
        try:
            item = self._fresh.popleft()
        except IndexError:
            return None
        return self._task(item)

    def work(self, task: Task[None] | None) -> None:
        """Takes this task a step further, and then others, for as long as any can go on."""
        try:
            while task:
                if (moment := next(task, None)) is None:
                    self.finished.append(task)
                else:
                    with self._lock:
                        heapq.heappush(self.waiting, (moment, next(self._order), task))
                task = self.take()
        except BaseException:
            self.closed = True
            raise
