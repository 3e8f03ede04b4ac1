"""Limits on how much one plan may change, against a bad export."""

from __future__ import annotations

from collections.abc import Sequence

from sync.config import Guards, Limit
from sync.model import Action, Alarm, Change
from sync.words import counted

NEVER_TRIPS_ON = 5
"""People. In a small organisation, a percentage would stop every ordinary night."""


def check_guards(changes: Sequence[Change], managed: int, guards: Guards) -> tuple[Alarm, ...]:
    counts = {
        "max_deactivations": (
            "deactivates",
            sum(change.action is Action.DEACTIVATE for change in changes),
        ),
        "max_updates": ("updates", sum(map(_is_an_update, changes))),
        "max_removals": (
            "removes content from",
            sum(bool(each.remove) and each.after.active for each in changes),
        ),
    }
    alarms = []
    for guard, (verb, count) in counts.items():
        limit: Limit = getattr(guards, guard)
        if _exceeds(count, limit, managed):
            share = f" ({count / managed:.0%} of {managed:,} active)" if managed else ""
            message = (
                f"the plan {verb} {counted(count, 'account')}{share}; guards.{guard} is {limit}"
            )
            alarms.append(Alarm(guard, count, str(limit), message))
    return tuple(alarms)


def _is_an_update(change: Change) -> bool:
    # Writing the HR id onto an account only completes a link.
    return change.action is Action.UPDATE and change.fields != ("external_id",)


def _exceeds(count: int, limit: Limit, managed: int) -> bool:
    if limit.percent:
        return count > NEVER_TRIPS_ON and count * 100 > limit.amount * managed
    return count > limit.amount
