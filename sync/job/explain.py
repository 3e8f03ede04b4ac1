"""`explain`: all that is known about one person. It changes nothing."""

from dataclasses import replace

from sync.applying.reconcile import reconcile
from sync.applying.session import Session
from sync.config import Config
from sync.job.steps.inputs import load_snapshot, read_inputs
from sync.job.steps.live_reads import read_accounts, read_live
from sync.job.steps.make_plan import make_plan
from sync.job.steps.missed_runs import recover_missed_runs
from sync.job.steps.open_session import open_session
from sync.model import (
    Account,
    Catalog,
    Explanation,
    LiveReads,
    Person,
    Plan,
    Profile,
    Roster,
    Standing,
)
from sync.planning.people import Scope
from sync.planning.snapshot import Snapshot
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import State


def explain(config: Config, who: str, runtime: Runtime, roster: Files) -> list[Explanation]:
    """One for each person with this id or email."""
    inputs = read_inputs(config, runtime, roster)
    with open_session(config, inputs.catalog, runtime, dry_run=True) as session:
        recover_missed_runs(config, session.state, session.platform)
        reconcile(session)
        snapshot = load_snapshot(session.state, inputs, Scope())
        people = [*snapshot.people.named([who]), *snapshot.people.named_without_id([who])]
        people = (
            people
            or _outsiders(who, inputs.roster, session.state)
            or snapshot.people.require(who, "explain")
        )
        snapshot = replace(snapshot, people=replace(snapshot.people, scope=Scope(only=(who,))))
        live = read_live(session, snapshot, "all", dry_run=True)
        plan = make_plan(snapshot, live)
        return [
            _explanation(person, snapshot, live, plan, session, inputs.catalog) for person in people
        ]


def _outsiders(who: str, roster: Roster, state: State) -> list[Person]:
    """People of whom the sync takes no notice: left out by `include`, or under a former id."""
    left_out = [
        Person(id, Profile(email=address), Standing.INACTIVE, "left out by roster.include")
        for id, address in roster.excluded.items()
        if who == id or who.lower() == address
    ]
    past = state.runs.changes_to(who, "")[-1:]
    why = "not on the roster, and the state maps no account to this id now"
    return left_out or [
        Person(who, each.change.after.profile, Standing.INACTIVE, why) for each in past
    ]


def _explanation(
    person: Person,
    snapshot: Snapshot,
    live: LiveReads,
    plan: Plan,
    session: Session,
    catalog: Catalog,
) -> Explanation:
    link = snapshot.stored.links.get(person.id)
    change = next((each for each in plan.changes if each.person == person.id), None)
    account = change.before if change else None
    if link and not change:
        id = link.account.id
        # Someone who is held or ignored has not been read yet.
        answers = live.by_id
        if id not in answers:
            answers = read_accounts(session, [id])
        account = answer if isinstance(answer := answers[id], Account) else None
    completions = session.state.completions.of(link.account.id) if link else []
    names = {key: str(each) for each in catalog.content for key in (each.key, each.id)}
    return Explanation(
        person=person,
        ignored=person.id in snapshot.people.ignored,
        account=account,
        link=link,
        rules=snapshot.rules.assignments.checked([row.facts for row in person.jobs]),
        change=change,
        holds=tuple(
            hold
            for hold in plan.holds
            if (hold.person, hold.rows) == (person.id, person.row_numbers)
        ),
        warnings=plan.warnings,
        concerns=tuple(each for each in plan.concerns if each.person == person.id),
        completions=tuple((names.get(sku, sku), at) for sku, at in completions),
        past=tuple(session.state.runs.changes_to(person.id, account.id if account else "")),
        roster=plan.origin.roster,
        rewrites=session.state.rewrites.of(account.id) if account else {},
        locations={**session.state.runs.names(), **plan.locations},
    )
