"""Telling a requirement that an edit of the rules has ended from one that a blank cell hides."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from sync.model import Baseline, PersonBaseline, Row
from sync.training.assignments import Rule


@dataclass(frozen=True, kw_only=True)
class EditedRules:
    """The assignment rules as the last run had them, on a night when they have been edited."""

    earlier: Mapping[str, Rule]
    """Each earlier rule's conditions, by the rule's name."""
    headers: frozenset[str]
    """The headers of the columns that are read tonight."""

    def explain_any_loss(
        self, rows: Sequence[Row], jobs: Sequence[Row], before: PersonBaseline
    ) -> bool:
        """Whether a person can lose a requirement tonight only by the edit, and not by a blank.

        That is so if none of their cells has gone blank, and every rule that they had would still
        match one of their `jobs` as it was written, blanks and all. `rows` are all their rows, and
        `before` is what the last run stored about them.
        """
        filled = {header for row in rows for header in row.filled}
        if not filled.issuperset(self.headers.intersection(before.filled)):
            return False
        for name in before.rules:
            rule = self.earlier.get(name)
            # A field that only the earlier rule asked about is not read any more.
            if rule is None or not any(rule.may_match(job.facts) for job in jobs):
                return False
        return bool(before.rules)


def edited_rules(
    rules: Sequence[Rule], last_run: Baseline | None, headers: Collection[str]
) -> EditedRules | None:
    """Returns the last run's rules if any has been edited or removed since, and otherwise `None`.

    `rules` are tonight's, and `headers` are those of the columns that are read tonight.
    """
    if last_run is None:
        return None
    tonight = [
        (rule.name, rule.when, rule.unless, tuple(content.id for content in rule.content))
        for rule in rules
    ]
    if all((old.name, old.when, old.unless, old.content) in tonight for old in last_run.rules):
        return None
    earlier = {
        old.name: Rule(name=old.name, content=(), when=old.when, unless=old.unless)
        for old in last_run.rules
    }
    return EditedRules(earlier=earlier, headers=frozenset(headers))


def names_of_edited(rules: Sequence[Rule], last_run: Baseline | None) -> tuple[str, ...]:
    """Returns the names of the rules that are new, gone or different since the last run."""
    if last_run is None:
        return ()
    tonight = {
        rule.name: (rule.when, rule.unless, tuple(each.id for each in rule.content), rule.cycle)
        for rule in rules
    }
    before = {old.name: (old.when, old.unless, old.content, old.cycle) for old in last_run.rules}
    return tuple(name for name in before | tonight if before.get(name) != tonight.get(name))
