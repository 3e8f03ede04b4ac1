"""The work of `events import --dry-run`: finding out what some completions would change."""

from collections.abc import Iterable
from dataclasses import dataclass

from sync.model import Content, Person, Progress, Standing, Tie, Who
from sync.outcomes.learners import learner_of
from sync.planning.snapshot import Snapshot
from sync.training.allowances import exempt_content
from sync.training.assessment import Assessment, assess
from sync.training.renewal import due_for_renewal

ContentByPerson = dict[Who, tuple[Content, ...]]


@dataclass(frozen=True, kw_only=True)
class Preview:
    """The people for whom an import would change something, with the content concerned."""

    trained: ContentByPerson
    """Those who would have nothing left to take, with the content that would become complete."""
    partly_trained: ContentByPerson
    """Those for whom some content would become complete, and who would still have more to take."""
    reset: ContentByPerson
    """Those whose progress would become due for a reset, as their completions have run out."""
    without_account: tuple[Who, ...]
    """The people on the roster whose completions would wait until they have an account."""


def preview_of(before: Snapshot, after: Snapshot, ties: Iterable[Tie]) -> Preview:
    """Compares where everyone stands before and after an import, under today's roster and rules.

    `ties` has the matches between the imported completions and people who have no account.
    """
    trained = {}
    partly_trained = {}
    reset = {}
    content_of = after.rules.assignments.content_of
    ends_the_wait = after.evidence.allows_resets and not before.evidence.allows_resets
    for person in after.people.selected:
        now = _assessment(person, after)
        if now is None:
            continue
        gained = _complete(now) - _complete(_assessment(person, before))
        content = tuple(sorted(content_of(id) for id in gained))
        if gained and now.progress is Progress.COMPLETE:
            trained[person.who] = content
        elif gained:
            partly_trained[person.who] = content
        to_reset = _to_reset(person, after)
        if not ends_the_wait:
            to_reset -= _to_reset(person, before)
        if to_reset:
            reset[person.who] = tuple(sorted(to_reset))
    return Preview(
        trained=trained,
        partly_trained=partly_trained,
        reset=reset,
        without_account=tuple(
            Who(id=tie.person, name=f"{tie.first_name} {tie.last_name}".strip()) for tie in ties
        ),
    )


def _assessment(person: Person, snapshot: Snapshot) -> Assessment | None:
    """Returns a person's training status, or `None` if reports don't count them."""
    is_held = person.id in snapshot.stored.held_ids
    learner = learner_of(person, snapshot.people, snapshot.baselines, held=is_held)
    assessment = assess(learner, snapshot.training, snapshot.today)
    return assessment if isinstance(assessment, Assessment) else None


def _complete(assessment: Assessment | None) -> set[str]:
    """Returns the ids of the required content that is complete."""
    stages = assessment.stages if assessment else ()
    return {item.content for item, stage in stages if stage.progress is Progress.COMPLETE}


def _to_reset(person: Person, snapshot: Snapshot) -> set[Content]:
    """Returns the content in which a run would reset a person's progress, to renew it."""
    link = snapshot.people.links.get(person.id)
    if link is None or person.problems or person.standing is not Standing.ACTIVE:
        return set()
    exempt = exempt_content(snapshot.people.decisions.get(person.id, ()), snapshot.today)
    renewals = due_for_renewal(
        person, link, snapshot.training, snapshot.rules.assignments, snapshot.today, exempt
    )
    return {item.content for item in renewals.reenroll}
