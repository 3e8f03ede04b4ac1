"""The work of `done`: recording that a human has taken a manual step, or knows of a concern."""

from collections.abc import Iterator
from datetime import date

from sync.config import Config
from sync.errors import InputError
from sync.job.acknowledge import record_acknowledgement
from sync.job.steps.deciding import deciding
from sync.model import Abilities, Cause, Held, Identity, ItemType, ManualStep, Reads, Verb
from sync.model.problems.holds.accounts import AccountMissing, MayHaveNewId
from sync.open_items import life
from sync.runtime import Runtime
from sync.state import Reply, State
from sync.text import counted, listed, quoted
from sync.wording import Phrase, commands, wording_of
from sync.wording.holds.accounts import instructions

MOST_LISTED = 10
"""How many acknowledged concerns are quoted back to the user. The rest are only counted."""


def done(config: Config, id: str, runtime: Runtime) -> list[Phrase]:
    """Records that a human has dealt with everything that was waiting for them under `id`.

    `id` is a person's HR id, or the name of a kind of reported problem. What was waiting may be a
    change to make by hand on the platform, a question about an account, or a problem to
    acknowledge. Returns a phrase for each, to be printed after "Noted: ". It is an error if nothing
    was waiting.
    """
    noted: list[Phrase] = []
    if id and config.state.exists():
        today = runtime.now(config.timezone).date()
        with deciding(config, "done", today) as state:
            noted += _settle_unknown_writes(state, id, config.target.abilities)
            noted += _settle_manual_steps(state, id, runtime.clock.now())
            noted += _dismiss_doubtful_account(state, id)
            noted += _tell_apart_from_leavers(state, id)
            noted += _forget_missing_account(state, id)
            # The holds end here, so that `status` need not wait for the next run.
            if noted and not state.steps.of(id):
                state.open_items.remove(life.holds_ended_by_done(state.open_items.all(), id))
            noted += _acknowledge_concerns(state, id, today)
    if not noted:
        raise InputError(
            f"done: nothing is waiting for id {quoted(id)}. Check the id, and that a run, not "
            "only a plan, has asked for the step. To set a hold aside for a while, use "
            "`roster-sync acknowledge`."
        )
    return list(dict.fromkeys(noted))


def _settle_unknown_writes(state: State, id: str, abilities: Abilities) -> Iterator[Phrase]:
    """Closes the requests for the HR id `id` whose outcome the platform has no way to show.

    A human has dealt with them, so a re-enrolment is taken to have been made. A request to create
    an account, on a platform that can't be read, is taken to have left no open account. Yields a
    note for the user about each request.
    """
    for entry in state.journal.unknown():
        write = entry.write
        if entry.person != id:
            continue
        if write.verb is Verb.REENROLL:
            state.journal.resolve(entry, Reply.DONE)
            requested = state.journal.was_on_request(entry)
            state.enrolments.confirm_past_reset(
                write.account.id, write.content, entry.sent_at, requested=requested
            )
            yield f"id {id} has been re-enrolled in {listed(write.content)}."
        elif write.verb is Verb.CREATE and abilities.reads is Reads.NOTHING:
            state.journal.resolve(entry, Reply.UNKNOWN)
            yield f"id {id} has no open account."


def _dismiss_doubtful_account(state: State, id: str) -> Iterator[Phrase]:
    """Records that an existing account which resembled the person `id` is not theirs.

    The person can then be given a new account. Yields a note for the user, or nothing if no account
    was in question.
    """
    if email := state.doubts.all().get(id):
        state.doubts.dismiss(id)
        yield f"{email} is not the account of id {id}, who gets one of their own."


def _tell_apart_from_leavers(state: State, id: str) -> Iterator[Phrase]:
    """Records that the newcomer with the HR id `id` is not the leaver whom a run took them for.

    The newcomer can then be given an account, and the leaver's can be closed. Yields a note for the
    user, or nothing if no run has raised that doubt.
    """
    item = state.open_items.all().get((ItemType.HOLD, Cause.DOUBTFUL_MATCH, id))
    # A `link` since that run has answered the question already.
    if item is None or state.links.of(id):
        return
    assert isinstance(item.problem, Held)
    reason = item.problem.reasons[0]
    if isinstance(reason, MayHaveNewId):
        for former in reason.former:
            state.doubts.tell_apart(id, former.account.id)
            yield f"id {id} is not {former.who}, and gets an account of their own."


def _forget_missing_account(state: State, id: str) -> Iterator[Phrase]:
    """Makes the state forget a person's account, if a run reported it gone from the platform.

    The person, whose HR id is `id`, can then be given a new account. Yields a note for the user, or
    nothing if no such report is open.
    """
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
    """Records that a human has made the changes by hand that were asked for the HR id `id`.

    Yields a note for the user about each change. A deactivation that was asked for while an earlier
    request was still waiting stays open, since the human may not have meant it, and its note says
    so.
    """
    for step in state.steps.take(id):
        _record_step(state, step, now)
        yield (
            f"for id {id}, you have taken the step to {instructions(step.change.as_manual_step())}."
        )
    # This `done` may have been meant for what was asked before the person left.
    for step in state.steps.of(id):
        yield (
            f"you have taken the step that was asked for id {id} before they left. The step to "
            f"{instructions(step.change.as_manual_step())} is NOT covered: once it is taken, run ",
            commands.done(id),
            " again.",
        )


def _record_step(state: State, step: ManualStep, now: float) -> None:
    """Updates the state's copy of an account with a change (`step`) that a human made by hand.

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
    state.enrolments.confirm_past_reset(account.id, reset, step.asked_at, requested=step.one_off)


def _acknowledge_concerns(state: State, id_or_kind: str, today: date) -> Iterator[Phrase]:
    """Records an acknowledgement of the concerns about one HR id, or of one kind.

    Concerns that are acknowledged already are left as they are. Yields notes for the user.
    """
    items = [
        item
        for item in state.open_items.all(today).values()
        if item.type is ItemType.CONCERN and not item.acknowledged
        if id_or_kind in (item.person, item.kind)
    ]
    if not items:
        return
    person = None
    if items[0].person == id_or_kind:
        person = state.identities.of(id_or_kind) or Identity.named(items[0].problem.about)
    decision = record_acknowledgement(state, items, person, today)
    for item in items[:MOST_LISTED]:
        until = "" if item.problem.is_about_the_past else f", until {decision.until}"
        yield f"you know of this{until}: {wording_of(item.problem).message}"
    if len(items) > MOST_LISTED:
        yield f"you also know of {counted(len(items) - MOST_LISTED, 'more concern')}."
    yield (
        f"this is decision {decision.number}. ",
        commands.cancel(decision.number),
        " takes it back.",
    )
