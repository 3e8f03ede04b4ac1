"""The whole diff, in order: match, compare, settle addresses, spare the doubtful, guard."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sync.model import (
    Action,
    Cause,
    Change,
    Hold,
    Observed,
    Origin,
    Person,
    Plan,
    Problem,
    Standing,
)
from sync.planning.addresses import hold_blocked, settle_addresses
from sync.planning.assembly import assemble
from sync.planning.census import Census
from sync.planning.diff import diff, is_up_to_date
from sync.planning.findings import findings_of
from sync.planning.leavers import HeldRows
from sync.planning.matching import Match, match_accounts
from sync.words import listed, quoted

Verdicts = dict[str, Change | Problem]


def make_plan(census: Census, observed: Observed, origin: Origin) -> Plan:
    return plan_for(match_accounts(census, observed), census, observed, origin)


def plan_for(
    matches: Mapping[str, Match | Problem],
    census: Census,
    observed: Observed,
    origin: Origin,
    more: Iterable[Change] = (),
) -> Plan:
    """The plan for people whose accounts have been found, with any `more` changes."""
    verdicts = _compare(census, matches)
    verdicts |= settle_addresses(_changes(verdicts), observed, [*census.on_roster, *census.strays])
    verdicts = hold_blocked(
        {person.id: verdicts[person.id] for person in census.selected if person.id in verdicts}
    )
    spared = dict(_spared(census, verdicts))
    return assemble(
        census,
        observed,
        origin,
        [*(change for id, change in _changes(verdicts).items() if id not in spared), *more],
        _holds(census, verdicts),
        [*sorted(spared.values()), *_warnings(census)],
        findings_of(census, observed, matches, verdicts),
    )


def _compare(census: Census, matches: Mapping[str, Match | Problem]) -> Verdicts:
    verdicts: Verdicts = {}
    for id, match in matches.items():
        person, link = census.people[id], census.memory.links.get(id)
        if isinstance(match, Match):
            if verdict := diff(person, match, census):
                verdicts[id] = verdict
        # A routine recheck that fails is no reason to call a human.
        elif (
            match.cause is not Cause.UNANSWERED
            or not link
            or not is_up_to_date(person, link, census)
        ):
            verdicts[id] = match
    return verdicts


def _changes(verdicts: Verdicts) -> dict[str, Change]:
    return {id: verdict for id, verdict in verdicts.items() if isinstance(verdict, Change)}


def _holds(census: Census, verdicts: Verdicts) -> Iterator[Hold]:
    for person in (*census.selected, *census.strays_shown):
        problem = person.problem or verdicts.get(person.id)
        if isinstance(problem, Problem):
            yield person.held(problem)
    for step in census.memory.steps:
        change = step.change
        in_scope = not census.scope.only or census.people.get(change.person) in census.selected
        # Any other step is worked out afresh, from the roster.
        if step.one_off and in_scope:
            yield replace(change, rows=()).held(change.as_manual_step())


def _spared(census: Census, verdicts: Verdicts) -> Iterator[tuple[str, str]]:
    """The leavers whom a held row might be about, each with the warning that says so."""
    held = HeldRows(
        person
        for person in (*census.on_roster, *census.strays)
        if person.problem or isinstance(verdicts.get(person.id), Problem)
    )
    for id, change in _changes(verdicts).items():
        leaver = census.people[id]
        if change.action is Action.DEACTIVATE and (row := held.claim(leaver, change.after)):
            yield id, f"{leaver} stays active: row {row.number} is held, and may be theirs."


def _warnings(census: Census) -> Iterator[str]:
    """What is not wrong for sure, but could leave someone untrained or let in."""
    links = census.memory.links
    in_grace = [
        person
        for person in census.selected
        if not person.rows
        and person.standing is Standing.DORMANT
        and links[person.id].account.active
    ]
    if in_grace:
        yield f"Absent, and active until absence_grace_days have passed: {_some(in_grace)}."
    active = [each for each in census.selected if each.standing is Standing.ACTIVE]
    untrained = [person for person in active if not person.assigned and not person.problem]
    if untrained and census.rules.assignments:
        yield f"No assignment rule matches {_some(untrained)}."
    if active and not census.scope.only and not census.scope.partial:
        used = census.rules.matching({row.facts for person in active for row in person.rows})
        for rule in census.rules.assignments:
            if rule not in used:
                yield f"The assignment rule {quoted(rule.name)} matches nobody."


def _some(people: list[Person]) -> str:
    return listed(sorted(people, key=lambda person: person.id), most=5)
