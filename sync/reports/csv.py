"""Writing CSV that Excel opens correctly, and in which no cell can run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sync.model import Change, ConcernKind, Plan
from sync.model.problems.concerns.rights import NewAdministrator
from sync.reports.phrasing import FLAGS, concerns_repeated_by, details, flags, shown

# Where the list separator is a semicolon, Excel starts a new cell there too.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def sheet(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Returns the bytes of a CSV file with this header and these rows. `None` is a blank cell."""
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(_safe_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads the machine's code page.
    return text.getvalue().encode("utf-8-sig")


def _safe_cell(value: object) -> str:
    """Returns a value as text without control characters, and with `'` before any formula."""
    text = "" if value is None else str(value)
    # Nearly every cell is plain. Skipping the patterns for those saves over a tenth of the time
    # that a large sheet takes.
    if not text or (text[0].isalnum() and ";" not in text and text.isprintable()):
        return text
    return _FORMULA.sub(r"\1'", _CONTROL.sub(" ", text))


class _PlanRow(NamedTuple):
    """One row of a plan's sheet. The names of these fields are the sheet's headers."""

    action: str
    id: str = ""
    name: str = ""
    email: str = ""
    locations: str = ""
    rows: str = ""
    field: str = ""
    before: str = ""
    after: str = ""
    why: str = ""
    fix: str = ""
    attention: str = ""


def plan_sheet(plan: Plan) -> bytes:
    """Returns a plan as CSV.

    There is a row for each field or course that changes. There is also one for each safety limit
    that the plan exceeds, each warning or concern, each person who is held back from changes, and
    each account that matches nobody on the roster.
    """
    return sheet(_PlanRow._fields, _plan_rows(plan))


def _plan_rows(plan: Plan) -> Iterator[_PlanRow]:
    for alarm in plan.alarms:
        yield _PlanRow(action="guard", why=alarm.message)
    for warning in plan.warnings:
        yield _PlanRow(action="warning", why=warning)
    for hold in plan.holds:
        yield _PlanRow(
            action="hold",
            id=hold.person,
            name=hold.name,
            rows=hold.place or " ".join(map(str, hold.rows)),
            field=hold.cause,
            why=hold.message,
            fix=hold.fix,
        )
    in_warnings = {key for warning in plan.warnings for key in concerns_repeated_by(warning)}
    for concern in plan.concerns:
        if isinstance(concern.problem, NewAdministrator) and not concern.problem.by_hand:
            continue  # The row of the change itself says so, under `attention`.
        # The warning about people without a rule names only five, so each person keeps a row too.
        if (concern.kind, concern.subject) in in_warnings and concern.kind != ConcernKind.NO_RULE:
            continue
        yield _PlanRow(
            action="concern",
            id=concern.person,
            name=concern.name,
            field=concern.kind,
            why=concern.message,
            fix=concern.fix,
        )
    for account in plan.unmatched:
        yield _PlanRow(action="unmatched", name=account.profile.name, email=account.profile.email)
    for change in plan.changes:
        yield from _change_rows(change, plan.locations)


def _change_rows(change: Change, locations: Mapping[str, str]) -> Iterator[_PlanRow]:
    """Yields a CSV row for each field or course that one person's change affects.

    A change that affects none still gets one row. `locations` has the name to show for each
    location id.
    """
    summary = _PlanRow(
        action=change.action,
        id=change.person,
        name=change.name,
        email=change.after.profile.email,
        locations=shown(change.after, "locations", locations),
        rows=" ".join(map(str, change.rows)),
        why=change.why,
        attention="; ".join(FLAGS[flag] for flag in flags(change)),
    )
    all_details = list(details(change, locations))
    if not all_details:
        yield summary
    for detail in all_details:
        yield summary._replace(
            field=detail.label,
            before=detail.before,
            after=detail.after,
            why=detail.why or change.why,
        )
