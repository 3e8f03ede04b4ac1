"""What a caller can replace in a run: the clock, the signal to stop, and the progress display."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from typing import Protocol

from sync.errors import StoppedError

Stages = Callable[[str, int], AbstractContextManager[Callable[[], None]]]
"""Given a stage's title and size, opens it and gives a function to call after each item."""


class Clock(Protocol):
    def now(self) -> float:
        """Seconds since the epoch."""

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        """Returns at `moment`, or as soon as `wake` is set."""


class SystemClock:
    """The wall clock as it stood at the start, so that a time correction can't upset the pace."""

    def __init__(self) -> None:
        self._start = time.time() - time.perf_counter()

    def now(self) -> float:
        return self._start + time.perf_counter()

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        # In short spells, because Windows delivers Ctrl-C only between waits.
        while (left := moment - self.now()) > 0 and not wake.wait(min(left, 0.5)):
            pass


class WallClock(SystemClock):
    """Follows every correction of the machine's time, and so may go back."""

    def now(self) -> float:
        return time.time()


@contextmanager
def no_progress(title: str, total: int) -> Iterator[Callable[[], None]]:
    yield lambda: None


@dataclass(frozen=True)
class Runtime:
    clock: Clock = field(default_factory=SystemClock)
    stop: threading.Event = field(default_factory=threading.Event)
    """Once set, requests in flight finish and no other starts."""
    progress: Stages = no_progress

    @property
    def wall_clock(self) -> Clock:
        """For dates, and for a server, which may outlive a wrong setting of the machine's time."""
        return WallClock() if isinstance(self.clock, SystemClock) else self.clock

    def now(self, zone: tzinfo | None) -> datetime:
        """Without a zone, in the machine's."""
        return datetime.fromtimestamp(self.wall_clock.now(), UTC).astimezone(zone)

    def sleep_until(self, moment: float) -> None:
        self.clock.sleep_until(moment, self.stop)
        self.check_stop()

    def sleep(self, seconds: float) -> None:
        self.sleep_until(self.clock.now() + seconds)

    def check_stop(self) -> None:
        if self.stop.is_set():
            raise StoppedError
