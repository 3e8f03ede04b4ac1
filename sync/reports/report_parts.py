"""The labels, figures and sentences that the training report has in each of its formats."""

from collections import Counter, defaultdict

from sync.model import (
    EXPIRING_DAYS,
    SOON_DAYS,
    Concern,
    ConcernKind,
    Progress,
    Requirement,
    TrainingReport,
)
from sync.reports.html import Bar
from sync.reports.phrasing import moment
from sync.text import counted, listed
from sync.wording.decisions import allowance_of

LABELS = {
    Progress.COMPLETE: "Complete",
    Progress.EXEMPT: "Exempt",
    Progress.PENDING: "Pending",
    Progress.EXPIRED: "Expired",
    Progress.OVERDUE: "Overdue",
    Progress.NO_ACCOUNT: "No account",
}
URGENT = f"Working, or starting within {SOON_DAYS} days, and not trained"
EXPIRING = f"Expiring in the next {EXPIRING_DAYS} days"


def urgent_title(report: TrainingReport) -> str:
    """Returns the heading of the list of people who work and are not trained."""
    return "Working at the end of the period, and not trained" if report.since else URGENT


def share_with_status(report: TrainingReport) -> str:
    """Says how many people have the statuses that `--status` asked for, and out of how many."""
    labels = listed((LABELS[status].lower() for status in report.statuses), last="or")
    people = counted(report.out_of, "person", "people")
    return f"{labels.capitalize()}: {len(report.trainees):,} of {people}."


def other_concerns(report: TrainingReport) -> list[Concern]:
    """Returns the problems that the report lists, apart from overdue or expired training.

    The people with such training are shown in the report's lists of people anyway.
    """
    shown_elsewhere = (ConcernKind.OVERDUE, ConcernKind.EXPIRED)
    return [concern for concern in report.concerns if concern.kind not in shown_elsewhere]


def bars_of(report: TrainingReport) -> tuple[Bar, list[Bar]]:
    """Counts people by training status, and returns a chart bar for all and one for each location.

    The location with the lowest share of trained people comes first.
    """
    places: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for trainee in report.trainees:
        for name in trainee.locations:
            places[name][trainee.progress] += 1
    bars = [Bar(label=name, parts=parts) for name, parts in sorted(places.items())]
    bars.sort(key=lambda bar: bar.parts[Progress.COMPLETE] / bar.total)
    overall = Bar(label="", parts=Counter(trainee.progress for trainee in report.trainees))
    return overall, bars


def rate_of(bar: Bar) -> str:
    """Returns the percentage of a bar's people who are trained, such as "87%".

    It is rounded down, so that 100% means everyone.
    """
    return f"{100 * bar.parts[Progress.COMPLETE] // (bar.total or 1)}%"


def dates_of(item: Requirement) -> str:
    """Returns a person's dates for one course, as in "completed 2025-03-01, expires 2026-03-01".

    It adds "renewing" if the course is complete and the time for retaking it has begun. An
    exemption or an extension takes the place of the dates.
    """
    if item.allowance:
        return allowance_of(item.allowance)
    verb = {Progress.COMPLETE: "expires", Progress.EXPIRED: "expired"}.get(item.progress, "due")
    days = {"completed": item.completed, verb: item.due}
    dates = [f"{label} {day}" for label, day in days.items() if day]
    if item.renewing:
        dates.append("renewing")
    return ", ".join(dates)


def scope_of(report: TrainingReport) -> str:
    """Says how `--where`, `--as-of` and `--since` limit the report, if any of them was given."""
    where = f"Only people with {listed(report.where)}." if report.where else ""
    if report.since and report.known_since:
        if where:
            where += " Anyone who had no account is left out, as their details are not on record."
        records = f"The records go back to {report.known_since}"
        if report.since < report.known_since:
            records += ", so anyone who left before that day is missing"
        return (
            f"Everyone who worked from {report.since} to {report.day}, each with their status on "
            f"their last day in that period. {records}. {where}"
        ).strip()
    if not report.as_of:
        return where
    return (
        f"As of {report.as_of}: everyone who had an open account then. The records go back to "
        f"{report.known_since}. {where}"
    ).strip()


def coverage_of(report: TrainingReport) -> str:
    """Says how many course completions are on record, and since when.

    If the platform has reported completions as events, it also says when the first and the last
    event arrived.
    """
    feed = report.feed
    zone = report.made_at.tzinfo
    on_record = "on record for these people" if report.where else "on record"
    if feed.earliest is None:
        return f"There are no completions {on_record}."
    text = f"{counted(feed.completions, 'completion')} {on_record}, since {feed.earliest.date()}."
    if feed.first_event and feed.last_event:
        first = feed.first_event.astimezone(zone)
        last = feed.last_event.astimezone(zone)
        text += f" Events have come since {first.date()}, the last at {moment(last)}."
    return text
