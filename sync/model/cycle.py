"""How long a completion lasts, and how it is renewed."""

from dataclasses import dataclass
from datetime import date, timedelta


@dataclass(frozen=True, slots=True, kw_only=True)
class Cycle:
    """A rule's terms for renewing training: when a completion expires, and how it is renewed."""

    days: int | None = None
    """How many days a completion lasts. It is `None` if `on` gives a fixed day of the year."""
    on: tuple[int, int] | None = None
    """The month and the day on which completions expire each year."""
    at_least: int = 0
    """A completion made this many days or fewer before the fixed day lasts until the next one."""
    early: int = 0
    """How many days before the expiry the renewal opens."""
    refreshers: tuple[str, ...] = ()
    """The ids of the content that renews a completion, in place of taking the course again."""

    def expiry(self, completed: date) -> date:
        """Returns the day on which a completion that was made on the given day expires."""
        if self.on is None:
            return completed + timedelta(self.days or 0)
        earliest = completed + timedelta(self.at_least)
        month, day = self.on
        expiry = date(earliest.year, month, day)
        return expiry if expiry > earliest else expiry.replace(year=expiry.year + 1)
