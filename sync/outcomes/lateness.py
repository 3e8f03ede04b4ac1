"""Finding who is late with their training, and who stops being late without a reason."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sync.model import (
    NO_BASELINE,
    Change,
    Content,
    ContentKind,
    OpenItem,
    Person,
    Progress,
    Required,
    Spell,
    Standing,
    Training,
)
from sync.model.problems.concerns import lateness
from sync.model.problems.concerns.concern import SEVERAL
from sync.model.problems.concerns.lateness import LATE_KINDS, Late, LateContent
from sync.outcomes.learners import learner_of
from sync.planning.baselines import Baselines
from sync.planning.people import People
from sync.planning.since_last_run import LastRun
from sync.planning.spells import MOST_DAYS_UNTRAINED, days_worked
from sync.training.assessment import Assessment, Learner, assess
from sync.training.assignments import Assignments
from sync.training.progress import Stage, lacking_since, renewal_deadline

PEOPLE_PER_TRANSFER = 500
"""A large organisation ordinarily has up to one transfer a night for this many people."""


@dataclass(frozen=True, kw_only=True)
class _Lateness:
    """The fact that a person is late with one course or learning path, and in which way."""

    concern: type[Late]
    """The class of concern that reports this way of being late."""
    content: str
    """The id of the course or learning path."""
    day: date


def late_people(
    people: People,
    baselines: Baselines,
    training: Training,
    *,
    held: Collection[str],
    changes: Iterable[Change],
    hears_of_completions: bool,
) -> Iterator[Late]:
    """Yields a concern for each person at work who is overdue, not renewed, or long untrained.

    `baselines` works out what each person has to take, and `training` has the completions. `held`
    has the HR ids of those who are left unchanged for a human to look at, and who keep their
    earlier requirements meanwhile. `changes` are those of tonight's plan. Unless the site
    `hears_of_completions`, only a rule's own deadline can make anyone late.
    """
    assignments, today = baselines.rules.assignments, baselines.today
    if not (assignments.has_deadlines or hears_of_completions):
        return
    change_of = {change.person: change for change in changes}
    for person in people.selected:
        if not _is_expected_to_train(person, people):
            continue
        learner = learner_of(person, people, baselines, held=person.id in held)
        spells = person.baseline.spells if hears_of_completions else ()
        by_concern = defaultdict(list)
        for late in _lateness(learner, spells, change_of.get(person.id), training, today):
            content = assignments.content_of(late.content)
            by_concern[late.concern].append(LateContent(content=content, day=late.day))
        for concern, late_content in by_concern.items():
            yield concern(who=person.who, late=tuple(late_content))


def _is_expected_to_train(person: Person, people: People) -> bool:
    """Whether a person is taken to be at work, so that their late training should be reported.

    Someone on leave or yet to start is not. Someone who is missing from the roster is, for as long
    as their account stays open in the grace period.
    """
    if person.rows:
        return person.baseline.working
    return person.standing is Standing.DORMANT and people.open_account(person) is not None


def _lateness(
    learner: Learner,
    spells: Sequence[Spell],
    change: Change | None,
    training: Training,
    today: date,
) -> Iterator[_Lateness]:
    """Yields each of a person's requirements with which they are late today.

    `spells` says when they have worked, and `change` is what tonight's plan does to their account.
    """
    if change and change.before:  # The account that tonight's plan has found may not be linked yet.
        learner = replace(learner, account=change.before.id, account_in_doubt=False)
    assessment = assess(learner, training, today)
    if not isinstance(assessment, Assessment) or assessment.progress is Progress.COMPLETE:
        return
    for required, stage in assessment.stages:
        if stage.progress is Progress.COMPLETE or stage.allowance:
            continue
        if _starts_again(required, stage, change):
            continue
        account, id = assessment.account, required.content
        if stage.progress is Progress.EXPIRED:
            assert account
            assert stage.due
            if renewal_deadline(required, account, training, today) < today:
                yield _Lateness(concern=lateness.NotRenewed, content=id, day=stage.due)
                continue
        elif stage.due and stage.due < today:
            yield _Lateness(concern=lateness.Overdue, content=id, day=stage.due)
            continue
        since = lacking_since(required, stage, account, training, today)
        if days_worked(spells, since, today) > MOST_DAYS_UNTRAINED:
            yield _Lateness(concern=lateness.Untrained, content=id, day=since)


def _starts_again(required: Required, stage: Stage, change: Change | None) -> bool:
    """Whether tonight's change resets a course or opens its renewal, which makes nobody late."""
    if change is None:
        return False
    if stage.progress is not Progress.EXPIRED:
        return any(item.content.id == required.content for item in change.reenroll)
    renewing = required.with_refreshers
    return any(item.content.id in renewing for item in (*change.reenroll, *change.enroll))


def no_longer_late(
    people: People,
    last_run: LastRun,
    assignments: Assignments,
    today: date,
    *,
    open_items: Iterable[OpenItem],
    late_tonight: Iterable[Late],
    changes: Iterable[Change],
    left_a_job: Collection[str],
) -> list[lateness.NoLongerLate]:
    """Returns a concern for each person who has stopped being late for no good reason.

    `open_items` has the concerns that earlier runs stored. Someone who was late then, and who is
    still here, is judged once more by the last run's requirements and today's completions. If that
    makes them late and `late_tonight` does not, then a rule or a cell has freed them. The HR
    ids in `left_a_job` are passed over, since one of their jobs has reached its known end date.
    """
    ended: defaultdict[str, set[object]] = defaultdict(set)
    for item in open_items:
        if item.kind in LATE_KINDS:
            ended[item.person].update(item.problem.stake or ())
    for concern in late_tonight:
        ended[concern.who.id].difference_update(concern.stake)
    if not any(ended.values()):
        return []

    in_scope = {person.id for person in people.selected} | people.ignored
    # A renewal that opens only tonight gives a new deadline, but is no reason to stop being late.
    change_of = {change.person: replace(change, enroll=(), reenroll=()) for change in changes}
    freed = {}
    for id, content_ids in ended.items():
        if not (content_ids and id in in_scope and id in last_run.people):
            continue
        person, before = people.by_id[id], last_run.people[id]
        if person.standing is Standing.INACTIVE or id in left_a_job:
            continue
        account = people.open_account(person)
        as_before = Learner(
            required=before.required,
            working=True,
            account=account.id if account else None,
            allowances=people.decisions.get(id, ()),
        )
        training = last_run.training_as_counted_then
        still_late = _lateness(as_before, before.spells, change_of.get(id), training, today)
        if ids := [late.content for late in still_late if late.content in content_ids]:
            freed[id] = tuple(_content(each, person, people, assignments) for each in ids)
    with_several = _are_several(len(freed), people)
    return [
        lateness.NoLongerLate(who=people.by_id[id].who, content=content, with_several=with_several)
        for id, content in freed.items()
    ]


def dropped_requirements(
    people: People,
    last_run: LastRun,
    baselines: Baselines,
    *,
    held: Collection[str],
    left_a_job: Collection[str],
    freed: Iterable[lateness.NoLongerLate],
) -> Iterator[lateness.RequirementDropped]:
    """Yields a concern for each course that people who are still here no longer have to take.

    It takes several people, unless the rules have just been edited. The HR ids in `held` are left
    unchanged for a human to look at, and so lose nothing. Those in `left_a_job` have a job that has
    reached its known end date. There is no concern if those in `freed` name all the people anyway.
    """
    if last_run.baseline is None:
        return  # Without it, what people had to take is only a guess from their enrolments.
    assignments = baselines.rules.assignments
    losing: defaultdict[str, list[Person]] = defaultdict(list)
    for person in people.selected:
        if not person.baseline.no_longer_required or person.standing is Standing.INACTIVE:
            continue
        if person.id in left_a_job:
            continue
        baseline = baselines.while_held(person) if person.id in held else person.baseline
        kept = {item.content for item in baseline.required}
        kept = kept.union(*(group for group in assignments.equivalent_ids if kept & set(group)))
        for item in last_run.people.get(person.id, NO_BASELINE).required:
            if item.content not in kept:
                losing[item.content].append(person)
    named = {(concern.who.id, content.id) for concern in freed for content in concern.content}
    for id, group in losing.items():
        are_all_named = all((person.id, id) in named for person in group)
        if not are_all_named and (baselines.edited_rules or _are_several(len(group), people)):
            yield lateness.RequirementDropped(
                content=_content(id, group[0], people, assignments),
                rules=tuple(rule.name for rule in last_run.baseline.rules if id in rule.content),
                people=tuple(person.who for person in group),
            )


def _are_several(count: int, people: People) -> bool:
    """Whether this many people on one night are more than real transfers would account for."""
    return count >= SEVERAL and count * PEOPLE_PER_TRANSFER > len(people.on_roster)


def _content(id: str, person: Person, people: People, assignments: Assignments) -> Content:
    """Returns the course with this id, from the rules or else from a person's enrolments.

    If neither has it any longer, its id has to serve as its name.
    """
    link = people.links.get(person.id)
    known = [*assignments.content, *(link.enrolled if link else ())]
    unknown = Content(id=id, kind=ContentKind.COURSE, sku="", name=id)
    return next((content for content in known if content.id == id), unknown)
