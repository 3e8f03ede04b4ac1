"""Where one person stands with their training: complete, pending, overdue or expired."""

from datetime import date, timedelta

from sync.model import Assigned, Cause, Link, Person, Progress, Requirement, Training, day_of

RANK = {progress: rank for rank, progress in enumerate(Progress)}


def requirements_of(
    person: Person, link: Link | None, training: Training, today: date, groups: bool
) -> tuple[Progress, tuple[Requirement, ...]]:
    """The worst of their requirements, and each of them."""
    if link is None or not link.account.active or _is_anothers(link, person):
        missing = tuple(Requirement(item.content, Progress.NO_ACCOUNT) for item in person.assigned)
        return Progress.NO_ACCOUNT, missing
    items = tuple(_requirement(item, link, training, today, groups) for item in person.assigned)
    worst = min((each.progress for each in items), key=RANK.__getitem__, default=Progress.PENDING)
    return worst, items


def _is_anothers(link: Link, person: Person) -> bool:
    """Whether the id's account, and so its training, may be somebody else's."""
    if person.problem:
        if person.problem.cause is Cause.SHARED_ID:
            return True
        if not person.profile.name:
            return False
    return not (link.vouched or person.profile.has_anything_of(link.account.profile))


def _requirement(
    item: Assigned, link: Link, training: Training, today: date, groups: bool
) -> Requirement:
    account = link.account.id
    completed, reset = (
        training.completed(account, item.content),
        training.reset(account, item.content),
    )
    day = None if completed is None else day_of(completed)
    if completed is not None and day is not None:
        expires = None if item.renew_days is None else day + timedelta(item.renew_days)
        if expires and expires <= today:
            return Requirement(item.content, Progress.EXPIRED, day, expires)
        if reset is None or reset <= completed:
            return Requirement(item.content, Progress.COMPLETE, day, expires)
    # Joining a group is no enrolment, and has no date but the account's own.
    joined = link.linked_at if groups else None
    start = reset or training.enrolled(account, item.content) or joined
    due = day_of(start) + timedelta(item.due_days) if start and item.due_days is not None else None
    return Requirement(
        item.content, Progress.OVERDUE if due and due < today else Progress.PENDING, day, due
    )
