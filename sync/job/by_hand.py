"""What only a human can settle: whose account this is, and whether a step was taken."""

from __future__ import annotations

from dataclasses import dataclass

from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.inputs import read_inputs
from sync.job.session import open_session
from sync.model import Account, Foreign, Person, Standing, Verb, Write
from sync.planning import Scope
from sync.runtime import Runtime
from sync.state import Reply, exclusive, open_state
from sync.targets import RefusedError, RequestError, Target
from sync.words import quoted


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
        found = target.find(reference) if "@" in reference else target.read(reference)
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


def done(config: Config, id: str) -> list[Write]:
    """Takes a human's word that this person's unsettled re-enrolments have happened."""
    nothing = InputError(f"done: nothing is waiting for id {quoted(id)}. Check the id in the plan.")
    if not config.state.exists():
        raise nothing
    with exclusive(config.state), open_state(config.state, None) as state:
        entries = [
            entry
            for entry in state.journal.unsettled()
            if entry.person == id and entry.write.verb is Verb.REENROLL
        ]
        for entry in entries:
            state.journal.settle(entry, Reply.DONE)
    if not entries:
        raise nothing
    return [entry.write for entry in entries]
