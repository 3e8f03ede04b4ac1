"""The few people with whom the report's page opens: what each lacks, and for how long."""

from dataclasses import dataclass
from datetime import date
from heapq import nlargest

from sync.model import Progress, Requirement, Trainee, TrainingReport
from sync.text import counted

MOST_URGENT = 5
"""How many people the page opens with. They have to fit on a phone, along with the totals."""


@dataclass(frozen=True, kw_only=True)
class UrgentCase:
    """A person who is at work and not trained."""

    trainee: Trainee
    lacks: tuple[tuple[str, str], ...]
    """The name of each course that the person lacks, with how long that has been so, in words."""


def most_urgent(report: TrainingReport) -> list[UrgentCase]:
    """Returns the untrained people at work who are the furthest past a deadline, the worst first.

    Among those who are past none, the ones who have needed a course for the longest come first.
    """

    def worst_delay(trainee: Trainee) -> tuple[int, int]:
        day = trainee.last_day or report.day
        return max((_delay(item, day) for item in _lacking(trainee)), default=(0, 0))

    urgent = (trainee for trainee in report.trainees if trainee.is_urgent)
    cases = []
    for trainee in nlargest(MOST_URGENT, urgent, key=worst_delay):
        day = trainee.last_day or report.day
        lacks = tuple((item.content.name, _how_long(item, day)) for item in _lacking(trainee))
        cases.append(UrgentCase(trainee=trainee, lacks=lacks))
    return cases


def _lacking(trainee: Trainee) -> list[Requirement]:
    met = (Progress.COMPLETE, Progress.EXEMPT)
    return [item for item in trainee.requirements if item.progress not in met]


def _delay(item: Requirement, day: date) -> tuple[int, int]:
    """Returns how many days a course is past its deadline, and for how many it has been needed."""
    late = max(0, (day - item.due).days) if item.due else 0
    needed = max(0, (day - item.needed_since).days) if item.needed_since else 0
    return late, needed


def _how_long(item: Requirement, day: date) -> str:
    """Says how late a course is or, if it is not late, how long it has been needed."""
    late, needed = _delay(item, day)
    if item.progress is Progress.EXPIRED:
        return f"expired {counted(late, 'day')} ago" if late else "expired today"
    if late:
        return f"{counted(late, 'day')} late"
    parts = [f"needed for {counted(needed, 'day')}"] if needed else []
    if item.due:
        parts.append(f"due {item.due}")
    return ", ".join(parts) or "just assigned"
