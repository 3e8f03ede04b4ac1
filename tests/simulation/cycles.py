"""Gives the config terms of each kind of training cycle, and the expiry that they should cause."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import count

REFRESHER, IN_SPANISH = "con-locker", "con-camp"
KINDS = ("plain", "early", "fixed", "refresher", "equivalent")


@dataclass(frozen=True)
class Cycle:
    kind: str
    days: int

    @property
    def notice(self):
        return 0 if self.kind == "plain" else max(8, self.days // 12)

    def terms(self, of_basics):
        terms = {"due_in": "30 days", "renew_every": f"{self.days} days"}
        if self.kind == "fixed":
            terms = {"due_in": "30 days", "renew_on": "05-20", "valid_at_least": "31 days"}
        if self.notice:
            terms["renew_before"] = f"{self.notice} days"
        return terms | ({"renew_with": REFRESHER} if self.kind == "refresher" and of_basics else {})

    def expiry(self, completed):
        if self.kind != "fixed":
            return completed + timedelta(self.days)
        days = (completed + timedelta(later) for later in count(32))
        return next(day for day in days if (day.month, day.day) == (5, 20))
