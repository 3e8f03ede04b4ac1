"""Manual steps, from one run to the next."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from sync.model import Action, Change, Memory


def with_withdrawals(
    steps: Iterable[Change], reconsidered: Collection[str], memory: Memory
) -> tuple[Change, ...]:
    """Adds the reversal of whatever an earlier step asked for and the roster has taken back.

    A human may have taken that step without saying `done`, and so have locked someone out.
    """
    current = {step.person: step for step in steps}
    for step in memory.steps:
        earlier = step.change
        link = memory.links.get(earlier.person)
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
