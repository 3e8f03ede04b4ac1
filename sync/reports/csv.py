"""CSV that Excel opens correctly, and in which no cell can run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from sync.model import ConcernKind, Plan
from sync.reports.phrasing import FLAGS, Detail, concerns_repeated_by, details, flags, shown

# Where the list separator is a semicolon, Excel starts a new cell there too.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def sheet(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(_inert, row) for row in rows)
    # Without the byte-order mark, Excel reads the machine's code page.
    return text.getvalue().encode("utf-8-sig")


def _inert(value: object) -> str:
    text = "" if value is None else str(value)
    if not text or (text[0].isalnum() and ";" not in text and text.isprintable()):
        return text  # Nearly every cell: this spares a large sheet the patterns.
    return _FORMULA.sub(r"\1'", _CONTROL.sub(" ", text))


def plan_sheet(plan: Plan) -> bytes:
    """A row for each guard, warning, hold and concern, and each field or content that changes."""
    header = "action id name email locations rows field before after why fix attention"
    return sheet(header.split(), _plan_rows(plan))


def _plan_rows(plan: Plan) -> Iterator[Iterable[object]]:
    blank = ("",) * 8
    yield from (("guard", *blank, alarm.message, "", "") for alarm in plan.alarms)
    yield from (("warning", *blank, warning, "", "") for warning in plan.warnings)
    for hold in plan.holds:
        person = hold.person, hold.name, "", "", hold.place or " ".join(map(str, hold.rows))
        yield "hold", *person, hold.cause, "", "", hold.message, hold.fix, ""
    in_warnings = {key for warning in plan.warnings for key in concerns_repeated_by(warning)}
    for concern in plan.concerns:
        # The warning about people without a rule names only five, so each keeps a row too.
        if (concern.kind, concern.subject) in in_warnings and concern.kind != ConcernKind.NO_RULE:
            continue
        subject = concern.person, concern.name, "", "", ""
        yield "concern", *subject, concern.kind, "", "", concern.message, concern.fix, ""
    for account in plan.unmatched:
        yield "unmatched", "", account.profile.name, account.profile.email, *blank
    for change in plan.changes:
        where = shown(change.after, "locations", plan.locations)
        rows = " ".join(map(str, change.rows))
        start = change.action, change.person, change.name, change.after.profile.email, where, rows
        attention = "; ".join(FLAGS[flag] for flag in flags(change))
        for each in list(details(change, plan.locations)) or [Detail("", "", "")]:
            yield *start, each.label, each.before, each.after, each.why or change.why, "", attention
