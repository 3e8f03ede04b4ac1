"""`done`: a human says that a manual step was taken, or that an account is not someone's."""

from collections.abc import Iterator

from sync.config import Config
from sync.errors import InputError
from sync.model import Abilities, Change, Reads, Verb
from sync.runtime import Runtime
from sync.state import Reply, State, exclusive, open_state
from sync.text import listed, quoted


def done(config: Config, id: str, runtime: Runtime) -> list[str]:
    """Records all that was waiting on a human for this id as done, and returns what it was."""
    noted = []
    if config.state.exists():
        with exclusive(config.state), open_state(config.state, None) as state:
            notes = _noted(state, id, config.target.abilities, runtime.clock.now())
            noted = list(dict.fromkeys(notes))
    if not noted:
        raise InputError(
            f"done: nothing is waiting for id {quoted(id)}. "
            "Check the id, and that a run, not only a plan, has asked for the step."
        )
    return noted


def _noted(state: State, id: str, abilities: Abilities, now: float) -> Iterator[str]:
    with state.database.transaction():
        for entry in state.journal.unknown():
            write = entry.write
            if entry.person == id and write.verb is Verb.REENROLL:
                state.journal.resolve(entry, Reply.DONE)
                state.enrolments.confirm(write.verb, write.account.id, write.content, now)
                yield f"id {id} has been re-enrolled in {listed(write.content)}"
            elif (
                entry.person == id
                and write.verb is Verb.CREATE
                and abilities.reads is Reads.NOTHING
            ):
                state.journal.resolve(entry, Reply.UNKNOWN)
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
