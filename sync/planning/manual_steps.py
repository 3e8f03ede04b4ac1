"""Reversing a manual step that the roster no longer calls for."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sync.model import Action, Change, Link, ManualStep


def with_withdrawals(
    steps: Iterable[Change], earlier_steps: Iterable[ManualStep], links: Mapping[str, Link]
) -> tuple[Change, ...]:
    """Returns tonight's manual steps, adding the reversal of earlier ones no longer called for.

    A manual step is a change that a human is asked to make on the platform. They may have made an
    earlier one without reporting it with the `done` command, and so have locked someone out. Only
    the earlier steps of the people in `links`, which is by HR id, are reversed.
    """
    current = {step.person: step for step in steps}
    for step in earlier_steps:
        earlier = step.change
        link = links.get(earlier.person)
        if step.one_off or link is None or earlier.before is None:
            continue
        latest = current.get(earlier.person) or Change(
            person=earlier.person,
            rows=(),
            before=link.account,
            after=link.account,
            why="an earlier step is withdrawn",
        )
        if latest.action is Action.DEACTIVATE:
            continue  # The other fields of a closed account are not worth anyone's time.
        before = latest.before or latest.after
        for name in set(earlier.fields) - set(latest.fields):
            asked_otherwise = earlier.after.value(name) != latest.after.value(name)
            before = before.taking([name], earlier.after if asked_otherwise else earlier.before)
        merged = replace(latest, before=before)
        if not merged.is_empty:
            current[earlier.person] = merged
    return tuple(current.values())
