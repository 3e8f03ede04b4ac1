"""Where someone stands with a requirement: complete, pending, overdue or expired."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sync.model import Decision, Progress, Required, Training
from sync.training.renewal import Term, term_of

RANK = {progress: rank for rank, progress in enumerate(Progress)}
"""A sort key for each status, by which the worst status comes first."""
DAYS_TO_RENEW = 30
"""How many days a person has after a renewal opens, if the rule has no `due_in`."""


class Stage(NamedTuple):
    """A person's status and dates for one required course or learning path."""

    progress: Progress
    completed: date | None
    due: date | None
    """The deadline or, if the content is complete or expired, the day of its expiry."""
    renewing: bool = False
    """Whether the content is complete and its renewal has opened."""
    allowance: Decision | None = None
    """The exemption or extension that keeps the person from being late, if one is in force."""


def stages_of(
    required: Sequence[Required], account: str | None, training: Training, today: date
) -> list[Stage]:
    """Returns the status and dates of each required course or path for an account, in order.

    `account` is the account's id, or `None` if the person has none. Renewing one requirement may
    reset the progress of another, such as its refresher course. That other one still counts as
    complete for as long as the one being renewed does. No other reset that a rule made takes a
    completion away, so a rule that is corrected leaves nobody late.
    """
    if not account:
        return [_stage_of(item, None, training, today, reset=None) for item in required]
    stages = []
    for item in required:
        reset = _reset_outside_the_rules(item, account, training, today)
        stages.append(_stage_of(item, account, training, today, reset=reset))
    renewals = [
        (item, stage)
        for item, stage in zip(required, stages, strict=True)
        if stage.renewing or stage.progress is Progress.EXPIRED
    ]
    for renewed, renewed_stage in renewals:
        for position, item in enumerate(required):
            if not _was_reset_to_renew(item, renewed, account, training):
                continue
            reset = training.reset(account, item.content)
            stage = _stage_of(item, account, training, today, reset=reset)
            if _is_being_retaken(stage) and renewed_stage.renewing:
                stage = renewed_stage._replace(completed=stage.completed)
            stages[position] = stage
    return stages


def _reset_outside_the_rules(
    item: Required, account: str, training: Training, today: date
) -> float | None:
    """Returns when an account's progress in `item` was reset, unless a rule's renewal did that.

    A reset is no renewal if a human asked for it, or if it is dated in the future by a wrong clock.
    The result is `None` if there is no such reset, or if the content has been completed since.
    """
    reset = training.reset(account, item.content)
    if reset is None:
        return None
    is_requested = (item.content, account) in training.requested
    return reset if is_requested or (training.day_of(reset) - today).days > 1 else None


def _is_being_retaken(stage: Stage) -> bool:
    """Whether the content was completed once, and now has to be completed again."""
    return stage.completed is not None and stage.progress in (Progress.PENDING, Progress.OVERDUE)


def _was_reset_to_renew(
    item: Required, renewed: Required, account: str, training: Training
) -> bool:
    """Whether the account's progress in `item` was reset as part of renewing `renewed`.

    It was if `item` has been reset since that renewal opened, and either is a refresher course for
    `renewed`, or has no cycle of its own and was reset at the same moment as `renewed`.
    """
    reset = training.reset(account, item.content)
    if not reset:
        return False
    term = term_of(renewed.content, renewed.cycles, account, training)
    if term is None or not _is_since_renewal_opened(training.day_of(reset), term):
        return False
    if any(item.content in cycle.refreshers for cycle in renewed.cycles):
        return True
    return not item.cycles and reset == training.reset(account, renewed.content)


def _stage_of(
    item: Required, account: str | None, training: Training, today: date, *, reset: float | None
) -> Stage:
    """Returns an account's status and dates for one required course or path, ignoring the others.

    `account` is the account's id, or `None` if the person has none. `reset` is the timestamp of a
    reset of progress that means that the content has to be taken again, or `None`.
    """
    completed_at = training.completed(account, item.content) if account else None
    completed = training.day_of(completed_at) if completed_at else None
    if account and completed:
        term = term_of(item.content, item.cycles, account, training)
        if term and term.expires <= today:
            return Stage(Progress.EXPIRED, completed=term.completed, due=term.expires)
        if term and (not reset or _is_reset_for_renewal(training.day_of(reset), term)):
            renewing = term.opens <= today
            return Stage(
                Progress.COMPLETE, completed=term.completed, due=term.expires, renewing=renewing
            )
        if not reset:
            return Stage(Progress.COMPLETE, completed=completed, due=None)

    due = None
    if item.due_days:
        opened = _day_opened(item, [item.content], account, training, today)
        due = opened + timedelta(days=item.due_days)
    if item.due_by and not completed:
        due = min(item.due_by, due) if due else item.due_by

    if not account:
        progress = Progress.NO_ACCOUNT
    elif due and due < today:
        progress = Progress.OVERDUE
    else:
        progress = Progress.PENDING
    return Stage(progress, completed=completed, due=due)


def renewal_deadline(item: Required, account: str, training: Training, today: date) -> date:
    """Returns the last day for renewing expired training, after which it is reported as late.

    This can be after the expiry, because everyone needs some time, and the renewal may have opened
    late or only on the day of the expiry. The account must have completed the content, and `item`
    must have a renewal cycle.
    """
    term = term_of(item.content, item.cycles, account, training)
    assert term
    to_take = term.cycle.refreshers or (item.content,)
    opened = max(term.opens, _day_opened(item, to_take, account, training, today))
    days_allowed = item.due_days or DAYS_TO_RENEW
    days_of_notice = (term.expires - term.opens).days
    if days_of_notice:
        days_allowed = min(days_allowed, days_of_notice - 1)
    deadline = opened + timedelta(days=days_allowed)
    # Someone who comes back to work after the expiry has to be trained in time for their start.
    if item.due_by and item.due_by >= term.expires:
        return min(deadline, item.due_by)
    return deadline


def lacking_since(
    item: Required, stage: Stage, account: str | None, training: Training, today: date
) -> date:
    """Returns the day since which a person has been without some content that they have to take.

    It is the latest of the day on which the content was first required, the day on which their
    completion of it expired, and the day on which their progress in it was reset. `stage` is where
    they stand with the requirement `item`, and must not be complete.
    """
    days = [item.first_since or item.since]
    if stage.progress is Progress.EXPIRED and stage.due:
        days.append(stage.due)
    if reset := _day_of_reset(item.with_refreshers, account, training, today):
        days.append(reset)
    return max(days)


def worst(progress: Iterable[Progress]) -> Progress:
    """Returns the worst of these statuses, or `PENDING` if there are none."""
    return min(progress, key=lambda status: RANK[status], default=Progress.PENDING)


def _is_reset_for_renewal(reset: date, term: Term) -> bool:
    """Whether a reset of course progress was made to start a renewal ahead of the expiry.

    `reset` is its day, and `term` has the days on which the completion expires and its
    renewal opens.
    """
    return term.opens < term.expires and _is_since_renewal_opened(reset, term)


def _is_since_renewal_opened(reset: date, term: Term) -> bool:
    """Whether a reset on the given day was made once the renewal in `term` had opened."""
    # A reset on the day before the renewal opens counts too, in case the time zone has changed.
    return (term.opens - reset).days <= 1


def _day_opened(
    item: Required, content: Iterable[str], account: str | None, training: Training, today: date
) -> date:
    """Returns the day from which a person's time to complete a requirement is counted.

    It is the day on which `item` was first required, moved along with a postponed start. If it is
    later, it is the last day on which the account's progress was reset in any of the `content` ids.
    """
    since = item.since + timedelta(item.postponed)
    return max(since, _day_of_reset(content, account, training, today) or since)


def _day_of_reset(
    content: Iterable[str], account: str | None, training: Training, today: date
) -> date | None:
    """Returns the last day on which an account was reset in any of the `content` ids, if it was."""
    last_reset = max(training.reset(account, id) or 0 for id in content) if account else 0
    if not last_reset:
        return None
    day = training.day_of(last_reset)
    # Time zones can put a reset one day ahead. A reset further ahead was dated by a wrong clock.
    return day if (day - today).days <= 1 else None
