"""Finding what a hold leaves undone, so that it is announced again when that becomes more."""

from dataclasses import replace

from sync.model import Held, Person, Standing
from sync.model.problems.holds.held import Consequences
from sync.planning.people import People
from sync.training.assignments import Assignments
from sync.training.enrolments import to_enroll


def with_consequences(held: Held, people: People, assignments: Assignments) -> Held:
    """Returns the hold, a person left unchanged for a human to look at, with its harm added.

    The harm is a leaver's account that stays open, an active person who has no account, or courses
    that they are not enrolled in. A hold that only asks a human to make a change by hand, or whose
    row has no HR id, is returned as it is.
    """
    person = people.by_id.get(held.who.id)
    if person is None or not held.stops_all_changes:
        return held
    return replace(held, consequences=_consequences(person, people, assignments))


def _consequences(person: Person, people: People, assignments: Assignments) -> Consequences:
    if person.standing is Standing.INACTIVE:
        return Consequences(left_with_open_account=people.is_open(person.id))
    if person.standing is Standing.DORMANT:
        return Consequences()
    link = people.links[person.id] if people.open_account(person) else None
    lacks = tuple(item.content for item in to_enroll(person, link, assignments))
    return Consequences(has_no_account=link is None, lacks=lacks)
