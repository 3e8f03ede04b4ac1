"""What a person is required to take, and since when. Only a readable cell takes any away."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from sync.model import Assigned, Content, Cycle, Facts, Required, Row
from sync.text import quoted
from sync.training.assignments import Assignments, Rule


class Requirements(NamedTuple):
    assigned: tuple[Assigned, ...]
    rules: tuple[str, ...]
    required: tuple[Required, ...]


def requirements(
    assignments: Assignments,
    *,
    today: date,
    doubted: Collection[str],
    active_jobs: tuple[Facts, ...],
    possible_jobs: tuple[Facts, ...],
    earlier_rules: tuple[str, ...],
    earlier: tuple[Required, ...],
) -> Requirements:
    """What the active jobs match, and whatever was required before and may still be.

    `possible_jobs` has what is known of each job that has not ended. A rule in `doubted` may
    match any job.
    """
    found: dict[Content, Assigned] = {}
    names: dict[str, None] = {}
    cycles = defaultdict[Content, list[Cycle]](list)
    matched = assignments.matching(active_jobs)
    possible = [
        rule
        for rule in assignments.rules
        if rule.name in doubted or any(map(rule.may_match, possible_jobs))
    ]
    standing = matched + [rule for rule in possible if rule.name in earlier_rules]
    for rule, content in _applying(assignments, standing, possible, earlier):
        item = found.get(content) or Assigned(content, f"rule {quoted(rule.name)}")
        names[rule.name] = None
        found[content] = replace(
            item,
            due_days=_least(item.due_days, rule.due_days),
            renew_days=_least(item.renew_days, rule.cycle.days if rule.cycle else None),
        )
        cycles[content] += [rule.cycle] if rule.cycle and rule.cycle not in cycles[content] else []
    # Nobody can be in two groups, so there the first rule decides.
    assigned = tuple(found.values())[: 1 if assignments.groups else None]
    since = {each.content: min(each.since, today) for each in earlier}
    required = tuple(
        Required(
            content=item.content.id,
            since=since.get(item.content.id, today),
            due_days=item.due_days,
            cycles=tuple(cycles[item.content]),
        )
        for item in assigned
    )
    return Requirements(assigned, tuple(names), required)


def with_start_deadlines(
    required: tuple[Required, ...],
    earlier: tuple[Required, ...],
    jobs: Sequence[Row],
    rules: Sequence[tuple[Rule, date]],
) -> tuple[Required, ...]:
    """`rules` are those with `due_before_start`, each with the day from which it has had that.

    What came to be required after someone had started, as on a transfer, goes by `due_in`.
    """
    arrived = min((item.since for item in required), default=None)

    def due_by(item: Required) -> date | None:
        asking = [it for it in rules if any(each.id == item.content for each in it[0].content)]
        matches = [(*it, job.start) for it in asking for job in jobs if it[0].matches(job.facts)]
        if asking and not matches:  # A blank or a hold takes no deadline away either.
            return next((each.due_by for each in earlier if each.content == item.content), None)
        return min(
            (
                start - timedelta(rule.days_before_start or 0)
                for rule, since, start in matches
                if start and start >= since and (item.since == arrived or item.since <= start)
            ),
            default=None,
        )

    return tuple(replace(item, due_by=due_by(item)) for item in required)


def _applying(
    assignments: Assignments,
    standing: list[Rule],
    possible: list[Rule],
    earlier: tuple[Required, ...],
) -> Iterator[tuple[Rule, Content]]:
    # A rule may have been renamed, so content that no standing rule gives is kept by its id.
    orphans = {each.content for each in earlier}
    orphans -= {content.id for rule in standing for content in rule.content}
    for rule in assignments.rules:
        for content in rule.content:
            if rule in standing or (rule in possible and content.id in orphans):
                yield rule, content


def _least(*days: int | None) -> int | None:
    return min((each for each in days if each is not None), default=None)
