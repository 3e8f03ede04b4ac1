"""Finding renewals that are due, and that give the learner nothing to take."""

from collections.abc import Iterator, Sequence

from sync.model import ConcernKind, Who
from sync.model.problems.concerns import renewals
from sync.training.assignments import Assignments


def waiting_renewals(
    waiting: Sequence[Who], because: tuple[ConcernKind, ...]
) -> Iterator[renewals.RenewalsWait]:
    """Yields one concern for the people who are `waiting` for their progress to be reset, if any.

    `because` has the kinds of the concerns which show that completions may be missing.
    """
    if waiting:
        yield renewals.RenewalsWait(people=tuple(waiting), because=because)


def unlisted_paths(assignments: Assignments) -> Iterator[renewals.PathCoursesUnlisted]:
    """Yields a concern for each learning path that a renewal resets, if its courses are not listed.

    Resetting a path leaves its courses completed, so each of them has to be reset by name.
    """
    reset_to_renew = {
        content
        for rule in assignments.rules
        if rule.cycle
        for content in rule.refreshers or rule.content
    }
    for content in sorted(reset_to_renew):
        if assignments.lacks_courses(content):
            yield renewals.PathCoursesUnlisted(path=content)
