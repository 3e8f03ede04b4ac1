"""Noticing that a platform may be failing everything."""

from dataclasses import dataclass, field

MOST_SUBJECTS = 20
MOST_SECONDS = 25


@dataclass
class _Streak:
    """Failures since the last success."""

    subjects: set[str] = field(default_factory=set)
    since: float = 0


class CircuitBreaker:
    """Counts different requests, so that one account that always fails can't trip it."""

    def __init__(self) -> None:
        self._reads = _Streak()
        # Kept apart, or reading back each failed write would hide that no write works.
        self._writes = _Streak()

    def succeeded(self, write: bool) -> None:
        self._reads = _Streak()
        if write:
            self._writes = _Streak()

    def failed(self, subject: str, write: bool, started: float) -> None:
        streak = self._writes if write else self._reads
        streak.since = streak.since if streak.subjects else started
        streak.subjects.add(subject)

    @property
    def writes_are_failing(self) -> bool:
        # Writes sit out duplicate windows, so for them time proves nothing.
        return len(self._writes.subjects) >= MOST_SUBJECTS

    def reads_are_failing(self, now: float) -> bool:
        subjects, since = self._reads.subjects, self._reads.since
        return len(subjects) >= MOST_SUBJECTS or bool(subjects and now - since >= MOST_SECONDS)
