"""The work of `exempt` and `extend`: letting someone off a course, or giving them longer for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from sync.config import Config
from sync.errors import InputError
from sync.job.steps.deciding import content_named, deciding, last_day_of, operator, required_note
from sync.job.steps.holders import decisions_by_id
from sync.job.steps.inputs import catalog_of
from sync.job.steps.stored_training import stored_training
from sync.job.steps.who import find_person
from sync.model import (
    NO_BASELINE,
    Cancellation,
    Content,
    Decision,
    DecisionKind,
    Identity,
    Progress,
    Required,
)
from sync.open_items import life
from sync.runtime import Runtime
from sync.state import State
from sync.text import listed
from sync.training.allowances import ALLOWANCES
from sync.training.assessment import Assessment, Learner, assess


@dataclass(frozen=True)
class Allowed:
    """A new exemption or extension, with any earlier one of its kind that it has replaced."""

    decision: Decision
    replaced: Sequence[Decision]


def allow(
    config: Config,
    kind: DecisionKind,
    who: str,
    content_word: str,
    runtime: Runtime,
    *,
    until: str | None,
    note: str,
) -> Allowed:
    """Records an exemption or an extension, as `kind` says, for one person and one course or path.

    `who` is an HR id or an email, and `content_word` a SKU, name or id. `until` is the last day as
    the user typed it. Without it, the decision lasts for a year.
    """
    today = runtime.now(config.timezone).date()
    last_day = _a_year_after(today) if until is None else last_day_of(until, today)
    note = required_note(note)
    catalog = catalog_of(config, runtime)
    content = content_named(catalog, content_word, kind)
    with deciding(config, kind, today) as state:
        state.enrolments.respell(catalog.content)
        person = find_person(state, who, kind)
        required = _requirement(state, person, content, kind)
        earlier = _allowances(state, person, content, today)
        if required and kind is DecisionKind.EXTEND:
            _require_a_later_deadline(state, person, required, earlier, last_day, today)
        decision = state.decisions.add(
            Decision(
                kind=kind,
                author=operator(),
                day=today,
                until=last_day,
                note=note,
                known_as=(person,),
                content=content,
            )
        )
        replaced = [each for each in earlier if each.kind is kind and each.is_in_force(today)]
        cancellation = Cancellation(day=today, author=operator(), replaced_by=decision.number)
        for each in replaced:
            state.decisions.update(replace(each, cancelled=cancellation))
        _end_lateness(state, person, content)
    return Allowed(decision=decision, replaced=replaced)


def _a_year_after(day: date) -> date:
    is_leap_day = (day.month, day.day) == (2, 29)
    return day.replace(year=day.year + 1, day=28 if is_leap_day else day.day)


def _requirement(state: State, person: Identity, content: Content, command: str) -> Required | None:
    """Returns a person's requirement to take some content, as the last run stored it.

    The result is `None` if no run has required anything of them yet, as before they start. It is an
    error if they have to take only other content.
    """
    requirements = state.baselines.people().get(person.id, NO_BASELINE).required
    for item in requirements:
        if item.content == content.id:
            return item
    if not requirements:
        return None
    known = state.enrolments.known_content()
    theirs = listed(known.get(item.content, item.content) for item in requirements)
    raise InputError(
        f"{command}: {person} does not have to take {content}. At the last run, they had to take "
        f"{theirs}."
    )


def _allowances(state: State, person: Identity, content: Content, today: date) -> list[Decision]:
    """Returns a person's exemptions and extensions for some content that are not cancelled."""
    standing = [
        each
        for each in state.decisions.all(today)
        if each.kind in ALLOWANCES and each.content == content and not each.cancelled
    ]
    return decisions_by_id(state, standing).get(person.id, [])


def _require_a_later_deadline(
    state: State,
    person: Identity,
    required: Required,
    earlier: Sequence[Decision],
    last_day: date,
    today: date,
) -> None:
    """Raises an error if an extension to `last_day` would give a person no more time.

    `earlier` has their allowances for the content. Extensions among them don't count, since a new
    one takes their place.
    """
    learner = Learner(
        required=(required,),
        working=True,
        account=person.account or None,
        allowances=tuple(each for each in earlier if each.kind is DecisionKind.EXEMPT),
    )
    assessment = assess(learner, stored_training(state, [required]), today)
    assert isinstance(assessment, Assessment)
    [(_, stage)] = assessment.stages
    if stage.allowance:
        reason = f"is exempt from it until {stage.allowance.until}"
    elif stage.progress is Progress.COMPLETE and not (stage.due and stage.due <= last_day):
        reason = f"completed it on {stage.completed}, and that still counts on {last_day}"
    elif stage.due and stage.due > last_day:
        reason = f"has until {stage.due} already"
    else:
        return
    raise InputError(f"extend: {person} {reason}, so this would give them no more time.")


def _end_lateness(state: State, person: Identity, content: Content) -> None:
    """Takes some content out of a person's stored lateness, so that `status` is right at once."""
    for item in state.open_items.all().values():
        if item.person == person.id:
            if problem := life.without_lateness(item.problem, {content.id}):
                state.open_items.put([replace(item, problem=problem)])
            else:
                state.open_items.remove([item])
