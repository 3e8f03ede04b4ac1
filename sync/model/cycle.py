"""How long a completion lasts, and how it is renewed."""

from datetime import date, timedelta
from typing import NamedTuple


class Cycle(NamedTuple):
    days: int | None = None
    """From a completion to its expiry. Or else:"""
    on: tuple[int, int] | None = None
    """The month and day on which it expires,"""
    at_least: int = 0
    """which is more than this many days after it."""
    early: int = 0
    """How many days before the expiry the renewal opens."""
    refreshers: tuple[str, ...] = ()
    """The ids of the content that renews it, in place of taking it again."""

    def expiry(self, completed: date) -> date:
        if self.on is None:
            return completed + timedelta(self.days or 0)
        after = completed + timedelta(self.at_least)
        day = date(after.year, *self.on)
        return day if day > after else day.replace(year=day.year + 1)
