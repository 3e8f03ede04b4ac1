"""The training report as lines for the terminal."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from rich.text import Text

from sync.model import Progress, Requirement, Trainee, TrainingReport
from sync.reports.html import Bar
from sync.reports.phrasing import who
from sync.reports.report_parts import (
    EXPIRING,
    LABELS,
    bars_of,
    coverage_of,
    dates_of,
    other_concerns,
    rate_of,
    scope_of,
    share_with_status,
    urgent_title,
)
from sync.reports.terminal import Lines, concern_lines, line, more_line
from sync.text import counted
from sync.wording import Flags

_BAR_WIDTH = 20


def report_lines(report: TrainingReport, most: int | None, flags: Flags) -> Lines:
    """Yields the report on who has completed their training, as lines for the terminal.

    `most` limits how many entries of each list are shown. With `None`, everyone is listed,
    including the people who are trained. `flags` are command-line options, such as `--config`, to
    add to any command that is suggested.
    """
    overall, bars = bars_of(report)
    yield line((share_with_status(report), "bold")) if report.statuses else _headline(overall)
    if scope := scope_of(report):
        yield line(scope)
    yield line((coverage_of(report), "dim"))
    for warning in report.warnings:
        yield line(("Warning: ", "yellow"), warning)
    if urgent := [trainee for trainee in report.trainees if trainee.is_urgent]:
        yield line()
        yield line(
            (f"{urgent_title(report)}: {counted(len(urgent), 'person', 'people')}", "bold red")
        )
        yield from _trainee_lines(urgent, most)
    yield from _expiring_lines(report.expiring, most)
    yield from concern_lines(other_concerns(report), report.made_at.date(), most, flags)
    yield from _not_urgent_lines(report, most)
    if not report.statuses:
        yield from _location_lines(bars)


def _headline(overall: Bar) -> Text:
    """Returns the line that says how many people are trained, and how many overdue and so on.

    `overall` has the number of people with each training status.
    """
    complete = overall.parts[Progress.COMPLETE]
    trained = f"{complete:,} of {counted(overall.total, 'person', 'people')} ({rate_of(overall)})."
    others = [
        f"{overall.parts[progress]:,} {LABELS[progress].lower()}"
        for progress in Progress
        if progress is not Progress.COMPLETE and overall.parts[progress]
    ]
    not_trained = f" {', '.join(others)}." if others else ""
    return line(("Trained: ", "bold"), trained, (not_trained, "yellow"))


def _expiring_lines(expiring: Sequence[tuple[Trainee, Requirement]], most: int | None) -> Lines:
    """Yields the report's section on the completed training that expires soon, if there is any.

    `most` limits how many entries of each list are shown, and `None` shows them all.
    """
    if not expiring:
        return
    yield line()
    yield line((f"{EXPIRING} ({len(expiring):,})", "bold"))
    for trainee, item in expiring[:most]:
        name = who(trainee.person.profile.name, trainee.person.id)
        renewing = ", renewing" if item.renewing else ""
        yield line(f"  {item.due}  {name}: {item.content}", (renewing, "dim"))
    yield from more_line(expiring, most, "expiries")


def _not_urgent_lines(report: TrainingReport, most: int | None) -> Lines:
    """Yields the report's section on the people whose training is not urgent.

    Training is urgent if it is incomplete and the person is working or about to start. `most`
    limits how many people of each status are shown. People who are fully trained are listed only if
    it is `None`, or if `--status` asks for them.
    """
    not_urgent = [trainee for trainee in report.trainees if not trainee.is_urgent]
    if exempt := [trainee for trainee in not_urgent if trainee.progress is Progress.EXEMPT]:
        yield line()
        yield from _trainee_lines(exempt, most)
    others = [trainee for trainee in not_urgent if trainee.progress is not Progress.EXEMPT]
    if most is None or report.statuses:
        heading = "Everyone else" if len(others) < len(report.trainees) else "People"
    else:
        heading = f"Not working {'at the end' if report.since else 'now'}, and not trained"
        others = [trainee for trainee in others if trainee.progress is not Progress.COMPLETE]
    if others:
        yield line()
        yield line((heading, "bold"))
        yield from _trainee_lines(others, most)


def _location_lines(bars: Sequence[Bar]) -> Lines:
    """Yields a text chart of the share of people who are trained at each location, if any.

    Each of `bars` has one location's number of people with each training status.
    """
    if not bars:
        return
    yield line()
    yield line(("Trained, by location", "bold"))
    for bar in bars:
        done = bar.parts[Progress.COMPLETE]
        filled = _BAR_WIDTH * done // bar.total
        figures = f" {rate_of(bar):>4}  {bar.label} ({done:,} of {bar.total:,})"
        yield line("  ", ("#" * filled, "green"), ("." * (_BAR_WIDTH - filled), "dim"), figures)


def _trainee_lines(trainees: Iterable[Trainee], most: int | None) -> Lines:
    """Yields lines for people and their courses, under a heading for each training status.

    The people must be sorted by status. `most` limits how many are shown under each heading. With
    `None`, all are shown, and so are the courses that they have completed.
    """
    for progress, grouped in groupby(trainees, key=lambda trainee: trainee.progress):
        group = list(grouped)
        yield line((f"{LABELS[progress]} ({len(group):,})", "bold"))
        for trainee in group[:most]:
            name = who(trainee.person.profile.name, trainee.person.id)
            note = f"  {trainee.note}" if trainee.note else ""
            yield line(f"  {name}", (note, "yellow"))
            for item in trainee.requirements:
                if most is None or item.progress not in (Progress.COMPLETE, Progress.NO_ACCOUNT):
                    yield line(
                        f"      {LABELS[item.progress].lower():<11}{item.content}",
                        (f"  {dates_of(item)}".rstrip(), "dim"),
                    )
        yield from more_line(group, most, "people")
