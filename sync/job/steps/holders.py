"""Finding whose each decision is from the state alone, and keeping that up to date."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from sync.model import Decision, DecisionKind, Identity
from sync.open_items import life
from sync.same_person import is_same_identity
from sync.state import State
from sync.training.holders import Candidate, holder_of


def decisions_by_id(state: State, decisions: Iterable[Decision]) -> dict[str, list[Decision]]:
    """Returns these decisions by the HR id that the person whom each is about has now."""
    found = defaultdict(list)
    for decision in decisions:
        if holder := _holder(state, decision):
            found[holder.id].append(decision)
    return dict(found)


def follow_people(state: State, today: date) -> None:
    """Adds to each decision any new id, name, email or account that a run has given its person."""
    with state.database.transaction():
        for decision in state.decisions.all(today):
            is_over = decision.kind is DecisionKind.ACKNOWLEDGE and not decision.is_in_force(today)
            if not is_over and (holder := _holder(state, decision)):
                pass_on(state, decision, holder)


def pass_on(state: State, decision: Decision, person: Identity) -> None:
    """Records that the person whom a decision is about now has the identity `person`."""
    before = decision.person
    assert before
    if person == before:
        return
    earlier = [identity for identity in decision.known_as if identity != person]
    state.decisions.update(replace(decision, known_as=(*earlier, person)))
    if decision.kind is DecisionKind.ACKNOWLEDGE and person.id != before.id:
        items = state.open_items.all().values()
        covered = [item for item in items if decision.number in item.acknowledged]
        state.open_items.put(life.under_new_id(item, person.who) for item in covered)


def disown(state: State, id: str, account: str, today: date) -> None:
    """Updates the decisions after a human has said that an account is not this HR id's.

    A decision about the person with that id stays theirs, and forgets the account, so that it can't
    pass to the account's next owner. A decision that reached them only through the account goes
    back to the person whom it was first about.
    """
    for decision in state.decisions.all(today):
        known_as = []
        for identity in decision.known_as:
            without_account = replace(identity, account="")
            if (identity.id, identity.account) != (id, account):
                known_as.append(identity)
            elif not known_as or any(is_same_identity(without_account, it) for it in known_as):
                known_as.append(without_account)
        if tuple(known_as) != decision.known_as:
            state.decisions.update(replace(decision, known_as=tuple(known_as)))


def _holder(state: State, decision: Decision) -> Identity | None:
    """Returns the current identity of the person whom a decision is about, if the state has one."""
    if decision.person is None:
        return None
    candidates = [
        Candidate(identity=identity, has_left=state.identities.has_left(identity.id))
        for identity in state.identities.sharing_anything_with(decision.person)
    ]
    return holder_of(decision, candidates)
