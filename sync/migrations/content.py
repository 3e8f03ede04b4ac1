"""The `content` plan: enrolling, removing or re-enrolling many people at once."""

from collections import Counter
from collections.abc import Iterator, Sequence

from sync.model import (
    Account,
    Assigned,
    Cause,
    Change,
    Content,
    Findings,
    LiveReads,
    Person,
    Plan,
    Problem,
    Standing,
    Unanswered,
    Verb,
)
from sync.planning.finish_plan import finish_plan
from sync.planning.matching import unanswered_problem
from sync.planning.snapshot import Snapshot
from sync.text import counted
from sync.training.assignments import Conditions, unmet

NO_ACCOUNT = Problem(
    Cause.NO_ACCOUNT,
    "no open account is linked to them.",
    "Let a run open or link one, then make this plan again with --only.",
)


def chosen(snapshot: Snapshot, where: Conditions) -> list[Person]:
    """Those on the roster, leavers aside, with a job that meets the conditions."""
    return [
        person
        for person in (*snapshot.selected, *snapshot.selected_without_id)
        if person.standing is not Standing.INACTIVE
        and any(row.clues or not unmet(where, row.facts) for row in person.jobs)
    ]


def plan_content(
    verb: Verb,
    content: Sequence[Content],
    people: Sequence[Person],
    snapshot: Snapshot,
    live: LiveReads,
) -> Plan:
    changes, holds = [], []
    for person in people:
        link = snapshot.stored.links.get(person.id)
        account = live.by_id.get(link.account.id) if link else None
        if person.problem:
            holds.append(person.held(person.problem))
        elif isinstance(account, Unanswered):
            holds.append(person.held(unanswered_problem(account)))
        elif account and account.active:
            changes.append(_change(verb, content, person, account, snapshot))
        elif person.standing is Standing.ACTIVE:
            holds.append(person.held(NO_ACCOUNT))
    warnings = _warnings(verb, changes, snapshot)
    return finish_plan(snapshot, live, changes, holds, warnings, Findings())


def _change(
    verb: Verb, content: Sequence[Content], person: Person, account: Account, snapshot: Snapshot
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
        otherwise = (assigned | snapshot.stored.links[person.id].pinned) - set(content)
        items = snapshot.rules.assignments.with_courses(items, sparing=otherwise)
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


def _warnings(verb: Verb, changes: Sequence[Change], snapshot: Snapshot) -> Iterator[str]:
    if verb is Verb.REENROLL and changes:
        yield (
            f"Re-enrolling resets progress: {counted(len(changes), 'person', 'people')} will have "
            "to start again from the beginning. This can't be undone. Certificates stay."
        )
    returning: Counter[tuple[Content, str]] = Counter()
    for change in changes:
        removed = {item.content for item in change.remove}
        assigned = snapshot.people[change.person].assigned
        returning.update((item.content, item.why) for item in assigned if item.content in removed)
    for (content, rule), count in sorted(returning.items()):
        yield (
            f"The next run puts {content} back for {counted(count, 'person', 'people')}, because "
            f"of {rule}. Change that rule first."
        )
