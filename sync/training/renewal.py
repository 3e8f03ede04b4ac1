"""When training expires, when its renewal opens, and what that takes."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from sync.model import Assigned, Content, Cycle, Link, Person, Training, day_of
from sync.training.assignments import Assignments


class Term(NamedTuple):
    """The time for which one completion lasts."""

    expires: date
    opens: date
    """The day from which it is to be renewed."""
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
    """Of rules that overlap, the first to end. A refresher renews only what was once completed."""
    completed = training.completed(account, content)
    if completed is None:
        return None
    terms = []
    for cycle in cycles:
        refreshed = min(
            (training.completed(account, id) or 0 for id in cycle.refreshers), default=0
        )
        terms.append(_term(cycle, day_of(max(completed, refreshed))))
    if len(terms) < 2:
        return terms[0] if terms else None
    first = min(terms, key=lambda term: (term.expires, term.cycle.refreshers))
    return first._replace(opens=min(term.opens for term in terms))


def open_terms(person: Person, account: str, training: Training, today: date) -> dict[str, Term]:
    """By content id: those that are to be renewed, whether or not that has begun."""
    required = person.baseline.required if person.assigned and training.completions else ()
    terms = ((it.content, term_of(it.content, it.cycles, account, training)) for it in required)
    return {id: term for id, term in terms if term and term.opens <= today}


def due_for_renewal(
    person: Person, link: Link, training: Training, assignments: Assignments, today: date
) -> Renewals:
    """Each piece of content is reset once for each completion, and so never while under way."""
    account = link.account.id
    if not (terms := open_terms(person, account, training, today)):
        return Renewals()
    enroll, reenroll = dict[Content, Assigned](), dict[Content, Assigned]()
    own_cycle = {each.content for each in person.baseline.required if each.cycles}
    for id, term in terms.items():
        why = f"completed on {term.completed}, and due for renewal"
        why = f"renews {assignments.by_id[id].name}, {why}" if term.cycle.refreshers else why
        for content in map(assignments.by_id.__getitem__, term.cycle.refreshers or (id,)):
            completed = training.completed(account, content.id)
            if completed and _is_done_for_now(day_of(completed), term, today):
                continue
            if term.cycle.refreshers and content not in link.enrolled:
                enroll[content] = Assigned(content, why)
            if completed and not training.reset(account, content.id):
                reenroll[content] = Assigned(content, why)
                for course in _courses(content, account, completed, training, assignments):
                    if course.id not in own_cycle:
                        reenroll.setdefault(course, Assigned(course, f"part of {content.name}"))
    return Renewals(tuple(enroll.values()), tuple(reenroll.values()))


def _is_done_for_now(completed: date, term: Term, today: date) -> bool:
    """Of several refreshers, one may have been taken again while another has not."""
    nearer_the_end = completed - term.completed > term.opens - completed
    return nearer_the_end and _term(term.cycle, completed).opens > today


def _courses(
    path: Content, account: str, completed: float, training: Training, assignments: Assignments
) -> Iterator[Content]:
    """Not one that has been reset since, which they may be partway through."""
    courses = assignments.paths.get(path, ())
    return (each for each in courses if (training.reset(account, each.id) or 0) <= completed)


@lru_cache(maxsize=20_000)
def _term(cycle: Cycle, completed: date) -> Term:
    expires = cycle.expiry(completed)
    return Term(expires, expires - timedelta(cycle.early), completed, cycle)
