"""The work of `explain`: gathering all that is known about one person. It changes nothing."""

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
    Change,
    Decision,
    Explanation,
    Identity,
    Link,
    LiveReads,
    Person,
    Plan,
    Profile,
    Roster,
    Standing,
    Stored,
)
from sync.planning.people import People, Scope
from sync.roster import Files
from sync.runtime import Runtime
from sync.state import State
from sync.training.assignments import Assignments
from sync.training.holders import is_about


def explain(config: Config, who: str, runtime: Runtime, roster: Files) -> list[Explanation]:
    """Returns all that is known about each person who has the HR id or email `who`.

    That includes their account, the training rules that match them, what a run would change, and
    their history. `roster` has files to read instead of the config's.
    """
    inputs = read_inputs(config, runtime, roster)
    with open_session(config, inputs.catalog, runtime, dry_run=True) as session:
        recover_missed_runs(config, session.state, session.platform)
        reconcile(session)
        snapshot = load_snapshot(session.state, inputs, Scope())
        found = _find_people(who, snapshot.people, inputs.roster, session.state)

        # The scope is narrowed only now, since `load_snapshot` refuses one that names an outsider.
        people = replace(snapshot.people, scope=Scope(only=(who,)))
        snapshot = replace(snapshot, people=people)
        live = read_live(session, snapshot, "all", dry_run=True)
        plan = make_plan(snapshot, live)
        return [
            _explanation(
                person,
                link=people.links.get(person.id),
                ignored=person.id in people.ignored,
                decisions=_decisions_about(people.identity(person), snapshot.stored),
                assignments=inputs.rules.assignments,
                catalog=inputs.catalog,
                plan=plan,
                live=live,
                session=session,
            )
            for person in found
        ]


def _find_people(who: str, people: People, roster: Roster, state: State) -> list[Person]:
    """Returns everyone who has the HR id or email `who`, or raises an error if nobody has."""
    found = [*people.named([who]), *people.named_without_id([who])]
    return found or _outsiders(who, roster, state) or people.require(who, "explain")


def _outsiders(who: str, roster: Roster, state: State) -> list[Person]:
    """Returns the people with the HR id or email `who` whom the sync does not manage.

    Either the config's `roster.include` filters their rows out, or only the history of past runs
    has their id.
    """
    left_out = [
        Person(
            id=id,
            profile=Profile(email=address),
            standing=Standing.INACTIVE,
            why="left out by roster.include",
        )
        for id, address in roster.excluded.items()
        if who == id or who.lower() == address
    ]
    if left_out:
        return left_out
    past = state.runs.changes_to(who, account="")
    if not past:
        return []
    former = Person(
        id=who,
        profile=past[-1].change.after.profile,
        standing=Standing.INACTIVE,
        why="not on the roster, and no account is linked to this id now",
    )
    return [former]


def _decisions_about(person: Identity, stored: Stored) -> tuple[Decision, ...]:
    """Returns the decisions about a person, with any others that cover a problem of theirs."""
    items = [item for item in stored.open_items.values() if item.person == person.id]
    covering = {number for item in items for number in item.acknowledged}
    return tuple(
        decision
        for decision in stored.decisions
        if is_about(decision, person) or (decision.person is None and decision.number in covering)
    )


def _explanation(
    person: Person,
    *,
    link: Link | None,
    ignored: bool,
    decisions: tuple[Decision, ...],
    assignments: Assignments,
    catalog: Catalog,
    plan: Plan,
    live: LiveReads,
    session: Session,
) -> Explanation:
    """Gathers what the plan, the rules, the platform and the state say about one person.

    `link` is the state's record of the person's account. `ignored` says that the config tells the
    sync to leave the person alone. `live` has the accounts that were read for the plan.
    """
    state = session.state
    change = next((change for change in plan.changes if change.person == person.id), None)
    account = _current_account(link, change, live, session)
    completions = state.completions.of(link.account.id) if link else []
    content_names = catalog.content_names
    # People without an HR id can be told apart only by their rows.
    holds = [
        hold for hold in plan.holds if hold.person == person.id and hold.rows == person.row_numbers
    ]
    return Explanation(
        person=person,
        ignored=ignored,
        account=account,
        link=link,
        rules=assignments.checked([job.facts for job in person.jobs]),
        change=change,
        holds=tuple(holds),
        warnings=plan.warnings,
        concerns=tuple(concern for concern in plan.concerns if concern.person == person.id),
        completions=tuple((content_names.get(key, key), at) for key, at in completions),
        past=tuple(state.runs.changes_to(person.id, account.id if account else "")),
        decisions=decisions,
        today=plan.origin.today,
        roster=plan.origin.roster,
        rewrites=state.rewrites.of(account.id) if account else {},
        locations={**state.runs.names(), **plan.locations},
    )


def _current_account(
    link: Link | None, change: Change | None, live: LiveReads, session: Session
) -> Account | None:
    """Returns a person's account as the platform has it, or `None` if there is none to be read.

    It is taken from the person's planned `change` if they have one. Otherwise it is the account
    that the state records for them (`link`), from the reads in `live` or from a new read.
    """
    if change:
        return change.before
    if link is None:
        return None
    id = link.account.id
    # The account of someone who is held or ignored was not read for the plan.
    answers = live.by_id if id in live.by_id else read_accounts(session, [id])
    answer = answers[id]
    return answer if isinstance(answer, Account) else None
