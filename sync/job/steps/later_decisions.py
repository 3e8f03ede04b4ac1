"""Keeping a saved plan from acting against what has been decided since it was made."""

from dataclasses import replace
from datetime import date

from sync.applying.stale_plan import is_decided_against
from sync.job.steps.holders import decisions_by_id
from sync.model import Decision, DecisionKind, OpenItem, Plan
from sync.model.problems.holds.accounts import LaterEvent, PlanOutOfDate
from sync.open_items import life
from sync.state import State
from sync.training.allowances import ALLOWANCES
from sync.wording.views import as_concern, as_hold


def decided_since(plan: Plan, state: State, today: date) -> dict[str, list[Decision]]:
    """Returns, by HR id, the decisions that have been made, cancelled or ended since a plan.

    Acknowledgements are left out, because they change nothing that a plan does.
    """
    changed = [
        decision
        for decision in state.decisions.all(today)
        if decision.kind is not DecisionKind.ACKNOWLEDGE
        and decision.is_in_force(today) != (decision.number in plan.origin.decisions)
    ]
    return decisions_by_id(state, changed)


def without_excused_lateness(plan: Plan, decided: dict[str, list[Decision]], today: date) -> Plan:
    """Returns the plan without the lateness that the decisions in `decided`, by HR id, excuse."""
    concerns = []
    for concern in plan.concerns:
        excused = {
            decision.content.id
            for decision in decided.get(concern.person, ())
            if decision.kind in ALLOWANCES and decision.content and decision.is_in_force(today)
        }
        if not excused:
            concerns.append(concern)
        elif problem := life.without_lateness(concern.problem, excused):
            since = concern.since or today
            item = OpenItem(
                problem=problem, subject=concern.subject, since=since, until=concern.until
            )
            concerns.append(as_concern(item))
    return replace(plan, concerns=tuple(concerns))


def without_overruled_steps(plan: Plan, decided: dict[str, list[Decision]]) -> Plan:
    """Returns the plan with a hold in place of each manual step that goes against a decision.

    `decided` has, by HR id, the decisions that have been made, cancelled or ended since the plan.
    """
    overruled = {it.person: it for it in plan.findings.steps if is_decided_against(it, decided)}
    if not overruled:
        return plan
    steps = tuple(step for step in plan.findings.steps if step.person not in overruled)
    holds = [hold for hold in plan.holds if hold.person not in overruled]
    reason = PlanOutOfDate(event=LaterEvent.DECIDED)
    holds += [as_hold(step.held(reason)) for step in overruled.values()]
    return replace(plan, holds=tuple(holds), findings=replace(plan.findings, steps=steps))
