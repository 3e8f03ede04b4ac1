"""Runs tasks on several threads. A task that has to wait gives up its thread."""

import heapq
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import count
from typing import Generic, NamedTuple, TypeVar

from sync.runtime import Runtime

T = TypeVar("T")

Task = Generator[float, None, T]
"""A generator that does one person's work. To wait, it yields the moment at which to go on."""


def run_concurrently(
    task: Callable[[T], Task[None]],
    items: Iterable[T],
    workers: int,
    runtime: Runtime,
    advance: Callable[[], None],
) -> None:
    """Runs `task` for every item on `workers` threads, and calls `advance` as each task finishes.

    A task is a generator. To wait, it yields the time at which to resume, and its thread does other
    work meanwhile. If a task raises or `runtime` is told to stop, the running tasks go on until
    they end or next wait, and no other task starts or resumes.
    """
    queue = _Queue(task, items, runtime)
    running: set[Future[None]] = set()
    with ThreadPoolExecutor(workers, thread_name_prefix="roster-sync") as pool:
        try:
            while True:
                while len(running) < workers:
                    ready = queue.take()
                    if ready is None:
                        break
                    running.add(pool.submit(queue.work, ready))
                runtime.check_stop()
                if not running and not queue.waiting:
                    return
                if not running:
                    runtime.sleep_until(queue.waiting[0].until)
                done, running = wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in done:
                    future.result()
                while queue.finished:
                    queue.finished.pop()
                    advance()
        finally:
            queue.closed = True


class _Waiting(NamedTuple):
    """A task that is paused until a given time.

    Of tasks with the same time, the one that began to wait first, by `order`, resumes first.
    """

    until: float
    order: int
    task: Task[None]


class _Queue(Generic[T]):
    """The tasks that the threads share: those not yet started, those waiting and those finished."""

    def __init__(self, task: Callable[[T], Task[None]], items: Iterable[T], runtime: Runtime):
        self._start_task = task
        self._unstarted = deque(items)
        self._runtime = runtime
        self._lock = threading.Lock()
        self._order = count()
        self.waiting: list[_Waiting] = []
        """A heap of the waiting tasks, with the task whose wait ends soonest first."""
        self.finished: deque[Task[None]] = deque()
        self.closed = False
        """Whether the work has ended or failed, so that no more tasks are to be handed out."""

    def take(self) -> Task[None] | None:
        """Returns a task whose wait is over, or else a new task, or `None` if none can run now."""
        if self.closed or self._runtime.stop.is_set():
            return None
        with self._lock:
            if self.waiting and self.waiting[0].until <= self._runtime.clock.now():
                return heapq.heappop(self.waiting).task
        try:
            item = self._unstarted.popleft()
        except IndexError:
            return None
        return self._start_task(item)

    def work(self, task: Task[None] | None) -> None:
        """Runs the task until it ends or waits, and then runs other tasks while any are ready."""
        try:
            while task:
                moment = next(task, None)
                if moment is None:
                    self.finished.append(task)
                else:
                    with self._lock:
                        waiting = _Waiting(until=moment, order=next(self._order), task=task)
                        heapq.heappush(self.waiting, waiting)
                task = self.take()
        except BaseException:
            self.closed = True
            raise
