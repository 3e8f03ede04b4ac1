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
"""A function that shows the progress of one stage of a run, given its title and item count.

It returns a context manager, which gives a function to call after each item.
"""


class Clock(Protocol):
    """A source of the time, and a way to wait."""

    def now(self) -> float:
        """Returns the time, in seconds since the epoch."""

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        """Returns at `moment`, or as soon as `wake` is set."""


class SystemClock:
    """A clock that starts at the machine's time and then ignores corrections to that time.

    A correction would otherwise upset the pace of requests.
    """

    def __init__(self) -> None:
        self._start = time.time() - time.perf_counter()

    def now(self) -> float:
        return self._start + time.perf_counter()

    def sleep_until(self, moment: float, wake: threading.Event) -> None:
        while (seconds_left := moment - self.now()) > 0:
            # Each wait is short, because Windows delivers Ctrl-C only between waits.
            if wake.wait(min(seconds_left, 0.5)):
                return


class WallClock(SystemClock):
    """A clock that follows every correction of the machine's time, and so may go back."""

    def now(self) -> float:
        return time.time()


@contextmanager
def no_progress(title: str, total: int) -> Iterator[Callable[[], None]]:
    """Stands in for a progress bar, and yields a per-item callback that does nothing."""
    yield lambda: None


@dataclass(frozen=True)
class Runtime:
    """The clock, the signal to stop and the progress display that a run uses."""

    clock: Clock = field(default_factory=SystemClock)
    stop: threading.Event = field(default_factory=threading.Event)
    """The signal to stop the run. Once it is set, requests in flight finish and no other starts."""
    progress: Stages = no_progress

    @property
    def wall_clock(self) -> Clock:
        """The clock that follows corrections of the machine's time.

        It is for dates, and for a server, which may outlive a wrong setting of the time.
        """
        return WallClock() if isinstance(self.clock, SystemClock) else self.clock

    def now(self, zone: tzinfo | None) -> datetime:
        """Returns the date and time in `zone`, or in the machine's zone if `zone` is `None`."""
        return datetime.fromtimestamp(self.wall_clock.now(), UTC).astimezone(zone)

    def sleep_until(self, moment: float) -> None:
        """Waits until `moment`, or raises `StoppedError` as soon as the run is asked to stop."""
        self.clock.sleep_until(moment, self.stop)
        self.check_stop()

    def sleep(self, seconds: float) -> None:
        self.sleep_until(self.clock.now() + seconds)

    def check_stop(self) -> None:
        """Raises `StoppedError` if the run has been asked to stop."""
        if self.stop.is_set():
            raise StoppedError
