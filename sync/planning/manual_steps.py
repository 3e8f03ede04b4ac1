"""Reversing a manual step that the roster no longer calls for."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from sync.model import Action, Change, Stored


def with_withdrawals(
    steps: Iterable[Change], reconsidered: Collection[str], stored: Stored
) -> tuple[Change, ...]:
    """Adds the reversal of whatever an earlier step asked for and the roster has taken back.

    A human may have taken that step without saying `done`, and so have locked someone out.
    """
    current = {step.person: step for step in steps}
    for step in stored.steps:
        earlier = step.change
        link = stored.links.get(earlier.person)
        if step.one_off or earlier.person not in reconsidered or not link or not earlier.before:
            continue
        nothing = Change(
            earlier.person, (), link.account, link.account, "an earlier step is withdrawn"
        )
        latest = current.get(earlier.person, nothing)
        if latest.action is Action.DEACTIVATE:
            continue  # What else a closed account says is not worth anyone's time.
        before = latest.before or latest.after
        for name in set(earlier.fields) - set(latest.fields):
            asked_otherwise = earlier.after.value(name) != latest.after.value(name)
            before = before.taking([name], earlier.after if asked_otherwise else earlier.before)
        if not (merged := replace(latest, before=before)).is_empty:
            current[earlier.person] = merged
    return tuple(current.values())
