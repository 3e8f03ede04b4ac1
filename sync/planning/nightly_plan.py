"""The nightly plan, step by step: match, diff, resolve email conflicts, and finish."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sync.model import (
    Action,
    Change,
    Draft,
    Held,
    HoldReason,
    LiveReads,
    ManualStep,
    Reads,
    RowPlace,
)
from sync.model.problems.guards import OlderExport
from sync.model.problems.holds.accounts import AccountNotRead, MayHaveNewId
from sync.planning.diff import Differ, Diffs
from sync.planning.email_conflicts import hold_blocked, resolve_email_conflicts
from sync.planning.findings import findings_of, names_to_keep
from sync.planning.finish_plan import finish_plan
from sync.planning.held_rows import HeldRows
from sync.planning.matching import Match, match_accounts
from sync.planning.new_ids import doubts_about_newcomers
from sync.planning.next_baselines import changed_baselines, overall_baseline
from sync.planning.older_export import file_updates
from sync.planning.people import People
from sync.planning.snapshot import Snapshot
from sync.planning.unlinked import without_unlinked_accounts
from sync.planning.warnings import warnings_about_accounts, warnings_about_rules
from sync.training.ties import tie_to_roster


def draft_nightly_plan(snapshot: Snapshot, live: LiveReads) -> Draft:
    """Returns the plan that brings the platform's accounts in step with the roster.

    The plan has the changes to make, the people who are held (left unchanged for a human to look
    at), and what the state should store for the next run. It is a draft in that its problems have
    not been put into words yet. `live` has the accounts as just read from the platform.
    """
    people, rules, baselines = snapshot.people, snapshot.rules, snapshot.baselines
    now, turnover = snapshot.origin.made_at, snapshot.turnover
    matches = match_accounts(people, live, rules.abilities, rules.policy)
    draft = draft_for(matches, snapshot, live)

    held = draft.held_ids | draft.kept_open.keys()
    # A human who overrides this guard has seen who is closed, and needs no telling later.
    closed_unseen = set() if draft.trips("max_deactivations") else draft.closed_for_absence
    closed_unseen.difference_update(turnover.ended_on_time)
    ties, _ = tie_to_roster(snapshot.stored.untied, people.on_roster, now.timestamp())
    findings = replace(
        draft.findings,
        people=changed_baselines(people, baselines, turnover, held, closed_unseen),
        ties=ties,
        names=tuple(names_to_keep(people, draft)),
    )
    if people.scope.is_everyone:
        older = [problem.roster for problem in draft.guards if isinstance(problem, OlderExport)]
        findings = replace(
            findings,
            baseline=overall_baseline(people, baselines, turnover, snapshot.similar_values, now),
            files=file_updates(snapshot.stored.files, older),
        )
    return replace(draft, findings=findings)


def draft_for(
    matches: Mapping[str, Match | HoldReason],
    snapshot: Snapshot,
    live: LiveReads,
    more_changes: Iterable[Change] = (),
) -> Draft:
    """Returns a plan for people whose accounts have already been looked for.

    `matches` has, by HR id, the account that was found for each person, or the reason to leave them
    unchanged. `more_changes` are added to the changes that the roster calls for. The plan is a
    draft in that its problems have not been put into words yet.
    """
    people, rules, steps = snapshot.people, snapshot.rules, snapshot.stored.steps
    matches = without_unlinked_accounts(matches, people)
    diffs = _compare(people, matches, snapshot.differ)
    # Where nothing can be read, the state's word on who has an email is no reason for a hold.
    holders = LiveReads() if rules.abilities.reads is Reads.NOTHING else live
    diffs |= resolve_email_conflicts(_changes(diffs), holders, people.with_rows)
    doubts = _doubts_about_newcomers(matches, snapshot, live)
    for id, doubt in doubts.items():
        if not isinstance(diffs.get(id), HoldReason):
            diffs[id] = doubt
    diffs = {person.id: diffs[person.id] for person in people.selected if person.id in diffs}
    diffs = hold_blocked(diffs)
    kept_open = _kept_open(people, diffs) | _kept_open_for_newcomers(people, doubts)
    changes = [change for id, change in _changes(diffs).items() if id not in kept_open]
    findings = findings_of(
        people,
        live,
        matches=matches,
        diffs=diffs,
        kept_open=kept_open,
        steps=steps,
        abilities=rules.abilities,
        now=snapshot.origin.made_at,
    )
    draft = finish_plan(
        snapshot,
        live,
        changes=[*changes, *more_changes],
        holds=[*_holds(people, diffs), *_one_off_steps(people, steps)],
        warnings=[
            *warnings_about_accounts(people, live, kept_open, findings.gone),
            *warnings_about_rules(people, rules),
        ],
        findings=findings,
    )
    return replace(draft, kept_open=kept_open)


def _compare(people: People, matches: Mapping[str, Match | HoldReason], differ: Differ) -> Diffs:
    diffs: Diffs = {}
    for id, match in matches.items():
        person, link = people.by_id[id], people.links.get(id)
        if isinstance(match, Match):
            if result := differ.diff(person, match):
                diffs[id] = result
        elif isinstance(match, AccountNotRead) and link and differ.is_up_to_date(person, link):
            continue  # A routine recheck that fails is no reason to call a human.
        else:
            diffs[id] = match
    return diffs


def _doubts_about_newcomers(
    matches: Mapping[str, Match | HoldReason], snapshot: Snapshot, live: LiveReads
) -> dict[str, MayHaveNewId]:
    """Returns, by HR id, why each person without an account may be the owner of a leaver's."""
    # Where no account can be read, `link` could not settle the doubt.
    if snapshot.rules.abilities.reads is Reads.NOTHING:
        return {}
    different_people = snapshot.stored.different_people
    return doubts_about_newcomers(snapshot.people, matches, live, different_people, snapshot.today)


def _kept_open_for_newcomers(
    people: People, doubts: Mapping[str, MayHaveNewId]
) -> dict[str, RowPlace]:
    """Returns, by HR id, the leavers who may be a newcomer in `doubts`, with that person's row."""
    if not doubts:
        return {}
    selected = {person.id for person in people.selected}
    return {
        former.who.id: people.by_id[id].rows[0].place
        for id, doubt in sorted(doubts.items())
        for former in doubt.former
        if former.who.id in selected
    }


def _changes(diffs: Diffs) -> dict[str, Change]:
    return {id: result for id, result in diffs.items() if isinstance(result, Change)}


def _holds(people: People, diffs: Diffs) -> Iterator[Held]:
    for person in (*people.selected, *people.selected_without_id):
        result = diffs.get(person.id)
        if person.problems:
            yield person.held(*person.problems)
        elif isinstance(result, HoldReason):
            yield person.held(result)


def _one_off_steps(people: People, steps: Iterable[ManualStep]) -> Iterator[Held]:
    """Yields an entry for the plan's holds for each waiting manual step of a one-off command.

    A manual step is a change that a human has to make on the platform, and the holds are the plan's
    list of what waits for a human. Steps from a command such as `undo` are known only to the state,
    so they are carried over here. Those that the roster calls for are worked out afresh each night.
    """
    for step in steps:
        change = step.change
        in_scope = not people.scope.only or people.by_id.get(change.person) in people.selected
        if step.one_off and in_scope:
            yield replace(change, rows=()).held(change.as_manual_step())


def _kept_open(people: People, diffs: Diffs) -> dict[str, RowPlace]:
    """Returns the people whose accounts must stay open because an unresolved row may be theirs.

    They are leavers or are missing from the roster. The row is one that can't be acted on until a
    human looks at it, such as a row without an HR id. The result maps each such person's HR id to
    the file and number of that row.
    """
    held = [
        person
        for person in people.with_rows
        if person.problems or isinstance(diffs.get(person.id), HoldReason)
    ]
    held_rows = HeldRows(held, linked=people.links)
    leaving = {person.id: people.links[person.id].account for person in people.in_grace}
    for id, change in _changes(diffs).items():
        if change.action is Action.DEACTIVATE:
            leaving[id] = change.after
    kept_open = {}
    for id in sorted(leaving):
        if row := held_rows.claim(people.by_id[id], leaving[id].profile):
            kept_open[id] = row.place
    return kept_open
