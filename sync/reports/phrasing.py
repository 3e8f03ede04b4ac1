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
)
from sync.text import command, counted, listed

TITLES: dict[str, str] = {
    Cause.MANUAL_STEP: "A manual step is needed",
    Cause.UNREADABLE_ROW: "The row cannot be read",
    Cause.UNKNOWN_STATUS: "The status is not known",
    Cause.UNKNOWN_VALUE: "The location or role is not known",
    Cause.MISSING_VALUE: "Something is blank",
    Cause.SHARED_ID: "One id is on different people",
    Cause.SHARED_ADDRESS: "People share an email",
    Cause.OTHER_CLIENT: "The email is another client's",
    Cause.NAME_MISMATCH: "The account is in another name",
    Cause.DOUBTFUL_MATCH: "An existing account may be theirs",
    Cause.ADDRESS_TAKEN: "The email is on another account",
    Cause.ADDRESS_SWAP: "People are swapping emails",
    Cause.CHANGED_BY_HAND: "The account was changed by hand",
    Cause.CHANGED_SINCE_REVIEW: "Something changed after the review",
    Cause.CHANGED_SINCE_RUN: "Something changed after the run",
    Cause.NO_ACCOUNT: "There is no open account",
    Cause.ACCOUNT_MISSING: "The account was deactivated or deleted on the platform",
    Cause.DECLINED: "The platform declined the change",
    Cause.UNANSWERED: "The platform did not answer",
    Cause.UNKNOWN_OUTCOME: "An earlier write's outcome is unknown",
    ConcernKind.LOST_STATE: "The state has missed some runs",
    ConcernKind.LEAVER_OPEN: "A leaver's account stays open",
    ConcernKind.SUSPENSION_OVERRIDDEN: "A suspension is overridden",
    ConcernKind.EARLY_RENEWAL: "Training is renewed sooner than before",
    ConcernKind.LOCATION_EMPTIED: "A location has lost all its people",
    ConcernKind.MANY_ABSENCES: "Many people have gone missing from the roster",
    ConcernKind.ACCOUNT_GONE: "An account has gone from the platform",
    ConcernKind.DOUBTFUL_DATES: "The status or the dates may be wrong",
    ConcernKind.JOB_HISTORY: "The rows may be the history of one job",
    ConcernKind.MERGED: "Rows of two rosters are taken for one person",
    ConcernKind.NO_ASSIGNMENTS: "There are no assignments",
    ConcernKind.UNUSED_RULE: "A rule matches nobody",
    ConcernKind.UNUSED_INCLUDE: "An include value matches nobody",
    ConcernKind.NO_RULE: "No rule matches them",
    ConcernKind.BLANK_CELL: "A cell that a rule asks about is blank",
    ConcernKind.UNREADABLE_EVENT: "Events could not be read",
    ConcernKind.QUIET_RECEIVER: "No events are arriving",
    ConcernKind.UNATTRIBUTED: "Completions are nobody's",
    ConcernKind.OVERDUE: "Training is overdue",
    ConcernKind.EXPIRED: "Training has expired, and is not renewed",
}
"""Of each hold's cause and each concern's kind, in the order in which they are shown."""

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


def acknowledging(group: Sequence[Concern | OpenItem]) -> str:
    """How to silence these concerns, which are of one kind. Nothing, if they are holds."""
    first = group[0]
    if first.kind not in list(ConcernKind):
        return ""
    if first.person and len(group) > 1:
        return f"`{command('done', 'ID')}` acknowledges one."
    them = "these" if len(group) > 1 else "this"
    return f"`{command('done', first.person or first.kind)}` acknowledges {them}."


def other_warnings(warnings: Iterable[str], concerns: Iterable[Concern]) -> list[str]:
    """Those that no concern says in the same words."""
    said = {concern.message for concern in concerns}
    return [warning for warning in warnings if warning not in said]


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
