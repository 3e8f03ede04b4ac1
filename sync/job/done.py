"""`done`: a human says that a step was taken, or that they know of a concern."""

from collections.abc import Iterator
from dataclasses import replace

from sync.config import Config
from sync.errors import InputError
from sync.model import Abilities, Cause, ItemType, ManualStep, Reads, Verb
from sync.runtime import Runtime
from sync.state import Reply, State, exclusive, open_state
from sync.text import command, counted, listed, quoted


def done(config: Config, id: str, runtime: Runtime) -> list[str]:
    """Settles all that waits on a human for this id or kind of concern, and says what that was."""
    noted: list[str] = []
    if id and config.state.exists():
        with (
            exclusive(config.state),
            open_state(config.state, None) as state,
            state.database.transaction(),
        ):
            noted += _unknown_writes(state, id, config.target.abilities)
            noted += _steps(state, id, runtime.clock.now())
            if email := state.links.doubts().get(id):
                state.links.dismiss_doubt(id)
                noted.append(f"{email} is not the account of id {id}, who gets one of their own")
            noted += _missing_accounts(state, id)
            if noted and not state.steps.of(id):
                _end_holds(state, id)
            noted += _concerns(state, id)
    if not noted:
        raise InputError(
            f"done: nothing is waiting for id {quoted(id)}. "
            "Check the id, and that a run, not only a plan, has asked for the step."
        )
    return list(dict.fromkeys(noted))


def _unknown_writes(state: State, id: str, abilities: Abilities) -> Iterator[str]:
    for entry in state.journal.unknown():
        write = entry.write
        if entry.person == id and write.verb is Verb.REENROLL:
            state.journal.resolve(entry, Reply.DONE)
            state.enrolments.confirm_past_reset(write.account.id, write.content, entry.sent_at)
            yield f"id {id} has been re-enrolled in {listed(write.content)}"
        elif entry.person == id and write.verb is Verb.CREATE and abilities.reads is Reads.NOTHING:
            state.journal.resolve(entry, Reply.UNKNOWN)
            yield f"id {id} has no open account"


def _missing_accounts(state: State, id: str) -> Iterator[str]:
    if hold := state.open_items.all().get((ItemType.HOLD, Cause.ACCOUNT_MISSING, id)):
        # For a rehire, it is the account of their former id.
        accounts = (each.account.id for each in state.links.all().values())
        state.links.forget([each for each in accounts if f"account {each}," in hold.message])
        yield f"the account of id {id} was deleted, and they get a new one"


def _steps(state: State, id: str, now: float) -> Iterator[str]:
    for step in state.steps.take(id):
        _record_step(state, step, now)
        yield f"for id {id}, the step to {step.change.instructions()}"
    # This `done` may have been meant for what was asked before they left.
    for step in state.steps.of(id):
        yield (
            f"what was asked for id {id} before they left. The step to "
            f"{step.change.instructions()} is NOT covered: once it is taken, run "
            f"`{command('done', id)}` again"
        )


def _record_step(state: State, step: ManualStep, now: float) -> None:
    """Only what the step asked for: the rest of the account may have moved on since."""
    change = step.change
    link = state.links.of_account(change.after.id)
    account = (link.account if link else change.after).taking(change.fields, change.after)
    state.links.store(state.links.owner(account.id) or change.person, account, now)
    state.enrolments.confirm(Verb.REMOVE, account.id, (it.content for it in change.remove), now)
    reset = (item.content for item in change.reenroll)
    state.enrolments.confirm_past_reset(account.id, reset, step.asked_at)


def _end_holds(state: State, id: str) -> None:
    """So that `status` need not wait for the next run."""
    causes = (Cause.MANUAL_STEP, Cause.UNKNOWN_OUTCOME, Cause.DOUBTFUL_MATCH, Cause.ACCOUNT_MISSING)
    items = state.open_items.all().values()
    state.open_items.put((), [it for it in items if it.person == id and it.kind in causes])


def _concerns(state: State, id: str) -> Iterator[str]:
    items = [
        replace(item, acknowledged=True)
        for item in state.open_items.all().values()
        if item.type is ItemType.CONCERN
        and not item.acknowledged
        and id in (item.person, item.kind)
    ]
    state.open_items.put(items)
    for item in items[:10]:
        yield f"you know of this, until it changes: {item.message.removesuffix('.')}"
    if len(items) > 10:
        yield f"and of {counted(len(items) - 10, 'more concern')}"
