"""Works out what a person is required to take, and since when.

A blank or unreadable cell never takes a requirement away.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from sync.model import Assigned, Content, Cycle, Dropped, Facts, Required, Row, Spell
from sync.text import quoted
from sync.training.assignments import Assignments, Rule

REMEMBERED_DAYS = 30
"""A requirement that is dropped, and comes back within this many days, keeps its old deadline."""


class Requirements(NamedTuple):
    """What the rules ask of one person."""

    assigned: tuple[Assigned, ...]
    """The content that the person's account should have, each with the rule that assigns it."""
    rules: tuple[str, ...]
    """The names of the rules that apply to the person."""
    required: tuple[Required, ...]
    """The same content as in `assigned`, in the form that the person's baseline stores."""
    dropped: tuple[Dropped, ...]
    """The requirements that the person has lost lately, whether tonight or before."""


def requirements(
    assignments: Assignments,
    *,
    today: date,
    doubted: Collection[str],
    active_jobs: tuple[Facts, ...],
    possible_jobs: tuple[Facts, ...],
    earlier_rules: tuple[str, ...],
    earlier: tuple[Required, ...],
    dropped: tuple[Dropped, ...],
    spells: tuple[Spell, ...],
) -> Requirements:
    """Returns the training that the rules require of one person, and the rules that apply.

    A rule applies if it matches one of `active_jobs`, which has the field values of each job that
    the person is working in.

    `earlier_rules` and `earlier` are the rules and requirements that they had at the last run. So
    that a blank cell takes nothing away, these are kept while the rule could still match one of
    `possible_jobs`, which has the values that are known for sure of each job that has not ended.
    They are also kept if the rule is named in `doubted`, because its last edit looks mistyped.

    `dropped` has the requirements that the person lost before the last run, and `spells` says when
    they have worked. Both bear only on the deadlines.
    """
    possible = [
        rule
        for rule in assignments.rules
        if rule.name in doubted or any(rule.may_match(job) for job in possible_jobs)
    ]
    carried_over = [rule for rule in possible if rule.name in earlier_rules]
    in_force = assignments.matching(active_jobs) + carried_over

    by_content: dict[Content, Assigned] = {}
    rule_names: list[str] = []
    cycles: defaultdict[Content, list[Cycle]] = defaultdict(list)
    for rule, content in _content_by_rule(assignments, in_force, possible, earlier):
        if rule.name not in rule_names:
            rule_names.append(rule.name)
        item = by_content.get(content) or Assigned(content, f"rule {quoted(rule.name)}")
        by_content[content] = replace(
            item,
            due_days=_least(item.due_days, rule.due_days),
            renew_days=_least(item.renew_days, rule.cycle.days if rule.cycle else None),
        )
        if rule.cycle and rule.cycle not in cycles[content]:
            cycles[content].append(rule.cycle)

    assigned = tuple(by_content.values())
    if assignments.groups:
        # Nobody can be in two groups, so the first rule decides.
        assigned = assigned[:1]
    remembered = [each for each in dropped if (today - each.day).days <= REMEMBERED_DAYS]
    remembered += [Dropped(required=each, day=today) for each in earlier]
    known = {each.required.content: each.required for each in remembered}
    required = []
    for item in assigned:
        before = known.get(item.content.id)
        since = min(before.since, today) if before else today
        required.append(
            Required(
                content=item.content.id,
                since=since,
                due_days=item.due_days,
                cycles=tuple(cycles[item.content]),
                first_since=before.first_since if before else None,
                postponed=_days_postponed(since, spells),
            )
        )
    ids = {item.content for item in required}
    return Requirements(
        assigned=assigned,
        rules=tuple(rule_names),
        required=tuple(required),
        dropped=tuple(each for each in remembered if each.required.content not in ids),
    )


def _days_postponed(since: date, spells: Sequence[Spell]) -> int:
    """Returns by how many days a person's start has been put off after the day `since`."""
    later = [spell for spell in spells if spell.first_day > since]
    return sum(min(spell.postponed, (spell.first_day - since).days) for spell in later)


def with_start_deadlines(
    required: tuple[Required, ...],
    earlier: tuple[Required, ...],
    jobs: Sequence[Row],
    rules: Sequence[tuple[Rule, date]],
) -> tuple[Required, ...]:
    """Returns the requirements, each with the deadline that follows from the person's start date.

    `rules` has each rule with `due_before_start`, and the day since which it has had that setting.
    Content that became required after the person had started, as on a transfer, gets no such
    deadline and goes by `due_in`. A requirement whose rule matches none of the `jobs` keeps its
    deadline from `earlier`, the last run's requirements.
    """
    first_required = min((item.since for item in required), default=None)

    def due_by(item: Required) -> date | None:
        rules_for_item = [(rule, since) for rule, since in rules if _assigns(rule, item.content)]
        if not rules_for_item:
            return None
        has_matching_job = False
        deadlines = []
        for rule, counts_starts_from in rules_for_item:
            for job in jobs:
                if not rule.matches(job.facts):
                    continue
                has_matching_job = True
                if not job.start or job.start < counts_starts_from:
                    continue
                if item.since == first_required or item.since <= job.start:
                    deadlines.append(job.start - timedelta(days=rule.days_before_start or 0))
        if not has_matching_job:
            # The requirement has outlasted a blank cell or a hold, so its deadline does too.
            return next((each.due_by for each in earlier if each.content == item.content), None)
        return min(deadlines, default=None)

    return tuple(replace(item, due_by=due_by(item)) for item in required)


def _assigns(rule: Rule, content_id: str) -> bool:
    return any(content.id == content_id for content in rule.content)


def _content_by_rule(
    assignments: Assignments,
    in_force: list[Rule],
    possible: list[Rule],
    earlier: tuple[Required, ...],
) -> Iterator[tuple[Rule, Content]]:
    """Yields a pair of a rule and a course or path for all that is assigned, in the rules' order.

    A rule in `in_force` applies to the person, and assigns all its content. A rule in `possible`
    can't be ruled out for them, and may be an earlier rule under a new name. So it assigns only
    content that the last run required, in `earlier`, and that no rule in force assigns.
    """
    given_ids = {content.id for rule in in_force for content in rule.content}
    ids_without_rule = {each.content for each in earlier} - given_ids
    for rule in assignments.rules:
        for content in rule.content:
            if rule in in_force or (rule in possible and content.id in ids_without_rule):
                yield rule, content


def _least(*days: int | None) -> int | None:
    """Returns the smallest of the numbers that are not `None`, or `None` if there is no number."""
    return min((each for each in days if each is not None), default=None)
