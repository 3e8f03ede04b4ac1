"""Which content an account gains, and which it loses."""

from sync.model import Assigned, Content, ContentKind, Link, Person
from sync.training.assignments import Assignments


def to_enroll(person: Person, link: Link | None, assignments: Assignments) -> tuple[Assigned, ...]:
    """Returns the content that is assigned to a person and that their account doesn't have yet."""
    if assignments.groups:
        return ()
    if link is None:
        return person.assigned
    return tuple(item for item in person.assigned if item.content not in link.enrolled)


def no_longer_assigned(
    person: Person, link: Link, assignments: Assignments
) -> tuple[Assigned, ...]:
    """Returns the content on a person's account that they are no longer assigned.

    It is removed if the config has `unassigned_content: remove`. Content that was enrolled on
    request is left out, as are the refreshers and equivalents of what the person is assigned.
    """
    kept = _content_to_keep(person, link, assignments)
    on_account = link.enrolled | link.unsure
    unassigned = sorted(on_account - assignments.with_their_courses(kept))
    # Any course might be part of a kept path whose courses are not known.
    if any(assignments.lacks_courses(content) for content in kept):
        unassigned = [content for content in unassigned if content.kind is ContentKind.PATH]
    if not unassigned:
        return ()
    removals = [Assigned(content, "no longer assigned") for content in unassigned]
    return assignments.with_courses(removals, sparing=kept)


def _content_to_keep(person: Person, link: Link, assignments: Assignments) -> set[Content]:
    """Returns the courses and paths that must not be removed from a person's account.

    They are those that a rule assigns, those that were enrolled on request, the refresher courses
    that renew the assigned ones, and whatever the config lists as equivalent to any of these.
    """
    wanted = set(link.pinned)
    wanted.update(item.content for item in person.assigned)
    for required in person.baseline.required:
        for cycle in required.cycles:
            wanted.update(assignments.content_of(id) for id in cycle.refreshers)
    # The person may be partway through the course that a rule named before, or a translation.
    groups = [group for group in assignments.equivalents if not wanted.isdisjoint(group)]
    return wanted.union(*groups)
