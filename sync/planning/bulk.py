"""Enrolling, removing or re-enrolling many people at once, on request."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from sync.model import (
    Account,
    Assigned,
    Cause,
    Change,
    Content,
    Findings,
    Observed,
    Origin,
    Person,
    Plan,
    Problem,
    Standing,
    Unanswered,
    Verb,
)
from sync.planning.assembly import assemble
from sync.planning.census import Census
from sync.planning.matching import unanswered
from sync.planning.rules import Conditions, unmet
from sync.words import counted

NO_ACCOUNT = Problem(
    Cause.NO_ACCOUNT,
    "no open account is linked to them.",
    "Let a run open or link one, then make this plan again with --only.",
)


def chosen(census: Census, where: Conditions) -> list[Person]:
    """Those on the roster, leavers aside, with a job that meets the conditions."""
    return [
        person
        for person in (*census.selected, *census.strays_shown)
        if person.standing is not Standing.INACTIVE
        and any(row.clues or not unmet(where, row.facts) for row in census.jobs_of(person))
    ]


def plan_content(
    verb: Verb,
    content: Sequence[Content],
    people: Sequence[Person],
    census: Census,
    observed: Observed,
    origin: Origin,
) -> Plan:
    changes, holds = [], []
    for person in people:
        link = census.memory.links.get(person.id)
        account = observed.by_id.get(link.account.id) if link else None
        if person.problem:
            holds.append(person.held(person.problem))
        elif isinstance(account, Unanswered):
            holds.append(person.held(unanswered(account)))
        elif account and account.active:
            changes.append(_change(verb, content, person, account, census))
        elif person.standing is Standing.ACTIVE:
            holds.append(person.held(NO_ACCOUNT))
    warnings = _warnings(verb, changes, census)
    return assemble(census, observed, origin, changes, holds, warnings, Findings())


def _change(
    verb: Verb, content: Sequence[Content], person: Person, account: Account, census: Census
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
        otherwise = (assigned | census.memory.links[person.id].pinned) - set(content)
        items = census.rules.with_courses(items, sparing=otherwise)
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


def _warnings(verb: Verb, changes: Sequence[Change], census: Census) -> Iterator[str]:
    if verb is Verb.REENROLL and changes:
        yield (
            f"Re-enrolling resets progress: {counted(len(changes), 'person', 'people')} will have "
            "to start again from the beginning. This can't be undone. Certificates stay."
        )
    returning: Counter[tuple[Content, str]] = Counter()
    for change in changes:
        removed = {item.content for item in change.remove}
        assigned = census.people[change.person].assigned
        returning.update((item.content, item.why) for item in assigned if item.content in removed)
    for (content, rule), count in sorted(returning.items()):
        yield (
            f"The next run puts {content} back for {counted(count, 'person', 'people')}, because "
            f"of {rule}. Change that rule first."
        )
