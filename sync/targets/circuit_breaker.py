"""A circuit breaker, which notices when a platform seems to be failing every request."""

from dataclasses import dataclass, field

MOST_SUBJECTS = 20
"""How many different requests must fail in a row to trip the breaker."""
MOST_SECONDS = 25
"""How many seconds of nothing but failed reads trip the breaker."""


@dataclass
class _Streak:
    """The requests that have failed since the last success."""

    subjects: set[str] = field(default_factory=set)
    """What each failed request was about, such as its path or its account's email."""
    since: float = 0
    """The moment at which the first failed request started."""


class CircuitBreaker:
    """Tracks the reads and the writes that have failed in a row.

    Only different requests are counted, so one account that always fails can't reach the count.
    """

    def __init__(self) -> None:
        self._reads = _Streak()
        # Writes are counted apart, or reading back each failed write would hide that none works.
        self._writes = _Streak()

    def succeeded(self, write: bool) -> None:
        """Forgets the failed reads and, if the success was a write, the failed writes too."""
        self._reads = _Streak()
        if write:
            self._writes = _Streak()

    def failed(self, subject: str, write: bool, started: float) -> None:
        """Records that a request which began at the moment `started` has failed.

        `subject` identifies the request, as by its path or its account's email, so that repeats
        count once. `write` says that the request was to change something, and not to read.
        """
        streak = self._writes if write else self._reads
        if not streak.subjects:
            streak.since = started
        streak.subjects.add(subject)

    @property
    def writes_are_failing(self) -> bool:
        """Whether too many different writes have failed in a row."""
        # Writes wait out duplicate windows, so a long time without a success proves nothing.
        return len(self._writes.subjects) >= MOST_SUBJECTS

    def reads_are_failing(self, now: float) -> bool:
        """Whether too many different reads have failed in a row, or reads have failed too long."""
        streak = self._reads
        if not streak.subjects:
            return False
        return len(streak.subjects) >= MOST_SUBJECTS or now - streak.since >= MOST_SECONDS
