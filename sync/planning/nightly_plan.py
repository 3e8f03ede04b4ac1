"""The nightly plan, step by step: match, diff, resolve email conflicts, finish, add concerns."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sync.model import Action, Cause, Change, Hold, LiveReads, Plan, Problem, Reads, Row
from sync.planning.diff import diff, is_up_to_date
from sync.planning.email_conflicts import hold_blocked, resolve_email_conflicts
from sync.planning.findings import findings_of
from sync.planning.finish_plan import finish_plan
from sync.planning.held_rows import HeldRows
from sync.planning.matching import Match, match_accounts
from sync.planning.snapshot import Snapshot
from sync.planning.warnings import warnings_of
from sync.planning.with_concerns import with_concerns
from sync.system.garbage_collector import collector_paused

Diffs = dict[str, Change | Problem]


def make_plan(snapshot: Snapshot, live: LiveReads) -> Plan:
    with collector_paused():
        return plan_for(match_accounts(snapshot, live), snapshot, live)


def plan_for(
    matches: Mapping[str, Match | Problem],
    snapshot: Snapshot,
    live: LiveReads,
    more: Iterable[Change] = (),
) -> Plan:
    """The plan for people whose accounts have been found, with any `more` changes."""
    diffs = _compare(snapshot, matches)
    # What the state alone says of who has an address is no reason to hold anyone.
    holders = LiveReads() if snapshot.rules.abilities.reads is Reads.NOTHING else live
    diffs |= resolve_email_conflicts(
        _changes(diffs), holders, [*snapshot.on_roster, *snapshot.without_id]
    )
    diffs = hold_blocked(
        {person.id: diffs[person.id] for person in snapshot.selected if person.id in diffs}
    )
    claims = _claims(snapshot, diffs)
    changes = [change for id, change in _changes(diffs).items() if id not in claims]
    findings = findings_of(snapshot, live, matches, diffs, claims)
    plan = finish_plan(
        snapshot,
        live,
        [*changes, *more],
        _holds(snapshot, diffs),
        warnings_of(snapshot, claims, findings, live),
        findings,
    )
    return with_concerns(plan, snapshot, claims) if plan.origin.command == "plan" else plan


def _compare(snapshot: Snapshot, matches: Mapping[str, Match | Problem]) -> Diffs:
    diffs: Diffs = {}
    for id, match in matches.items():
        person, link = snapshot.people[id], snapshot.stored.links.get(id)
        if isinstance(match, Match):
            if result := diff(person, match, snapshot):
                diffs[id] = result
        # A routine recheck that fails is no reason to call a human.
        elif (
            match.cause is not Cause.UNANSWERED
            or not link
            or not is_up_to_date(person, link, snapshot)
        ):
            diffs[id] = match
    return diffs


def _changes(diffs: Diffs) -> dict[str, Change]:
    return {id: result for id, result in diffs.items() if isinstance(result, Change)}


def _holds(snapshot: Snapshot, diffs: Diffs) -> Iterator[Hold]:
    for person in (*snapshot.selected, *snapshot.selected_without_id):
        problem = person.problem or diffs.get(person.id)
        if isinstance(problem, Problem):
            yield person.held(problem)
    for step in snapshot.stored.steps:
        change = step.change
        in_scope = (
            not snapshot.scope.only or snapshot.people.get(change.person) in snapshot.selected
        )
        # Any other step is worked out afresh, from the roster.
        if step.one_off and in_scope:
            yield replace(change, rows=()).held(change.as_manual_step())


def _claims(snapshot: Snapshot, diffs: Diffs) -> dict[str, Row]:
    """By id, the leavers and absentees whom a held row might be about."""
    links = snapshot.stored.links
    held = HeldRows(
        (
            person
            for person in (*snapshot.on_roster, *snapshot.without_id)
            if person.problem or isinstance(diffs.get(person.id), Problem)
        ),
        links,
    )
    going = {person.id: links[person.id].account for person in snapshot.in_grace}
    going |= {
        id: each.after for id, each in _changes(diffs).items() if each.action is Action.DEACTIVATE
    }
    claims = {id: held.claim(snapshot.people[id], account.profile) for id, account in going.items()}
    return {id: row for id, row in sorted(claims.items()) if row}
