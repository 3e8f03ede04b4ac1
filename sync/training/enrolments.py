"""Which content an account gains, and which it loses."""

from sync.model import Assigned, ContentKind, Link, Person
from sync.training.assignments import Assignments


def to_enroll(person: Person, link: Link | None, assignments: Assignments) -> tuple[Assigned, ...]:
    if assignments.groups:
        return ()
    if link is None:
        return person.assigned
    return tuple([item for item in person.assigned if item.content not in link.enrolled])


def no_longer_assigned(
    person: Person, link: Link, assignments: Assignments
) -> tuple[Assigned, ...]:
    """What `unassigned_content: remove` takes away."""
    cycles = (cycle for item in person.baseline.required for cycle in item.cycles)
    refreshers = (assignments.by_id[id] for cycle in cycles for id in cycle.refreshers)
    kept = link.pinned.union((item.content for item in person.assigned), refreshers)
    # They may be partway through the course that a rule named before, or in another language.
    kept = kept.union(*(group for group in assignments.equivalents if not kept.isdisjoint(group)))
    stale = sorted((link.enrolled | link.unsure) - assignments.with_their_courses(kept))
    if stale and any(map(assignments.lacks_courses, kept)):
        stale = [each for each in stale if each.kind is ContentKind.PATH]
    if not stale:
        return ()
    return assignments.with_courses((Assigned(each, "no longer assigned") for each in stale), kept)
