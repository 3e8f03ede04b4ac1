"""Works out when training expires, when its renewal opens, and which writes renew it."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sync.model import DAY, Assigned, Content, Cycle, Link, Person, Training
from sync.training.assignments import Assignments


class Term(NamedTuple):
    """How long one course completion is valid: when it expires, and when its renewal opens."""

    expires: date
    opens: date
    """The day on which the renewal opens."""
    completed: date
    cycle: Cycle


class Renewals(NamedTuple):
    """The enrolments and resets that renew a person's expiring training."""

    enroll: tuple[Assigned, ...] = ()
    reenroll: tuple[Assigned, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not (self.enroll or self.reenroll)


def term_of(content: str, cycles: Iterable[Cycle], account: str, training: Training) -> Term | None:
    """Returns when an account's completion of a course or path expires, and its renewal opens.

    Each of `cycles` is one rule's schedule for renewal. Of several, the earliest expiry and the
    earliest opening apply. The result is `None` if there is no cycle, or if the content itself was
    never completed: a refresher course alone is not enough.
    """
    completed = training.completed(account, content)
    if completed is None:
        return None
    terms = []
    for cycle in cycles:
        # A cycle's refreshers renew the completion only once every one of them has been taken.
        refreshers_taken = [training.completed(account, id) or 0 for id in cycle.refreshers]
        refreshed = min(refreshers_taken, default=0)
        terms.append(_term(cycle, training.day_of(max(completed, refreshed))))
    if not terms:
        return None
    if len(terms) == 1:
        return terms[0]
    first_to_expire = min(terms, key=lambda term: (term.expires, term.cycle.refreshers))
    return first_to_expire._replace(opens=min(term.opens for term in terms))


def open_terms(person: Person, account: str, training: Training, today: date) -> dict[str, Term]:
    """Returns, by content id, the dates of each required completion that is due for renewal.

    The dates include the expiry, and the day on which the renewal opened. A completion is included
    whether or not its progress has already been reset for the renewal.
    """
    if not person.assigned or not training.completions:
        return {}
    terms = {}
    for required in person.baseline.required:
        term = term_of(required.content, required.cycles, account, training)
        if term and term.opens <= today:
            terms[required.content] = term
    return terms


def due_for_renewal(
    person: Person,
    link: Link,
    training: Training,
    assignments: Assignments,
    today: date,
    exempt: Collection[str],
) -> Renewals:
    """Returns the enrolments and re-enrolments still needed to renew a person's expiring training.

    A re-enrolment resets progress. Content is reset only once for each completion, so a renewal
    that is under way is never wiped. The content ids in `exempt` are neither renewed nor reset.
    """
    account = link.account.id
    terms = open_terms(person, account, training, today)
    if not terms:
        return Renewals()
    enroll: dict[Content, Assigned] = {}
    reenroll: dict[Content, Assigned] = {}
    with_own_cycle = {each.content for each in person.baseline.required if each.cycles}
    for expiring_id, term in terms.items():
        if expiring_id in exempt:
            continue
        refreshers = term.cycle.refreshers
        why = f"completed on {term.completed}, and due for renewal"
        if refreshers:
            why = f"renews {assignments.content_of(expiring_id).name}, {why}"
        ids_to_take = refreshers or (expiring_id,)
        for id in ids_to_take:
            if id in exempt:
                continue
            content = assignments.content_of(id)
            completed = training.completed(account, content.id)
            if completed and _was_taken_for_this_renewal(training.day_of(completed), term, today):
                continue
            if refreshers and content not in link.enrolled:
                enroll[content] = Assigned(content, why)
            if not completed:
                continue
            if not training.reset(account, content.id):
                reenroll[content] = Assigned(content, why)
            for course in _courses_to_reset(content, account, completed, training, assignments):
                if course.id not in with_own_cycle and course.id not in exempt:
                    reenroll.setdefault(course, Assigned(course, f"part of {content.name}"))
    return Renewals(enroll=tuple(enroll.values()), reenroll=tuple(reenroll.values()))


def _was_taken_for_this_renewal(completed: date, term: Term, today: date) -> bool:
    """Whether a course completed on that day is recent enough to count for the current renewal.

    `term` has the dates of the completion that is being renewed. This matters when a renewal takes
    several refresher courses, and the person has retaken only some of them.
    """
    since_term_began = completed - term.completed
    until_renewal_opened = term.opens - completed
    is_nearer_the_renewal = since_term_began > until_renewal_opened
    return is_nearer_the_renewal and _term(term.cycle, completed).opens > today


def _courses_to_reset(
    path: Content, account: str, completed: float, training: Training, assignments: Assignments
) -> Iterator[Content]:
    """Yields the courses of a learning path that have not been reset since the path was completed.

    The person may be partway through a course that has been reset since then. If the path itself
    has been reset already, these are the courses that were missed because the config didn't list
    them, less any that the person has completed since.
    """
    path_reset = training.reset(account, path.id)
    for course in assignments.paths.get(path, ()):
        reset = training.reset(account, course.id) or 0
        if reset > completed:
            continue
        last_touched = max(reset, training.completed(account, course.id) or 0)
        # The day's margin allows for imported completions, which have no time of day.
        if path_reset is None or last_touched < path_reset - DAY:
            yield course


def _term(cycle: Cycle, completed: date) -> Term:
    """Returns the days of expiry and of renewal for a course completed on that day, by `cycle`."""
    expires = cycle.expiry(completed)
    opens = expires - timedelta(days=cycle.early)
    return Term(expires=expires, opens=opens, completed=completed, cycle=cycle)
