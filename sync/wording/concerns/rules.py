"""The wording of concerns about rules that reach nobody, and people whom no rule reaches."""

from sync.model.problems.concerns import rules
from sync.text import did_you_mean, listed, quoted
from sync.wording.wording import Wording, named, words

_FILL_IT_IN = "Have HR fill it in."


@words(rules.NoAssignments)
def _no_assignments(problem: rules.NoAssignments) -> Wording:
    return Wording(
        message="The config has no assignments, so no training is assigned to "
        f"{named(problem.people)}.",
        fix="Add `assignments` to the config.",
    )


@words(rules.NoRuleMatches)
def _no_rule_matches(problem: rules.NoRuleMatches) -> Wording:
    return Wording(
        message=f"{problem.who} matches no assignment rule.",
        fix="Add or correct a rule. If they need no training, acknowledge this.",
    )


@words(rules.RuleUnused)
def _rule_unused(problem: rules.RuleUnused) -> Wording:
    fix = did_you_mean(problem.guess) or "Check its conditions against the export."
    if problem.looks_mistyped:
        fix += (
            " Until the rule matches someone or is deleted, no course is removed from anyone "
            "because of it."
        )
    return Wording(message=f"The assignment rule {quoted(problem.rule)} matches nobody.", fix=fix)


@words(rules.RuleValueUnused)
def _rule_value_unused(problem: rules.RuleValueUnused) -> Wording:
    return Wording(
        message=f"In the assignment rule {quoted(problem.rule)}, {problem.field} "
        f"{quoted(problem.value)} matches nobody.",
        fix=did_you_mean(problem.guess),
    )


@words(rules.ValueLikeRules)
def _value_like_rules(problem: rules.ValueLikeRules) -> Wording:
    return Wording(
        message=f"The rule {quoted(problem.rule)} is for {problem.field} "
        f"{quoted(problem.wanted)}, so it does not match the similar new value "
        f"{quoted(problem.value)}. That affects {named(problem.people)}.",
        fix="If they need its training, have HR correct the value, or add it to the rule. They "
        "keep their current courses for a week, or until you acknowledge this.",
    )


@words(rules.IncludeValueUnused)
def _include_value_unused(problem: rules.IncludeValueUnused) -> Wording:
    return Wording(
        message=f"roster.include asks for {problem.field} {quoted(problem.value)}, but no row has "
        "that value.",
        fix="Check its spelling against the export: people who are left out get no account.",
    )


@words(rules.RuleMayBeMissed)
def _rule_may_be_missed(problem: rules.RuleMayBeMissed) -> Wording:
    names = listed(map(quoted, problem.rules), last="or")
    return Wording(
        message=f"{problem.who} has no {listed(problem.fields)}, so they may be missing the "
        f"training of the rule {names}.",
        fix=_FILL_IT_IN,
    )


@words(rules.LeftOutByBlank)
def _left_out_by_blank(problem: rules.LeftOutByBlank) -> Wording:
    return Wording(
        message=f"{problem.who} has no access, because a cell that the roster's `include` depends "
        "on is blank.",
        fix=_FILL_IT_IN,
    )
