"""Looking into one person, and into past runs. Nothing here changes anything."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from sync.config import Config
from sync.errors import InputError
from sync.job.inputs import read_inputs
from sync.job.session import Session, open_session
from sync.model import (
    Account,
    Catalog,
    Explanation,
    Observed,
    PastChange,
    Person,
    Plan,
    Profile,
    Roster,
    Run,
    Standing,
)
from sync.planning import Census, Scope, make_plan
from sync.runtime import Runtime
from sync.state import State, open_state
from sync.words import quoted


def explain(config: Config, who: str, runtime: Runtime, roster: Path | None) -> list[Explanation]:
    """One for each person with this id or email."""
    inputs = read_inputs(config, runtime, roster)
    with open_session(config, inputs.catalog, runtime, scratch=True) as session:
        census, origin = session.census(inputs, Scope())
        people = [*census.named([who]), *census.strays_named([who])]
        people = (
            people
            or _outsiders(who, inputs.roster, session.state)
            or census.require(who, "explain")
        )
        census = replace(census, scope=Scope(only=(who,)))
        observed = session.observe(census, "all")
        plan = make_plan(census, observed, origin)
        return [
            _explanation(person, census, observed, plan, session, inputs.catalog)
            for person in people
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
    census: Census,
    observed: Observed,
    plan: Plan,
    session: Session,
    catalog: Catalog,
) -> Explanation:
    link = census.memory.links.get(person.id)
    change = next((each for each in plan.changes if each.person == person.id), None)
    account = change.before if change else None
    if link and not change:
        id = link.account.id
        # Someone who is held or ignored has not been read yet.
        answers = observed.by_id
        if id not in answers:
            answers = session.read_accounts([id])
        account = answer if isinstance(answer := answers[id], Account) else None
    completions = session.state.completions.of(link.account.id) if link else []
    names = {each.key: str(each) for each in catalog.content}
    return Explanation(
        person=person,
        ignored=person.id in census.ignored,
        account=account,
        link=link,
        rules=census.rules.checked([row.facts for row in census.jobs_of(person)]),
        change=change,
        holds=tuple(
            hold
            for hold in plan.holds
            if (hold.person, hold.rows) == (person.id, person.row_numbers)
        ),
        warnings=plan.warnings,
        completions=tuple((names.get(sku, sku), at) for sku, at in completions),
        past=tuple(session.state.runs.changes_to(person.id, account.id if account else "")),
        roster=plan.origin.roster,
        locations={**session.state.runs.names(), **plan.locations},
    )


def latest_runs(config: Config, most: int) -> list[Run]:
    with open_state(config.state, None, scratch=True) as state:
        return state.runs.latest(most)


def one_run(config: Config, word: str) -> tuple[Run, list[PastChange], Mapping[str, str]]:
    """The run, its changes, and the names of the locations in them."""
    with open_state(config.state, None, scratch=True) as state:
        run = find_run(state, word)
        return run, state.runs.changes_of(run.number), state.runs.names()


def find_run(state: State, word: str) -> Run:
    """By its number, or `last`."""
    latest = state.runs.latest(1)
    if not latest:
        raise InputError(f"{state.database.path}: there have been no runs. Check `state`.")
    is_number = word.isascii() and word.isdigit() and len(word) < 10
    run = latest[0] if word == "last" else state.runs.get(int(word)) if is_number else None
    if run is None:
        raise InputError(
            f"There is no run {quoted(word)}. Give a number up to {latest[0].number}, or `last`."
        )
    return run
