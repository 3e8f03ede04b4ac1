"""What only a human can settle: whose account this is, and whether a step was taken."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.inputs import read_inputs, require_reads
from sync.job.session import open_session
from sync.model import Abilities, Account, Change, Foreign, Person, Reads, Standing, Verb
from sync.planning import Scope
from sync.runtime import Runtime
from sync.state import Reply, State, exclusive, open_state
from sync.targets import RefusedError, RequestError, Target, abilities_of
from sync.words import listed, quoted


@dataclass(frozen=True)
class Linked:
    person: Person
    account: Account
    taken_from: str | None
    """The id that the account was mapped to."""
    let_go: Account | None
    """The account that the person was mapped to."""


def link(config: Config, id: str, reference: str, move: bool, runtime: Runtime) -> Linked:
    """Changes only the state. The next run brings the account up to date."""
    require_reads(config, "link")
    with exclusive(config.state):
        inputs = read_inputs(config, runtime)
        with open_session(config, inputs.catalog, runtime) as session:
            census, _ = session.census(inputs, Scope())
            person, *others = census.require(id, "link")
            if others:
                raise InputError(f"link: several people have {quoted(id)}. Give the HR id.")
            account = _account(session.target, reference)
            owner = census.people.get(census.owners.get(account.id, ""))
            owner = None if owner is person else owner
            if owner and owner.rows and owner.standing is not Standing.INACTIVE and not move:
                raise InputError(
                    f"link: that account belongs to {owner}, who is still on the roster. If it "
                    f"and its training are really those of {person}, add --move."
                )
            former = census.memory.links.get(person.id)
            session.state.bind(session.platform)
            session.state.links.store(person.id, account, runtime.clock.now(), vouched=True)
    let_go = former.account if former and former.account.id != account.id else None
    return Linked(person, account, owner.id if owner else None, let_go)


def _account(target: Target, reference: str) -> Account:
    try:
        found = target.find(reference) if "@" in reference else None
        # Where accounts are listed, an id may look like an email, and trying it costs nothing.
        if found is None and ("@" not in reference or target.abilities.reads is Reads.LIST):
            found = target.read(reference)
    except RefusedError as error:
        raise InputError(f"link: {quoted(reference)}: {error} Check the id or email.") from None
    except RequestError as error:
        raise PlatformError(f"link: the account could not be read: {error} Try again.") from None
    if isinstance(found, Foreign):
        problem = found.problem(reference)
        raise InputError(f"link: {problem.message} {problem.fix}")
    if found is None:
        raise InputError(f"link: there is no account {quoted(reference)}. Check the id or email.")
    return found


def done(config: Config, id: str, runtime: Runtime) -> list[str]:
    """Takes a human's word for all that was waiting on one, and says what that was."""
    noted = []
    if config.state.exists():
        with exclusive(config.state), open_state(config.state, None) as state:
            notes = _noted(state, id, abilities_of(config.target), runtime.clock.now())
            noted = list(dict.fromkeys(notes))
    if not noted:
        raise InputError(
            f"done: nothing is waiting for id {quoted(id)}. "
            "Check the id, and that a run, not only a plan, has asked for the step."
        )
    return noted


def _noted(state: State, id: str, abilities: Abilities, now: float) -> Iterator[str]:
    with state.database.transaction():
        for entry in state.journal.unsettled():
            write = entry.write
            if entry.person == id and write.verb is Verb.REENROLL:
                state.journal.settle(entry, Reply.DONE)
                state.enrolments.confirm(write.verb, write.account.id, write.content, now)
                yield f"id {id} has been re-enrolled in {listed(write.content)}"
            elif (
                entry.person == id
                and write.verb is Verb.CREATE
                and abilities.reads is Reads.NOTHING
            ):
                state.journal.settle(entry, Reply.UNKNOWN)
                yield f"id {id} has no open account"
        for step in state.steps.take(id):
            _record_step(state, step, now)
            yield f"for id {id}, the step to {step.instructions()}"
        if email := state.links.doubts().get(id):
            state.links.dismiss_doubt(id)
            yield f"{email} is not the account of id {id}, who gets one of their own"


def _record_step(state: State, step: Change, now: float) -> None:
    """Only what the step asked for: the rest of the account may have moved on since."""
    link = state.links.of_account(step.after.id)
    account = (link.account if link else step.after).taking(step.fields, step.after)
    state.links.store(state.links.owner(account.id) or step.person, account, now)
    for verb, items in ((Verb.REMOVE, step.remove), (Verb.REENROLL, step.reenroll)):
        state.enrolments.confirm(verb, account.id, (item.content for item in items), now)
