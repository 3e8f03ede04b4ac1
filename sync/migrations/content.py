"""The `content` plan: enrolling, removing or re-enrolling many people at once."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sync.model import (
    Account,
    Assigned,
    Change,
    Conditions,
    Content,
    Draft,
    Findings,
    LiveReads,
    Person,
    Standing,
    Unanswered,
    Verb,
    WarningProblem,
)
from sync.model.problems.holds.accounts import AccountNotRead, NoOpenAccount
from sync.model.problems.warnings import ContentWillReturn, ProgressWillBeReset
from sync.planning.finish_plan import finish_plan
from sync.planning.people import People
from sync.planning.snapshot import Snapshot
from sync.training.assignments import Assignments, unmet


def chosen(people: People, where: Conditions) -> list[Person]:
    """Returns the people to act on: those who have not left, and have a job that meets `where`.

    Only the people whom the command is limited to are considered. A roster row whose cells have
    slipped into the wrong columns counts as meeting the conditions, because it can't be tested.
    """
    return [
        person
        for person in (*people.selected, *people.selected_without_id)
        if person.standing is not Standing.INACTIVE
        and any(row.clues or not unmet(where, row.facts) for row in person.jobs)
    ]


def plan_content(
    verb: Verb,
    content: Sequence[Content],
    people: Sequence[Person],
    snapshot: Snapshot,
    live: LiveReads,
) -> Draft:
    """Returns the plan that enrols, removes or re-enrols (`verb`) the people in the `content`.

    `live` has the accounts just read from the platform. A person is reported instead of changed if
    their roster row has a problem, if their account could not be read, or if they are active and
    have no open account.
    """
    changes = []
    holds = []
    for person in people:
        link = snapshot.stored.links.get(person.id)
        account = live.by_id.get(link.account.id) if link else None
        if person.problems:
            holds.append(person.held(*person.problems))
        elif isinstance(account, Unanswered):
            holds.append(person.held(AccountNotRead(error=account.reason)))
        elif link and account and account.active:
            change = _change(
                verb,
                content,
                person,
                account,
                pinned=link.pinned,
                assignments=snapshot.rules.assignments,
            )
            changes.append(change)
        elif person.standing is Standing.ACTIVE:
            holds.append(person.held(NoOpenAccount()))
    warnings = _warnings(verb, changes, snapshot.people)
    return finish_plan(
        snapshot, live, changes=changes, holds=holds, warnings=warnings, findings=Findings()
    )


def _change(
    verb: Verb,
    content: Sequence[Content],
    person: Person,
    account: Account,
    *,
    pinned: frozenset[Content],
    assignments: Assignments,
) -> Change:
    """Returns the change that enrols, removes or re-enrols (`verb`) one person in the `content`.

    Removing or re-enrolling a learning path covers its courses too, apart from those that the
    person still needs. They need what the rules assign them, and the `pinned` content, which an
    administrator enrolled them in by an explicit command.
    """
    assigned = {item.content for item in person.assigned}
    requested = []
    for each in content:
        will_return = verb is Verb.REMOVE and each in assigned
        why = "the assignment rules would put it back" if will_return else "asked for"
        requested.append(Assigned(content=each, why=why, pinned=verb is Verb.ENROLL))
    if verb is Verb.ENROLL:
        items = tuple(requested)
    else:
        still_needed = (assigned | pinned) - set(content)
        items = assignments.with_courses(requested, sparing=still_needed)
    return Change(
        person=person.id,
        rows=person.row_numbers,
        before=account,
        after=account,
        why=f"content {verb}",
        enroll=items if verb is Verb.ENROLL else (),
        remove=items if verb is Verb.REMOVE else (),
        reenroll=items if verb is Verb.REENROLL else (),
    )


def _warnings(verb: Verb, changes: Sequence[Change], people: People) -> Iterator[WarningProblem]:
    """Yields warnings about a bulk re-enrolment or removal of courses.

    Re-enrolling wipes people's progress. A removed course that the config's rules still assign will
    be put back by the next run.
    """
    if verb is Verb.REENROLL and changes:
        yield ProgressWillBeReset(people=len(changes))
    returning: Counter[tuple[Content, str]] = Counter()
    for change in changes:
        removed = {item.content for item in change.remove}
        assigned = people.by_id[change.person].assigned
        returning.update((item.content, item.why) for item in assigned if item.content in removed)
    for (content, rule), count in sorted(returning.items()):
        yield ContentWillReturn(content=content, people=count, why=rule)
