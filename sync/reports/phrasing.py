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
"""The label for each kind of change that a reviewer should look at closely."""


@dataclass(frozen=True)
class Detail:
    """One line in the display of a change to an account.

    It is either a field with its old and new values, or a course to enrol in, remove or retake,
    with the reason.
    """

    label: str
    before: str
    after: str
    why: str = ""


def details(change: Change, locations: Mapping[str, str]) -> Iterator[Detail]:
    """Yields each field that a change sets, and each piece of content that it affects.

    `locations` has the name to show for each location id.
    """
    if change.before:
        for name in change.fields:
            yield Detail(
                label=name,
                before=shown(change.before, name, locations),
                after=shown(change.after, name, locations),
                why="changed by hand" if name in change.by_hand else "",
            )
    else:
        for name in change.after.profile.stated:
            if name not in ("first_name", "last_name", "external_id"):  # These are in the heading.
                yield Detail(label=name, before="", after=shown(change.after, name, locations))
    for item in change.enroll:
        yield Detail(label="enroll", before="", after=str(item.content), why=item.why)
    for item in change.remove:
        yield Detail(label="remove", before=str(item.content), after="", why=item.why)
    for item in change.reenroll:
        why = f"{item.why}; resets their progress"
        yield Detail(label="reenroll", before="", after=str(item.content), why=why)


def shown(account: Account, name: str, locations: Mapping[str, str]) -> str:
    """Returns an account's field as text. `locations` has the name to show for each location id."""
    value = account.value(name)
    if isinstance(value, str):
        return value
    return "; ".join(sorted(locations.get(id, id) for id in value))


def planned(totals: Totals) -> str:
    """Summarises a plan, as in "2 to create; 3 enrolments". It is blank if nothing is planned."""
    accounts = {
        "to create": totals.create,
        "to update": totals.update,
        "to link": totals.link,
        "to reactivate": totals.reactivate,
        "to deactivate": totals.deactivate,
    }
    return _summary(accounts, totals)


def performed(totals: Totals) -> str:
    """Summarises a run, as in "2 created; 3 enrolments". It is blank if nothing was done."""
    accounts = {
        "created": totals.create,
        "updated": totals.update,
        "linked": totals.link,
        "reactivated": totals.reactivate,
        "deactivated": totals.deactivate,
    }
    return _summary(accounts, totals)


def outcome_summary(outcome: Outcome) -> tuple[str, str]:
    """Returns a sentence on what a run did, and then sentences on what it did not do.

    The second text is blank or starts with a space, so that it can follow the first.
    """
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
    """Returns the reasons for a reviewer to look closely at a change, as keys of `FLAGS`."""
    gains_role = (
        change.before is None or "role" in change.fields or change.action is Action.REACTIVATE
    )
    raised = {
        "deactivation": change.action is Action.DEACTIVATE,
        "administrator": gains_role and change.after.profile.is_administrator,
        "reset": bool(change.reenroll),
        "by-hand": bool(change.by_hand),
    }
    return [flag for flag, is_raised in raised.items() if is_raised]


def moment(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M %Z}"


def _summary(accounts: Mapping[str, int], totals: Totals) -> str:
    """Returns a summary such as "2 created, 1 updated; 3 enrolments", leaving out any zero.

    `accounts` has the counts of accounts, by the label to show. The counts of enrolments, removals
    and re-enrolments come from `totals`.
    """
    content = {
        "enrolment": totals.enroll,
        "removal": totals.remove,
        "re-enrolment": totals.reenroll,
    }
    of_accounts = ", ".join(f"{count:,} {label}" for label, count in accounts.items() if count)
    of_content = ", ".join(counted(count, noun) for noun, count in content.items() if count)
    return "; ".join(part for part in (of_accounts, of_content) if part)


def by_cause(holds: Iterable[Hold]) -> Iterator[tuple[str, list[Hold]]]:
    """Groups holds by their cause, and yields each cause's heading with its holds in row order.

    A hold is a person whose account is left unchanged until someone resolves a problem.
    """
    order = list(Cause)
    ordered = sorted(holds, key=lambda hold: (order.index(hold.cause), hold.rows, hold.person))
    for cause, group in groupby(ordered, key=lambda hold: hold.cause):
        yield TITLES[cause], list(group)


def by_kind(items: Iterable[T]) -> Iterator[tuple[str, list[T]]]:
    """Groups problems by their `kind`, and yields each kind with its problems, in display order."""
    groups = defaultdict(list)
    for item in items:
        groups[str(item.kind)].append(item)
    return ((kind, groups[kind]) for kind in TITLES if kind in groups)


def other_warnings(warnings: Iterable[str], concerns: Iterable[Concern]) -> list[str]:
    """Returns the warnings, except those that only repeat some of the given concerns.

    A concern is a problem that a report lists in a section of its own, so such a warning would show
    the same thing twice.
    """
    on_show = {(concern.kind, concern.subject) for concern in concerns}
    others = []
    for warning in warnings:
        repeats = concerns_repeated_by(warning)
        if not (repeats and repeats <= on_show):
            others.append(warning)
    return others


def concerns_repeated_by(warning: str) -> frozenset[tuple[ConcernKind, str]]:
    """Returns the keys of the concerns that report the same problem as this warning does.

    A concern is a problem that is tracked from run to run. Its key is its kind and what it is
    about, such as an HR id. A plain string, which carries no problem with it, gives no keys.
    """
    return warning.facts.as_concerns if isinstance(warning, WarningText) else frozenset()


def lowered(title: str) -> str:
    """Returns a title with its first letter in lower case, for use inside a sentence."""
    return title[0].lower() + title[1:]


def who(name: str, id: str) -> str:
    """Names a person by their name and HR id, as in "Ann Lee (17)", or by whichever is known."""
    if not id or id.startswith(UNMATCHED):
        return name or "someone"
    return f"{name} ({id})" if name else f"id {id}"


def place(roster: str, rows: tuple[int, ...]) -> str:
    """Names rows of a roster file, as in "roster.csv rows 4 and 9". It is blank without rows."""
    if not rows:
        return ""
    noun = "row" if len(rows) == 1 else "rows"
    return f"{PurePath(roster).name} {noun} {listed(rows, most=6)}"


def file_names(files: Sequence[str]) -> str:
    """Lists the names of some files, without their folders."""
    return listed(PurePath(file).name for file in files)
