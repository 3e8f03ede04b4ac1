"""`apply --except`: a saved plan without some of its people."""

from collections.abc import Sequence
from dataclasses import replace

from sync.errors import Problems
from sync.model import Action, Cause, Change, OpenItem, Plan, Who
from sync.model.problems.concerns.access import LeaverExcepted
from sync.model.problems.warnings import PeopleExcepted
from sync.text import MOST_CHOICES, quoted, suggestion
from sync.wording.views import as_concern, as_warning


def without(plan: Plan, words: Sequence[str]) -> Plan:
    """Returns the plan without the changes of the people who have these HR ids or emails."""
    if not words:
        return plan
    findings = plan.findings
    left_out = _people_named(words, [*plan.changes, *findings.steps])
    holds = [
        hold
        for hold in plan.holds
        if not (hold.person in left_out and hold.cause is Cause.MANUAL_STEP)
    ]
    concerns = [
        concern
        for concern in plan.concerns
        if not (concern.person in left_out and concern.problem.happened_once)
    ]
    for change in (*plan.changes, *findings.steps):
        if change.person in left_out and change.action is Action.DEACTIVATE:
            problem = LeaverExcepted(who=change.who)
            item = OpenItem(problem=problem, subject=problem.subject, since=plan.origin.today)
            concerns.append(as_concern(item))
    return replace(
        plan,
        changes=tuple(change for change in plan.changes if change.person not in left_out),
        holds=tuple(holds),
        warnings=(as_warning(PeopleExcepted(people=tuple(left_out.values()))), *plan.warnings),
        concerns=tuple(concerns),
        findings=replace(
            findings,
            absent=tuple(id for id in findings.absent if id not in left_out),
            steps=tuple(step for step in findings.steps if step.person not in left_out),
            people={id: baseline for id, baseline in findings.people.items() if id not in left_out},
        ),
    )


def _people_named(words: Sequence[str], changes: Sequence[Change]) -> dict[str, Who]:
    """Returns, by HR id, the people in `changes` whose HR id or email is one of `words`.

    A word that matches nobody is an error.
    """
    problems = Problems()
    people: dict[str, Who] = {}
    for word in words:
        found = [
            change for change in changes if word == change.person or word.lower() in _emails(change)
        ]
        people |= {change.person: change.who for change in found}
        if not found:
            known: list[str] = []
            for change in changes:
                known += [change.person, *_emails(change)]
            hint = suggestion(word, known) if len(changes) < MOST_CHOICES else ""
            problems.add(
                f"--except: the plan has no change for {quoted(word)}. Nothing was changed. "
                + (hint or "Give an id or an email from the plan.")
            )
    problems.raise_any()
    return people


def _emails(change: Change) -> set[str]:
    """Returns the emails that the account has before and after a change."""
    return {account.profile.address for account in (change.before, change.after) if account}
