"""A clock for tests that assert how long something waited."""


class StillClock:
    """A clock that starts at zero, and moves only when something waits."""

    def __init__(self):
        self.time = 0

    def now(self):
        return self.time

    def sleep_until(self, moment, wake):
        self.time = max(self.time, moment)
