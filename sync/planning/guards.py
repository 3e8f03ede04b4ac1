"""Limits on how much one plan may change, against a bad export."""

from collections.abc import Sequence

from sync.config import Guards, Limit
from sync.model import Action, Alarm, Change, Plan
from sync.text import counted

NEVER_TRIPS_ON = 5
"""People. In a small organisation, a percentage would stop every ordinary night."""
MOST_VANISHED = Limit.parse("10%")
"""Going ahead would forget those accounts, and make new ones."""


def tripped_guards(
    changes: Sequence[Change], vanished: int, managed: int, guards: Guards
) -> tuple[Alarm, ...]:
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
    if _exceeds(vanished, MOST_VANISHED, managed):
        message = (
            f"the platform no longer has {vanished:,} of the state's accounts, which suggests the "
            "wrong credentials"
        )
        alarms.append(Alarm("vanished", vanished, str(MOST_VANISHED), message))
    return tuple(alarms)


def check_guards(plan: Plan) -> str:
    """Why the plan may not be applied without --force. Blank if it may."""
    return "; ".join(alarm.message for alarm in plan.alarms)


def _is_an_update(change: Change) -> bool:
    """Linking is not an update, nor is writing the HR id. Other edits under a new id are."""
    was_managed = change.action is Action.UPDATE or (
        change.action is Action.LINK and change.replaces
    )
    return bool(was_managed and set(change.fields) - {"external_id"})


def _exceeds(count: int, limit: Limit, managed: int) -> bool:
    if limit.percent:
        return count > NEVER_TRIPS_ON and count * 100 > limit.amount * managed
    return count > limit.amount
