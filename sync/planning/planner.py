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
    Plan,
    Problem,
    Reads,
    Row,
)
from sync.planning.addresses import hold_blocked, settle_addresses
from sync.planning.assembly import assemble
from sync.planning.census import Census
from sync.planning.diff import diff, is_up_to_date
from sync.planning.findings import findings_of
from sync.planning.leavers import HeldRows
from sync.planning.matching import Match, match_accounts
from sync.planning.warnings import warnings_of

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
    # What the state alone says of who has an address is no reason to hold anyone.
    holders = Observed() if census.rules.abilities.reads is Reads.NOTHING else observed
    verdicts |= settle_addresses(_changes(verdicts), holders, [*census.on_roster, *census.strays])
    verdicts = hold_blocked(
        {person.id: verdicts[person.id] for person in census.selected if person.id in verdicts}
    )
    claims = _claims(census, verdicts)
    changes = [change for id, change in _changes(verdicts).items() if id not in claims]
    findings = findings_of(census, observed, matches, verdicts, claims)
    return assemble(
        census,
        observed,
        origin,
        [*changes, *more],
        _holds(census, verdicts),
        warnings_of(census, claims, findings, observed),
        findings,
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


def _claims(census: Census, verdicts: Verdicts) -> dict[str, Row]:
    """By id, the leavers and absentees whom a held row might be about."""
    links = census.memory.links
    held = HeldRows(
        (
            person
            for person in (*census.on_roster, *census.strays)
            if person.problem or isinstance(verdicts.get(person.id), Problem)
        ),
        links,
    )
    going = {person.id: links[person.id].account for person in census.in_grace}
    going |= {
        id: each.after
        for id, each in _changes(verdicts).items()
        if each.action is Action.DEACTIVATE
    }
    claims = {id: held.claim(census.people[id], account.profile) for id, account in going.items()}
    return {id: row for id, row in sorted(claims.items()) if row}
