"""What an exemption or an extension does to someone's deadline and status.

An allowance is a decision of either of those two kinds. The allowances that these functions are
given must be one person's, and not cancelled. They may have ended.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from sync.model import Decision, DecisionKind, Progress, Required
from sync.training.progress import Stage

ALLOWANCES = (DecisionKind.EXEMPT, DecisionKind.EXTEND)


def exempt_content(allowances: Iterable[Decision], day: date) -> set[str]:
    """Returns the ids of the courses and learning paths that a person need not take on a day."""
    return {
        each.content.id
        for each in allowances
        if each.kind is DecisionKind.EXEMPT and each.content and not each.has_run_out(day)
    }


def after_exemptions(item: Required, allowances: Iterable[Decision], day: date) -> Required:
    """Returns a requirement as if it had begun when the last exemption from it ended, if any."""
    for _, until in _about(item, allowances, DecisionKind.EXEMPT):
        if until < day:
            began = until + timedelta(1)
            item = replace(
                item,
                since=max(began, item.since + timedelta(item.postponed)),
                postponed=0,
                first_since=max(began, item.first_since) if item.first_since else None,
                due_by=item.due_by if item.due_by and item.due_by > began else None,
            )
    return item


def with_allowances(
    item: Required, stage: Stage, allowances: Iterable[Decision], day: date
) -> Stage:
    """Returns where a person stands with a requirement once their allowances are counted.

    `stage` is where they would stand without them. Someone who is trained stays complete.
    """
    for exemption, until in _about(item, allowances, DecisionKind.EXEMPT):
        if until < day:
            continue
        if stage.progress is Progress.COMPLETE:
            return stage._replace(renewing=False)
        return Stage(Progress.EXEMPT, completed=stage.completed, due=None, allowance=exemption)
    for extension, until in _about(item, allowances, DecisionKind.EXTEND):
        stage = _extended(item, stage, extension, until, day)
    return stage


def _extended(item: Required, stage: Stage, extension: Decision, until: date, day: date) -> Stage:
    """Returns `stage` under an extension whose last day is `until`, which may have passed."""
    has_trained_since = stage.completed is not None and stage.completed > extension.day
    if stage.progress is Progress.COMPLETE or has_trained_since or until < item.since:
        return stage
    if stage.due and stage.due > until:
        return stage
    if day <= until:
        progress = (
            Progress.NO_ACCOUNT if stage.progress is Progress.NO_ACCOUNT else Progress.PENDING
        )
        return Stage(progress, completed=stage.completed, due=until, allowance=extension)
    if stage.progress is Progress.EXPIRED:
        return stage
    progress = Progress.NO_ACCOUNT if stage.progress is Progress.NO_ACCOUNT else Progress.OVERDUE
    return Stage(progress, completed=stage.completed, due=until)


def _about(
    item: Required, allowances: Iterable[Decision], kind: DecisionKind
) -> list[tuple[Decision, date]]:
    """Returns the allowances of one kind for a requirement's content, each with its last day."""
    return [
        (each, each.until)
        for each in allowances
        if each.kind is kind and each.until and each.content and each.content.id == item.content
    ]
