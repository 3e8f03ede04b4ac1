"""When training is due again."""

from datetime import date

from sync.model import Assigned, Person, Training, day_of
from sync.training.assignments import Assignments


def has_expired(completed: float | None, renew_days: int | None, today: date) -> bool:
    if completed is None or renew_days is None:
        return False
    return (today - day_of(completed)).days >= renew_days


def due_for_renewal(
    person: Person, account: str, training: Training, assignments: Assignments, today: date
) -> tuple[Assigned, ...]:
    """The content whose latest completion has expired, and has not led to a reset yet."""
    due: dict[object, Assigned] = {}
    for item in person.assigned if training.completions else ():
        content = item.content
        completed = training.completed(account, content.id)
        if not (completed and has_expired(completed, item.renew_days, today)):
            continue
        if training.reset(account, content.id):
            continue
        due[content] = Assigned(content, f"completed on {day_of(completed)}, and due for renewal")
        own_cycle = {each.content for each in person.assigned if each.renew_days is not None}
        for course in assignments.paths.get(content, ()):
            # A course that has been reset since is one that they may be partway through.
            if (training.reset(account, course.id) or 0) <= completed and course not in own_cycle:
                due.setdefault(course, Assigned(course, f"part of {content.name}"))
    return tuple(due.values())
