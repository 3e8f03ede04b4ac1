"""Finds the assignment rules whose last edit looks mistyped, so that they remove no training."""

from collections.abc import Collection, Sequence

from sync.model import Baseline, Facts, Row, RuleBaseline
from sync.text import is_a_slip_of
from sync.training.assignments import Rule, unmet


def doubted_rules(
    rules: Sequence[Rule], last_run: Baseline | None, rows: Sequence[Row]
) -> dict[str, RuleBaseline]:
    """Returns the assignment rules whose edit since the last run looks like a typing mistake.

    An edited rule looks mistyped if it matches no row, or if one of its values was replaced by a
    similar one that no row has. The result maps each such rule's name to its version from before
    the edit.
    """
    earlier = {rule.name: rule for rule in last_run.rules} if last_run else {}
    doubted = {}
    for rule in rules:
        before = earlier.get(rule.name)
        if before is None or (before.when, before.unless) == (rule.when, rule.unless):
            continue
        jobs = {row.facts for row in rows}
        if not any(map(rule.matches, jobs)) or _has_near_miss(rule, before, jobs):
            doubted[rule.name] = before
    return doubted


def _has_near_miss(rule: Rule, before: RuleBaseline, jobs: Collection[Facts]) -> bool:
    """Whether an edit replaced a value in the rule's `when` by a similar one that matches no job.

    That suggests a typing mistake. `before` is the rule as the last run had it, and `jobs` has the
    field values of each row on the roster.
    """
    for subject, patterns in rule.when.items():
        old_patterns = before.when.get(subject, ())
        removed = set(old_patterns).difference(patterns)
        for added in set(patterns).difference(old_patterns):
            is_similar = any(is_a_slip_of(added, old) for old in removed)
            if is_similar and all(unmet({subject: (added,)}, job) for job in jobs):
                return True
    return False
