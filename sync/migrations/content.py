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
    """Those on the roster, leavers aside, with a job that meets the conditions."""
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
    changes, holds = [], []
    for person in people:
        link = snapshot.stored.links.get(person.id)
        account = live.by_id.get(link.account.id) if link else None
        if person.problems:
            holds.append(person.held(*person.problems))
        elif isinstance(account, Unanswered):
            holds.append(person.held(AccountNotRead(error=account.reason)))
        elif link and account and account.active:
            changes.append(
                _change(verb, content, person, account, link.pinned, snapshot.rules.assignments)
            )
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
    pinned: frozenset[Content],
    assignments: Assignments,
) -> Change:
    assigned = {item.content for item in person.assigned}
    items = tuple(
        Assigned(
            each,
            "the nightly rules put it back"
            if verb is Verb.REMOVE and each in assigned
            else "asked for",
            pinned=verb is Verb.ENROLL,
        )
        for each in content
    )
    if verb is not Verb.ENROLL:
        otherwise = (assigned | pinned) - set(content)
        items = assignments.with_courses(items, sparing=otherwise)
    return Change(
        person.id,
        person.row_numbers,
        account,
        account,
        why=f"content {verb}",
        enroll=items if verb is Verb.ENROLL else (),
        remove=items if verb is Verb.REMOVE else (),
        reenroll=items if verb is Verb.REENROLL else (),
    )


def _warnings(verb: Verb, changes: Sequence[Change], people: People) -> Iterator[WarningProblem]:
    if verb is Verb.REENROLL and changes:
        yield ProgressWillBeReset(people=len(changes))
    returning: Counter[tuple[Content, str]] = Counter()
    for change in changes:
        removed = {item.content for item in change.remove}
        assigned = people.by_id[change.person].assigned
        returning.update((item.content, item.why) for item in assigned if item.content in removed)
    for (content, rule), count in sorted(returning.items()):
        yield ContentWillReturn(content=content, people=count, why=rule)
