"""The words that every report uses for totals, holds and changes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import PurePath

from sync.model import UNMATCHED, Account, Action, Cause, Change, Hold, Outcome, Totals, Verdict
from sync.text import counted, listed

CAUSES = {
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
    Cause.DECLINED: "The platform declined the change",
    Cause.UNANSWERED: "The platform did not answer",
    Cause.UNKNOWN_OUTCOME: "An earlier write's outcome is unknown",
}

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
        yield CAUSES[cause], list(group)


def who(name: str, id: str) -> str:
    id = "" if id.startswith(UNMATCHED) else id
    return f"{name} ({id})" if name and id else name or (f"id {id}" if id else "someone")


def place(roster: str, rows: tuple[int, ...]) -> str:
    if not rows:
        return ""
    return f"{PurePath(roster).name} {'row' if len(rows) == 1 else 'rows'} {listed(rows, most=6)}"
