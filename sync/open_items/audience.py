"""Which open items the administrator is to hear of today, on stderr and in a notification.

A new problem is announced at once, unless it can wait. Whatever waits or still stands goes into one
reminder, which comes at most once in `notify.remind`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sync.model import ItemType, OpenItem
from sync.model.routes import has_passed

LONGEST_WAIT = timedelta(days=7)
"""How long lateness waits to be announced where the config has turned reminders off."""


@dataclass(frozen=True, kw_only=True)
class Due:
    """The open problems that today's message to the administrator has to name."""

    new: list[OpenItem]
    reminders: list[OpenItem]
    """The items that were announced before, or have waited. It is empty on most days."""
    is_reminder: bool = False
    """Whether this is the regular reminder, from which the time until the next one is counted."""

    @property
    def items(self) -> list[OpenItem]:
        return [*self.new, *self.reminders]


def due_on_stderr(
    items: Iterable[OpenItem], remind: timedelta | None, last_reminder: date | None, today: date
) -> Due:
    """Returns the open problems that have to be announced on stderr today.

    `remind` is the time between reminders, or `None` for never. The reminder on stderr names only
    the late people, and comes on the same days as the notification's. A one-off concern that can
    wait is printed only on its last day, and only if no notification has named it.
    """
    waiting = _for_administrator(items)
    untold = [item for item in waiting if not item.logged]
    new = [item for item in untold if not item.problem.can_wait or _can_wait_no_longer(item, today)]
    candidates = waiting if remind else untold
    if not _is_reminder_day(candidates, remind, last_reminder, today):
        return Due(new=new, reminders=[])
    return Due(new=new, reminders=list(filter(_waits_for_reminder, candidates)), is_reminder=True)


def due_in_notification(
    items: Iterable[OpenItem], remind: timedelta | None, last_reminder: date | None, today: date
) -> Due:
    """Returns the open problems that are new to the administrator, and those to remind them of.

    `remind` is the time between reminders. If it is `None`, nothing is repeated. A reminder has
    every problem that has waited or was notified before, so that they share one message.
    """
    waiting = _for_administrator(items)
    new = [item for item in waiting if not (item.notified or item.problem.can_wait)]
    rest = [item for item in waiting if item.notified or item.problem.can_wait]
    if remind is None:
        rest = [item for item in rest if not item.notified]
    if _is_reminder_day(rest, remind, last_reminder, today):
        newly_late = [item for item in rest if _waits_for_reminder(item) and not item.notified]
        others = [item for item in rest if item.notified or not _waits_for_reminder(item)]
        return Due(new=[*new, *newly_late], reminders=others, is_reminder=True)
    return Due(new=new, reminders=[item for item in rest if _can_wait_no_longer(item, today)])


def due_on_channel(due: Due, items: Iterable[OpenItem], channel: str) -> Due:
    """Returns what is `due` today, with the problems that one channel missed when they were sent.

    `channel` is the key that stands for one of `notify.urls`.
    """
    keys = {item.key for item in due.items}
    missed = [
        item
        for item in _for_administrator(items)
        if item.notified and item.taken_by is not None and channel not in item.taken_by
        if item.key not in keys
    ]
    return Due(new=[*due.new, *missed], reminders=due.reminders, is_reminder=due.is_reminder)


def _for_administrator(items: Iterable[OpenItem]) -> list[OpenItem]:
    """Returns the holds and concerns that are neither acknowledged nor left to a digest.

    Failures are left out, since the run that has one reports it in any case.
    """
    return [it for it in items if it.type is not ItemType.FAILURE and it.needs_administrator]


def _is_reminder_day(
    items: Sequence[OpenItem], remind: timedelta | None, last_reminder: date | None, today: date
) -> bool:
    """Whether it is long enough since the last reminder, and one of the items calls for another."""
    interval = remind or LONGEST_WAIT
    if not has_passed(interval, since=last_reminder, today=today):
        return False
    return any(
        _waits_for_reminder(item)
        or (item.notified and has_passed(interval, since=item.notified, today=today))
        for item in items
    )


def _waits_for_reminder(item: OpenItem) -> bool:
    """Whether a problem is a lasting one that only a reminder announces, as lateness is."""
    return item.problem.can_wait and not item.problem.happened_once


def _can_wait_no_longer(item: OpenItem, today: date) -> bool:
    """Whether a one-off concern has waited for a reminder until its last day, and none came."""
    is_last_day = item.until is not None and item.until <= today
    return item.problem.can_wait and is_last_day and not item.was_notified
