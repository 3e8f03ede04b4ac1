"""The work of `events withdraw`: recording that someone's latest completion was a mistake."""

from dataclasses import dataclass
from datetime import date

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.deciding import content_named, deciding, operator, required_note
from sync.job.steps.inputs import catalog_of
from sync.job.steps.who import find_person
from sync.model import Decision, DecisionKind
from sync.runtime import Runtime


@dataclass(frozen=True)
class Withdrawn:
    """A new withdrawal of a completion."""

    decision: Decision
    earlier: date | None
    """The day of the person's latest completion of the same content that still counts, if any."""


def withdraw(
    config: Config, who: str, content_word: str, runtime: Runtime, *, note: str
) -> Withdrawn:
    """Withdraws a person's latest completion of some content, with any copy of it from that day.

    `who` is an HR id or an email, and `content_word` a SKU, name or id.
    """
    command = "events withdraw"
    today = runtime.now(config.timezone).date()
    note = required_note(note)
    catalog = catalog_of(config, runtime)
    content = content_named(catalog, content_word, command)
    with deciding(config, command, today) as state:
        state.enrolments.respell(catalog.content)
        person = find_person(state, who, command)
        by_day = state.completions.numbers_by_day(person, content)
        if not by_day:
            raise InputError(
                f"{command}: no completion of {content} counts for {person}. `roster-sync "
                "explain` lists their completions."
            )
        latest = max(by_day)
        decision = state.decisions.add(
            Decision(
                kind=DecisionKind.WITHDRAW,
                author=operator(),
                day=today,
                note=note,
                known_as=(person,),
                content=content,
                completed=latest,
            )
        )
        state.completions.withdraw(by_day.pop(latest), decision.number)
    return Withdrawn(decision=decision, earlier=max(by_day, default=None))
