"""The rate limiter that all threads share. It spaces requests evenly, and slows after a 429."""

import math
import threading
from bisect import bisect_left
from collections import OrderedDict, deque
from collections.abc import Callable

from sync.runtime import Runtime

HEADROOM = 0.997
"""The share of the configured rate limit that is used."""
LEAST_DELAY = 0.002
"""The fewest seconds that are allowed for a request arriving late at the platform."""
MOST_DELAY = 0.03
"""The most seconds that are allowed for a request arriving late at the platform."""
OVERSLEEP = 0.004
"""How many seconds of waking late are made up for by sending the next request sooner."""
CUTS = (0.95, 0.85, 0.7)
"""What the pace is multiplied by after a first, a second and a later 429 in quick succession."""
QUICK_SECONDS = 5
"""A 429 for a request sent within this many seconds of a pause counts as quick succession."""
RECOVERY_SECONDS = 60
"""How many seconds after a first 429 the pace takes to climb back to the refused pace.

After that, the pace rises faster.
"""
SLOWEST = 1 / 20
"""The share of the full pace below which occasional 429s don't cut the pace.

A steady stream of 429s can cut it further.
"""


class RateLimiter:
    """Makes threads take turns, so that their requests stay just under a rate limit.

    Requests are spaced evenly, but network delays can bunch them up on arrival. So with a limit of
    N a second, each request also waits until a second after the Nth request before it may have
    arrived, judging by how long that earlier request's reply took.
    """

    def __init__(self, rate_limit: float, runtime: Runtime) -> None:
        self._runtime = runtime
        self._full_pace = rate_limit * HEADROOM
        self._base_pace = self._full_pace
        """The requests a second that the last 429 left, from which the pace recovers."""
        self._next_slot = 0.0
        """The moment at which even spacing lets the next request leave."""
        self._paused_at = 0.0
        self._resume_at = 0.0
        self._repeated_refusals = 0
        """How many 429s have come in quick succession, not counting the first."""
        self._sent: deque[float] = deque(maxlen=2000)
        """The moments at which the latest requests left."""
        self._refusals: deque[int] = deque(maxlen=5)
        """For each of the latest 429s, how many requests had been sent when it came."""
        self._per_window = max(1, int(rate_limit))
        self._window = self._per_window / rate_limit
        """The seconds that `_per_window` requests take up: one, for a whole-number limit."""
        self._delays: OrderedDict[float, float] = OrderedDict()
        """How late each of the last window's requests may have arrived, by the moment it left."""
        self._quickest_reply = math.inf
        self._request_count = 0
        self._queue = threading.Lock()
        """The lock that the thread whose request is next holds while it waits."""
        self._lock = threading.Lock()

    def wait(self, check: Callable[[], None] = lambda: None) -> float:
        """Blocks until a request may be sent, and returns that moment.

        `check` is called at least once a second, and may raise to end the wait.
        """
        self._runtime.check_stop()
        with self._queue:
            while True:
                check()
                with self._lock:
                    now = self._runtime.clock.now()
                    slot = max(self._next_slot, self._resume_at)
                    window_clears = self._window_clears_at()
                    ready_at = max(slot, window_clears)
                    if now >= ready_at:
                        # If this request is slightly late, the next may follow sooner to make up
                        # for it. Time that was spent idle is not made up.
                        catch_up = MOST_DELAY if window_clears > slot else OVERSLEEP
                        self._next_slot = max(slot, now - catch_up) + 1 / self._pace(now)
                        self._record_request(now)
                        return now
                self._runtime.sleep_until(min(ready_at, now + 1))

    def answered(self, sent_at: float) -> None:
        """Records that the request which left at the moment `sent_at` has just been answered.

        If the reply took longer than the quickest reply so far, the request may have reached
        the platform that much later.
        """
        with self._lock:
            took = self._runtime.clock.now() - sent_at
            if sent_at in self._delays and self._request_count > self._per_window:
                lateness = max(0, took - self._quickest_reply)
                self._delays[sent_at] = min(MOST_DELAY, LEAST_DELAY + lateness)
            self._quickest_reply = min(self._quickest_reply, took)

    def refused(self, sent_at: float, retry_after: float | None) -> float:
        """Records a 429, slows the pace, pauses all threads, and returns when the pause ends.

        `sent_at` is when the refused request left. `retry_after` is the pause that the platform
        asked for, in seconds, or None if it didn't ask for one.
        """
        with self._lock:
            now = self._runtime.clock.now()
            self._refusals.append(self._request_count)
            # Requests that were in flight together count as one refusal.
            if sent_at >= self._paused_at:
                if sent_at - self._resume_at < QUICK_SECONDS:
                    self._repeated_refusals += 1
                else:
                    self._repeated_refusals = 0
                while self._sent and self._sent[-1] >= sent_at:
                    self._sent.pop()
                self._base_pace = self._reduced_pace(self._pace(now))
                self._paused_at = now
            pause = min(2**self._repeated_refusals, 30) if retry_after is None else retry_after
            self._resume_at = max(self._resume_at, now + pause)
            return self._resume_at

    def _record_request(self, now: float) -> None:
        # Until its reply shows otherwise, a request is assumed to arrive late.
        self._delays[now] = MOST_DELAY
        if len(self._delays) > self._per_window:
            self._delays.popitem(last=False)
        self._sent.append(now)
        self._request_count += 1

    def _window_clears_at(self) -> float:
        """Returns when the rate limit's sliding window next has room, or 0 if it is not yet full.

        That is one window's length after its oldest request may have reached the platform.
        """
        if len(self._delays) < self._per_window:
            return 0
        sent_at, delay = next(iter(self._delays.items()))
        return sent_at + delay + self._window

    def _reduced_pace(self, pace: float) -> float:
        """Returns the requests a second to go on with, after a 429 came at `pace`."""
        refusals_are_steady = (
            len(self._refusals) == 5 and self._request_count - self._refusals[0] <= 10
        )
        slowest = 0.2 if refusals_are_steady else self._full_pace * SLOWEST
        floor = min(pace, slowest)
        cut = CUTS[min(self._repeated_refusals, len(CUTS) - 1)]
        return max(floor, min(pace, self._busiest_second()) * cut)

    def _pace(self, now: float) -> float:
        """Returns how many requests a second are allowed now.

        A 429 lowers this pace, and it then climbs back towards the configured limit as time passes.
        """
        recovered = max(0, now - self._resume_at) / RECOVERY_SECONDS
        rise_that_undoes_a_cut = 1 / CUTS[0] - 1
        return min(self._full_pace, self._base_pace * (1 + rise_that_undoes_a_cut * recovered**3))

    def _busiest_second(self) -> float:
        """Returns the most requests that the platform has lately accepted in one second.

        With too few requests to tell, it returns the full pace.
        """
        sent = list(self._sent)
        if len(sent) < 5:
            return self._full_pace
        return max(bisect_left(sent, start + 1) - index for index, start in enumerate(sent))
