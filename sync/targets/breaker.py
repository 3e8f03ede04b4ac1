"""Telling a platform that fails everything from one that fails for a few people."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

MOST_SUBJECTS = 20
MOST_SECONDS = 55


@dataclass
class Streak:
    """Failures since the last success."""

    subjects: set[Hashable] = field(default_factory=set)
    since: float = 0

    def extend(self, subject: Hashable, sent_at: float) -> None:
        self.since = self.since if self.subjects else sent_at
        self.subjects.add(subject)

    @property
    def is_wide(self) -> bool:
        return len(self.subjects) >= MOST_SUBJECTS


class Breaker:
    """Counts different requests, so that one account that always fails can't end a run."""

    def __init__(self) -> None:
        self._reads = Streak()
        # Kept apart, or reading back each failed write would hide that no write works.
        self._writes = Streak()

    def succeeded(self, write: bool) -> None:
        self._reads = Streak()
        if write:
            self._writes = Streak()

    def trips(self, subject: Hashable, write: bool, sent_at: float, now: float) -> bool:
        """Takes note of a failure, and says whether to give up."""
        streak = self._writes if write else self._reads
        streak.extend(subject, sent_at)
        # Writes sit out duplicate windows, so for them time proves nothing.
        lasting = not write and len(streak.subjects) > 1 and now - streak.since >= MOST_SECONDS
        return streak.is_wide or lasting
