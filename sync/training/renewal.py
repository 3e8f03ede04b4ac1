"""When training is due again."""

from datetime import date

from sync.model import Assigned, Person, Training, day_of
from sync.training.assignments import Assignments


def due_for_renewal(
    person: Person, account: str, training: Training, assignments: Assignments, today: date
) -> tuple[Assigned, ...]:
    """The content whose latest completion has expired, and has not led to a reset yet."""
    due: dict[object, Assigned] = {}
    for item in person.assigned if training.completions else ():
        completed = training.completed(account, item.content)
        if completed is None or item.renew_days is None:
            continue
        day = day_of(completed)
        if (today - day).days < item.renew_days:
            continue
        if (training.reset(account, item.content) or 0) > completed:
            continue
        due[item.content] = Assigned(item.content, f"completed on {day}, and due for renewal")
        own_cycle = {each.content for each in person.assigned if each.renew_days is not None}
        for course in assignments.paths.get(item.content, ()):
            finished = max(completed, training.completed(account, course) or 0)
            # A course that has been reset since is one that they may be partway through.
            if (training.reset(account, course) or 0) <= finished and course not in own_cycle:
                due.setdefault(course, Assigned(course, f"part of {item.content.name}"))
    return tuple(due.values())
