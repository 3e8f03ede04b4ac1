"""The work of `acknowledge`: recording that the administrator knows of some holds or concerns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.deciding import deciding, last_day_of, note_of, operator
from sync.job.steps.who import find_person, people_called
from sync.model import (
    DAYS_ACKNOWLEDGED,
    Cause,
    ConcernKind,
    Decision,
    DecisionKind,
    Identity,
    ItemType,
    OpenItem,
)
from sync.open_items import life
from sync.runtime import Runtime
from sync.same_person import may_have_same_name
from sync.state import State
from sync.text import fold, is_a_slip_of, listed, quoted

KINDS = (*ConcernKind, *Cause)
"""The names of all the kinds of concern and of hold."""


@dataclass(frozen=True)
class Acknowledged:
    """A new acknowledgement, with the holds and concerns that it covers."""

    decision: Decision
    items: Sequence[OpenItem]


def acknowledge(
    config: Config, who_or_kind: str, runtime: Runtime, *, until: str | None, note: str
) -> Acknowledged:
    """Acknowledges all the open holds and concerns about one person, or all those of one kind.

    `who_or_kind` is an HR id, an email, or the name of a kind of hold or concern. `until` is the
    last day as the user typed it. It is an error if no such hold or concern is open.
    """
    today = runtime.now(config.timezone).date()
    last_day = None if until is None else last_day_of(until, today)
    with deciding(config, "acknowledge", today) as state:
        standing = [
            item
            for item in state.open_items.all(today).values()
            if item.type is not ItemType.FAILURE and not life.has_ended(item, today)
        ]
        person = None
        if who_or_kind in KINDS:
            items = [item for item in standing if item.kind == who_or_kind]
        else:
            _refuse_a_mistyped_kind(state, who_or_kind)
            person = find_person(state, who_or_kind, "acknowledge")
            items = [item for item in standing if _is_about(item, person)]
        if not items:
            subject = f"about {person}" if person else f"of the kind {who_or_kind}"
            kinds = sorted({item.kind for item in standing})
            others = (
                f"The kinds that are open are {listed(kinds)}."
                if kinds
                else "No other hold or concern is open either."
            )
            raise InputError(
                f"acknowledge: the last run left no hold or concern {subject}. {others}"
            )
        decision = record_acknowledgement(state, items, person, today, until=last_day, note=note)
    return Acknowledged(decision=decision, items=items)


def record_acknowledgement(
    state: State,
    items: Sequence[OpenItem],
    person: Identity | None,
    today: date,
    *,
    until: date | None = None,
    note: str = "",
) -> Decision:
    """Stores a decision that covers these open items, and returns it.

    `person` is whom they are all about, or `None` if they were chosen by their kind.
    """
    decision = state.decisions.add(
        Decision(
            kind=DecisionKind.ACKNOWLEDGE,
            author=operator(),
            day=today,
            until=until or today + timedelta(DAYS_ACKNOWLEDGED),
            note=note_of(note),
            known_as=(person,) if person else (),
            problems=tuple(dict.fromkeys(item.kind for item in items)),
        )
    )
    state.open_items.put(
        replace(item, acknowledged=(*item.acknowledged, decision.number)) for item in items
    )
    return decision


def _is_about(item: OpenItem, person: Identity) -> bool:
    """Whether an open item is about this person, and not about another holder of their HR id."""
    if item.person != person.id:
        return False
    return item.kind == Cause.SHARED_ID or may_have_same_name(item.problem.about, person.who)


def _refuse_a_mistyped_kind(state: State, word: str) -> None:
    """Raises an error if a word matches no person, and looks like a mistyped kind of problem."""
    for kind in sorted(KINDS, key=lambda kind: fold(kind) != fold(word)):
        if is_a_slip_of(word, kind) and not people_called(state, word):
            raise InputError(
                f"acknowledge: {quoted(word)} is not a kind of hold or concern. Did you mean "
                f"{quoted(kind)}?"
            )
