"""The work of `done`: recording that a human has taken a manual step, or knows of a concern."""

from collections.abc import Iterator

from sync.config import Config
from sync.errors import InputError
from sync.model import Abilities, Cause, Held, ItemType, ManualStep, Reads, Verb
from sync.model.problems.holds.accounts import AccountMissing
from sync.open_items import life
from sync.runtime import Runtime
from sync.state import Reply, State, exclusive, open_state
from sync.text import counted, listed, quoted
from sync.wording import Phrase, commands, wording_of
from sync.wording.holds.accounts import instructions

MOST_LISTED = 10
"""How many acknowledged concerns are quoted back to the user. The rest are only counted."""


def done(config: Config, id: str, runtime: Runtime) -> list[Phrase]:
    """Settles everything that waits for a human under `id`, an HR id or a kind of concern.

    Returns a phrase for each thing that was settled, to be printed after "Noted: ". It is an error
    if nothing was waiting.
    """
    noted: list[Phrase] = []
    if id and config.state.exists():
        with (
            exclusive(config.state),
            open_state(config.state, None) as state,
            state.database.transaction(),
        ):
            noted += _settle_unknown_writes(state, id, config.target.abilities)
            noted += _settle_manual_steps(state, id, runtime.clock.now())
            noted += _dismiss_doubtful_account(state, id)
            noted += _forget_missing_account(state, id)
            # The holds end here, so that `status` need not wait for the next run.
            if noted and not state.steps.of(id):
                state.open_items.remove(life.holds_ended_by_done(state.open_items.all(), id))
            noted += _acknowledge_concerns(state, id)
    if not noted:
        raise InputError(
            f"done: nothing is waiting for id {quoted(id)}. "
            "Check the id, and that a run, not only a plan, has asked for the step."
        )
    return list(dict.fromkeys(noted))


def _settle_unknown_writes(state: State, id: str, abilities: Abilities) -> Iterator[Phrase]:
    """Settles a person's writes whose outcome can't be read back, and yields a note for each.

    A re-enrolment is taken to have been made. A create, on a platform that can't be read, is taken
    to have left no open account.
    """
    for entry in state.journal.unknown():
        write = entry.write
        if entry.person != id:
            continue
        if write.verb is Verb.REENROLL:
            state.journal.resolve(entry, Reply.DONE)
            state.enrolments.confirm_past_reset(write.account.id, write.content, entry.sent_at)
            yield f"id {id} has been re-enrolled in {listed(write.content)}."
        elif write.verb is Verb.CREATE and abilities.reads is Reads.NOTHING:
            state.journal.resolve(entry, Reply.UNKNOWN)
            yield f"id {id} has no open account."


def _dismiss_doubtful_account(state: State, id: str) -> Iterator[Phrase]:
    """Records that the account which might have been this person's is not, and yields a note."""
    if email := state.links.doubts().get(id):
        state.links.dismiss_doubt(id)
        yield f"{email} is not the account of id {id}, who gets one of their own."


def _forget_missing_account(state: State, id: str) -> Iterator[Phrase]:
    """Drops the link of a person who is held over a missing account, and yields a note."""
    item = state.open_items.all().get((ItemType.HOLD, Cause.ACCOUNT_MISSING, id))
    if item is None:
        return
    assert isinstance(item.problem, Held)
    reason = item.problem.reasons[0]
    if isinstance(reason, AccountMissing):
        account = reason.account  # For a rehire, this is the account of their former id.
    elif link := state.links.of(id):  # An earlier release stored the hold without its facts.
        account = link.account.id
    else:
        return
    state.links.forget([account])
    yield f"the account of id {id} was deleted, and they get a new one."


def _settle_manual_steps(state: State, id: str, now: float) -> Iterator[Phrase]:
    """Records a person's manual steps as taken, and yields a note for each.

    A step that has overtaken an earlier step stays open, and its note says so.
    """
    for step in state.steps.take(id):
        _record_step(state, step, now)
        yield f"for id {id}, the step to {instructions(step.change.as_manual_step())}."
    # This `done` may have been meant for what was asked before the person left.
    for step in state.steps.of(id):
        yield (
            f"what was asked for id {id} before they left. The step to "
            f"{instructions(step.change.as_manual_step())} is NOT covered: once it is taken, run ",
            commands.done(id),
            " again.",
        )


def _record_step(state: State, step: ManualStep, now: float) -> None:
    """Updates the state's copy of an account with what a manual step has changed.

    Only what the step asked for is stored, since the rest of the account may have changed since.
    """
    change = step.change
    link = state.links.of_account(change.after.id)
    last_seen = link.account if link else change.after
    account = last_seen.taking(change.fields, change.after)
    state.links.store(state.links.owner(account.id) or change.person, account, now)
    removed = [item.content for item in change.remove]
    state.enrolments.confirm(Verb.REMOVE, account.id, removed, now)
    reset = [item.content for item in change.reenroll]
    state.enrolments.confirm_past_reset(account.id, reset, step.asked_at)


def _acknowledge_concerns(state: State, id_or_kind: str) -> Iterator[Phrase]:
    """Acknowledges the concerns about one person or of one kind, and yields notes about them."""
    items = life.acknowledged(state.open_items.all(), id_or_kind)
    state.open_items.put(items)
    for item in items[:MOST_LISTED]:
        yield f"you know of this, until it changes: {wording_of(item.problem).message}"
    if len(items) > MOST_LISTED:
        yield f"and of {counted(len(items) - MOST_LISTED, 'more concern')}."
