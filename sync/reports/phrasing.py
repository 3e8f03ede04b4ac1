"""The words that every report uses for totals, holds and changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import PurePath
from typing import TypeVar

from sync.model import (
    UNMATCHED,
    Account,
    Action,
    Cause,
    Change,
    Concern,
    ConcernKind,
    Hold,
    OpenItem,
    Outcome,
    Totals,
    Verdict,
    WarningText,
)
from sync.text import counted, listed
from sync.wording.concerns.concern import TITLES as CONCERN_TITLES
from sync.wording.holds.held import TITLES as HOLD_TITLES

TITLES: dict[str, str] = {
    **{cause: HOLD_TITLES[cause] for cause in Cause},
    **{kind: CONCERN_TITLES[kind] for kind in ConcernKind},
}
"""The heading for each cause of a hold and each kind of concern, in the order of showing them."""

T = TypeVar("T", Concern, OpenItem)

FLAGS = {
    "deactivation": "Deactivation",
    "administrator": "New administrator",
    "reset": "Progress reset",
    "by-hand": "Changed by hand",
}


@dataclass(frozen=True)
class Detail:
    """One line of a change: a field with its two values, or content with its reason."""

    label: str
    before: str
    after: str
    why: str = ""


def details(change: Change, locations: Mapping[str, str]) -> Iterator[Detail]:
    if change.before:
        for name in change.fields:
            old, new = (shown(each, name, locations) for each in (change.before, change.after))
            yield Detail(name, old, new, "changed by hand" if name in change.by_hand else "")
    else:
        for name in change.after.profile.stated:
            if name not in ("first_name", "last_name", "external_id"):  # These are in the heading.
                yield Detail(name, "", shown(change.after, name, locations))
    for item in change.enroll:
        yield Detail("enroll", "", str(item.content), item.why)
    for item in change.remove:
        yield Detail("remove", str(item.content), "", item.why)
    for item in change.reenroll:
        yield Detail("reenroll", "", str(item.content), f"{item.why}; resets their progress")


def shown(account: Account, name: str, locations: Mapping[str, str]) -> str:
    value = account.value(name)
    return (
        value
        if isinstance(value, str)
        else "; ".join(sorted(locations.get(id, id) for id in value))
    )


def planned(totals: Totals) -> str:
    return _summary(totals, "to create,to update,to link,to reactivate,to deactivate")


def performed(totals: Totals) -> str:
    return _summary(totals, "created,updated,linked,reactivated,deactivated")


def outcome_summary(outcome: Outcome) -> tuple[str, str]:
    """What was done, and what was not."""
    counts = {
        "done already": len(outcome.having(Verdict.ALREADY_DONE)),
        "held": len(outcome.holds),
        "failed": len(outcome.having(Verdict.FAILED)),
        "not finished": len(outcome.having(Verdict.UNFINISHED)),
    }
    nothing = "nothing changed" if outcome.plan.changes else "nothing to do"
    rest = "".join(f" {count:,} {label}." for label, count in counts.items() if count)
    return f"{performed(outcome.totals) or nothing}.", rest


def flags(change: Change) -> list[str]:
    """What a reviewer should not miss, as keys of `FLAGS`."""
    gains_role = (
        change.before is None or "role" in change.fields or change.action is Action.REACTIVATE
    )
    raised = {
        "deactivation": change.action is Action.DEACTIVATE,
        "administrator": gains_role and change.after.profile.is_administrator,
        "reset": change.reenroll,
        "by-hand": change.by_hand,
    }
    return [flag for flag, is_raised in raised.items() if is_raised]


def moment(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M %Z}"


def _summary(totals: Totals, verbs: str) -> str:
    people = (totals.create, totals.update, totals.link, totals.reactivate, totals.deactivate)
    content = {
        "enrolment": totals.enroll,
        "removal": totals.remove,
        "re-enrolment": totals.reenroll,
    }
    parts = (
        [
            f"{count:,} {verb}"
            for count, verb in zip(people, verbs.split(","), strict=True)
            if count
        ],
        [counted(count, noun) for noun, count in content.items() if count],
    )
    return "; ".join(", ".join(part) for part in parts if part)


def by_cause(holds: Iterable[Hold]) -> Iterator[tuple[str, list[Hold]]]:
    order = list(Cause)
    ordered = sorted(holds, key=lambda hold: (order.index(hold.cause), hold.rows, hold.person))
    for cause, group in groupby(ordered, key=lambda hold: hold.cause):
        yield TITLES[cause], list(group)


def by_kind(items: Iterable[T]) -> Iterator[tuple[str, list[T]]]:
    groups = defaultdict(list)
    for item in items:
        groups[str(item.kind)].append(item)
    return ((kind, groups[kind]) for kind in TITLES if kind in groups)


def other_warnings(warnings: Iterable[str], concerns: Iterable[Concern]) -> list[str]:
    """Returns the warnings that have something to add to the concerns which are shown with them."""
    shown = {(concern.kind, concern.subject) for concern in concerns}

    others = []
    for warning in warnings:
        repeats = concerns_repeated_by(warning)
        if not (repeats and repeats <= shown):
            others.append(warning)
    return others


def concerns_repeated_by(warning: str) -> frozenset[tuple[ConcernKind, str]]:
    """Returns the kind and subject of each concern that says what this warning says."""
    return warning.facts.as_concerns if isinstance(warning, WarningText) else frozenset()


def lowered(title: str) -> str:
    return title[0].lower() + title[1:]


def who(name: str, id: str) -> str:
    id = "" if id.startswith(UNMATCHED) else id
    return f"{name} ({id})" if name and id else name or (f"id {id}" if id else "someone")


def place(roster: str, rows: tuple[int, ...]) -> str:
    if not rows:
        return ""
    return f"{PurePath(roster).name} {'row' if len(rows) == 1 else 'rows'} {listed(rows, most=6)}"


def file_names(files: Sequence[str]) -> str:
    return listed(PurePath(file).name for file in files)
