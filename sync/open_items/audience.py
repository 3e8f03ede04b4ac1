"""Which open items each reader is to hear of today."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from sync.model import ItemType, OpenItem


def due_on_stderr(items: Iterable[OpenItem], today: date) -> list[OpenItem]:
    """Returns the open problems that have to be announced on stderr today.

    A failure is left out, since the run that has it prints it anyway. A problem that can wait for a
    reminder is printed only on its last day, and only if no reminder has named it.
    """
    untold = [item for item in items if item.type is not ItemType.FAILURE and not item.logged]
    untold = [item for item in untold if item.needs_administrator]
    return [item for item in untold if not item.problem.can_wait or _has_waited(item, today)]


@dataclass(frozen=True, kw_only=True)
class Due:
    """The open problems that today's notification to the administrator has to name."""

    new: list[OpenItem]
    reminders: list[OpenItem]
    """The items that were notified before, or can wait. It is empty until a reminder is due."""


def due_in_notification(items: Iterable[OpenItem], remind: timedelta | None, today: date) -> Due:
    """Returns the open problems that are new to the administrator, and those to remind them of.

    A reminder is due when `remind` has passed since a problem was last notified, and never if that
    is `None`. Once one is due, all the problems notified before are repeated, so that they share
    one message. Failures, and problems that have been acknowledged, are left out.
    """
    waiting = [
        item for item in items if item.type is not ItemType.FAILURE and not item.acknowledged
    ]
    new = [item for item in waiting if not (item.notified or item.problem.can_wait)]
    rest = [item for item in waiting if item.notified or item.problem.can_wait]
    if any(_reminder_is_due(item, remind, today) or _has_waited(item, today) for item in rest):
        return Due(new=new, reminders=rest)
    return Due(new=new, reminders=[])


def _has_waited(item: OpenItem, today: date) -> bool:
    """Whether an event that can wait for a reminder has reached its last day without one."""
    is_last_day = item.until is not None and item.until <= today
    return item.problem.can_wait and is_last_day and not (item.notified or item.acknowledged)


def _reminder_is_due(item: OpenItem, remind: timedelta | None, today: date) -> bool:
    if not (remind and item.notified):
        return False
    # A wrong clock may have dated the last notification in the future.
    return abs(today - item.notified) >= remind
