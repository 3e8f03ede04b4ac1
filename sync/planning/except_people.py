"""`apply --except`: a saved plan without some of its people."""

from collections.abc import Sequence
from dataclasses import replace

from sync.errors import Problems
from sync.model import Cause, Change, Plan
from sync.text import listed, quoted, suggestion


def without(plan: Plan, words: Sequence[str]) -> Plan:
    """Each word is an id, or an email that the account has before or after the change."""
    if not words:
        return plan
    findings, problems = plan.findings, Problems()
    changes, names = (*plan.changes, *findings.steps), dict[str, str]()
    for word in words:
        found = [each for each in changes if word == each.person or word.lower() in _emails(each)]
        names |= {each.person: f"{each.name} ({each.person})" for each in found}
        if not found:
            known = (key for each in changes for key in (each.person, *_emails(each)))
            hint = suggestion(word, known) if len(changes) < 5000 else ""
            problems.add(
                f"--except: the plan has no change for {quoted(word)}. Nothing was changed. "
                + (hint or "Give an id or an email from the plan.")
            )
    problems.raise_any()
    warning = (
        f"Left out with --except: {listed(names.values(), most=500)}. "
        "Unless the roster or the config changes, the next run plans the same for them."
    )
    return replace(
        plan,
        changes=tuple(each for each in plan.changes if each.person not in names),
        holds=tuple(
            hold
            for hold in plan.holds
            if hold.person not in names or hold.cause is not Cause.MANUAL_STEP
        ),
        warnings=(warning, *plan.warnings),
        concerns=tuple(each for each in plan.concerns if not (each.until and each.person in names)),
        findings=replace(
            findings,
            absent=tuple(id for id in findings.absent if id not in names),
            steps=tuple(each for each in findings.steps if each.person not in names),
            people={id: each for id, each in findings.people.items() if id not in names},
        ),
    )


def _emails(change: Change) -> set[str]:
    return {each.profile.address for each in (change.before, change.after) if each}
