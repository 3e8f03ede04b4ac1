"""Where someone stands with a requirement: complete, pending, overdue or expired."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sync.model import Progress, Required, Training, day_of
from sync.training.renewal import Term, term_of

RANK = {progress: rank for rank, progress in enumerate(Progress)}
_RETAKING = Progress.PENDING, Progress.OVERDUE
DAYS_TO_RENEW = 30
"""After a renewal opens, if the rule has no `due_in`."""


class Stage(NamedTuple):
    progress: Progress
    completed: date | None
    due: date | None
    """For completed content, the day on which it expires."""
    renewing: bool = False


def stages_of(
    required: Sequence[Required], account: str | None, training: Training, today: date
) -> list[Stage]:
    """Content that was reset to renew another requirement is complete for as long as that is."""
    stages = [_stage_of(item, account, training, today) for item in required]
    for renewed, stage in zip(required, stages[:], strict=True):
        if not (account and stage.renewing):
            continue
        refreshers = {id for cycle in renewed.cycles for id in cycle.refreshers}
        for place, item in enumerate(required):
            reset = training.reset(account, item.content)
            together = item.content in refreshers or reset == training.reset(
                account, renewed.content
            )
            if (
                reset
                and together
                and stages[place].completed
                and stages[place].progress in _RETAKING
            ):
                stages[place] = stage._replace(completed=stages[place].completed)
    return stages


def _stage_of(item: Required, account: str | None, training: Training, today: date) -> Stage:
    completed = training.completed(account, item.content) if account else None
    day = day_of(completed) if completed else None
    if account and day:
        term = term_of(item.content, item.cycles, account, training)
        if term and term.expires <= today:
            return Stage(Progress.EXPIRED, term.completed, term.expires)
        reset = training.reset(account, item.content)
        # Any other reset was made on request, and they have to take it again.
        if term and (not reset or _is_the_renewal(reset, term)):
            return Stage(Progress.COMPLETE, term.completed, term.expires, term.opens <= today)
        if not reset:
            return Stage(Progress.COMPLETE, day, None)
    opened = _opened(item, [item.content], account, training, today)
    due = opened + timedelta(item.due_days) if item.due_days else None
    if item.due_by and not day:
        due = min(item.due_by, due or item.due_by)
    late = Progress.OVERDUE if due and due < today else Progress.PENDING
    return Stage(late if account else Progress.NO_ACCOUNT, day, due)


def renewal_deadline(item: Required, account: str, training: Training, today: date) -> date:
    """The last day on which it is no concern that training has expired.

    Everyone needs some time for a renewal, which may have opened late, or only on that day.
    """
    term = term_of(item.content, item.cycles, account, training)
    assert term
    content = term.cycle.refreshers or (item.content,)
    opened = max(term.opens, _opened(item, content, account, training, today))
    allowed, notice = item.due_days or DAYS_TO_RENEW, (term.expires - term.opens).days
    deadline = opened + timedelta(min(allowed, notice - 1) if notice else allowed)
    comes_back_untrained = item.due_by and item.due_by >= term.expires
    return min(deadline, item.due_by) if item.due_by and comes_back_untrained else deadline


def worst(progress: Iterable[Progress]) -> Progress:
    return min(progress, key=RANK.__getitem__, default=Progress.PENDING)


def _is_the_renewal(reset: float, term: Term) -> bool:
    # With a day's room for time zones.
    return term.opens < term.expires and (term.opens - day_of(reset)).days <= 1


def _opened(
    item: Required, content: Iterable[str], account: str | None, training: Training, today: date
) -> date:
    """When it was first required or, if that is later, that content was reset."""
    reset = max(training.reset(account, id) or 0 for id in content) if account else 0
    day = day_of(reset) if reset else item.since
    # Give a day's room for time zones. Any further ahead, and a wrong clock has dated it.
    return max(day, item.since) if (day - today).days <= 1 else item.since
