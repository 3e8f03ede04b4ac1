"""The rate limit, shared by all threads: requests evenly spaced, and slower after a 429."""

import math
import threading
from bisect import bisect_left
from collections import OrderedDict, deque
from collections.abc import Callable

from sync.runtime import Runtime

HEADROOM = 0.997
LEAST_DELAY, MOST_DELAY = 0.002, 0.03
"""In seconds. Requests that leave evenly don't arrive evenly, so each waits until a second after
the one that is `rate_limit` before it can have arrived, which that one's reply shows."""
CUTS = (0.95, 0.85, 0.7)
"""The pace after a first, second and later 429 in quick succession."""
QUICK_SECONDS = 5
RECOVERY_SECONDS = 60
"""How long the pace takes to creep back to the one that was refused. Then it speeds up."""
SLOWEST = 1 / 20
"""Of the ceiling. Stray 429s don't cut the pace below this, though a steady stream of them does."""


class RateLimiter:
    def __init__(self, rate_limit: float, runtime: Runtime) -> None:
        self._runtime = runtime
        self._ceiling = rate_limit * HEADROOM
        self._base = self._ceiling
        self._next = 0.0
        self._paused_at = self._resume_at = 0.0
        self._strikes = 0
        self._sent: deque[float] = deque(maxlen=2000)
        self._refusals: deque[int] = deque(maxlen=5)
        self._per_second = max(1, int(rate_limit))
        self._window = self._per_second / rate_limit
        self._delays: OrderedDict[float, float] = OrderedDict()
        """Of the last second's requests, by the moment that each left."""
        self._quickest = math.inf
        self._count = 0
        self._queue = threading.Lock()
        self._lock = threading.Lock()

    def wait(self, check: Callable[[], None] = lambda: None) -> float:
        """Blocks until a request may go, and returns that moment. `check` may raise to end it."""
        self._runtime.check_stop()
        with self._queue:
            while True:
                check()
                with self._lock:
                    now, slot = self._runtime.clock.now(), max(self._next, self._resume_at)
                    clear = self._window_clears()
                    if now >= max(slot, clear):
                        # Waking a little late is made up for. An idle spell is not.
                        late = MOST_DELAY if clear > slot else 0.004
                        self._next = max(slot, now - late) + 1 / self._pace(now)
                        self._delays[now] = MOST_DELAY
                        if len(self._delays) > self._per_second:
                            self._delays.popitem(last=False)
                        self._sent.append(now)
                        self._count += 1
                        return now
                self._runtime.sleep_until(min(max(slot, clear), now + 1))

    def answered(self, sent_at: float) -> None:
        """A reply that took longer than the quickest may have arrived that much later."""
        with self._lock:
            took = self._runtime.clock.now() - sent_at
            if sent_at in self._delays and self._count > self._per_second:
                self._delays[sent_at] = min(MOST_DELAY, LEAST_DELAY + max(0, took - self._quickest))
            self._quickest = min(self._quickest, took)

    def refused(self, sent_at: float, retry_after: float | None) -> float:
        """Takes note of a 429, pauses everyone, and returns the moment at which they go on."""
        with self._lock:
            now = self._runtime.clock.now()
            self._refusals.append(self._count)
            # Requests that were in flight together count as one refusal.
            if sent_at >= self._paused_at:
                quick = sent_at - self._resume_at < QUICK_SECONDS
                self._strikes = self._strikes + 1 if quick else 0
                while self._sent and self._sent[-1] >= sent_at:
                    self._sent.pop()
                self._base, self._paused_at = self._slower(self._pace(now)), now
            pause = min(2**self._strikes, 30) if retry_after is None else retry_after
            self._resume_at = max(self._resume_at, now + pause)
            return self._resume_at

    def _window_clears(self) -> float:
        if len(self._delays) < self._per_second:
            return 0
        sent_at, delay = next(iter(self._delays.items()))
        return sent_at + delay + self._window

    def _slower(self, pace: float) -> float:
        steady = len(self._refusals) == 5 and self._count - self._refusals[0] <= 10
        floor = min(pace, 0.2 if steady else self._ceiling * SLOWEST)
        cut = CUTS[min(self._strikes, len(CUTS) - 1)]
        return max(floor, min(pace, self._busiest_second()) * cut)

    def _pace(self, now: float) -> float:
        calm = max(0, now - self._resume_at) / RECOVERY_SECONDS
        return min(self._ceiling, self._base * (1 + (1 / CUTS[0] - 1) * calm**3))

    def _busiest_second(self) -> float:
        """The most requests that the platform has lately taken in one second."""
        sent = list(self._sent)
        if len(sent) < 5:
            return self._ceiling
        return max(bisect_left(sent, start + 1) - index for index, start in enumerate(sent))
