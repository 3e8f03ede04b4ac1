"""What a person is required to take, and since when. Only a readable cell takes any away."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sync.model import Assigned, Content, Facts, Required
from sync.text import quoted
from sync.training.assignments import Assignments, Rule


class Requirements(NamedTuple):
    assigned: tuple[Assigned, ...]
    rules: tuple[str, ...]
    required: tuple[Required, ...]


def requirements(
    assignments: Assignments,
    today: date,
    doubted: Collection[str],
    active_jobs: frozenset[Facts],
    possible_jobs: frozenset[Facts],
    earlier_rules: tuple[str, ...],
    earlier: tuple[Required, ...],
) -> Requirements:
    """What the active jobs match, and whatever was required before and may still be.

    `possible_jobs` has what is known of each job that has not ended. A rule in `doubted` may
    match any job.
    """
    found: dict[Content, Assigned] = {}
    names: dict[str, None] = {}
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
            renew_days=_least(item.renew_days, rule.renew_days),
        )
    # Nobody can be in two groups, so there the first rule decides.
    assigned = tuple(found.values())[: 1 if assignments.groups else None]
    since = {each.content: min(each.since, today) for each in earlier}
    required = tuple(
        Required(id := item.content.id, since.get(id, today), item.due_days, item.renew_days)
        for item in assigned
    )
    return Requirements(assigned, tuple(names), required)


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
