"""Making the released `Plan`, `Hold`, `Concern` and `Alarm` from problems, by wording them."""

from collections.abc import Iterable
from dataclasses import replace

from sync.model import (
    Alarm,
    Concern,
    ConcernProblem,
    Draft,
    Held,
    Hold,
    LastingProblem,
    OpenItem,
    Plan,
    WarningProblem,
    WarningText,
)
from sync.model.problems.guards import GuardProblem
from sync.wording.commands import printed
from sync.wording.holds.held import consequences_of
from sync.wording.names import files_and_rows
from sync.wording.wording import wording_of


def as_plan(draft: Draft, concerns: Iterable[OpenItem] = ()) -> Plan:
    """Returns the finished plan: the draft and the given concerns, with every problem worded."""
    shown, acknowledged = [], []
    for item in concerns:
        if item.acknowledged:
            acknowledged.append(as_concern(item))
        else:
            shown.append(as_concern(item))
    stakes = {held.who.id: consequences_of(held) for held in draft.holds if held.consequences.items}
    return Plan(
        origin=draft.origin,
        changes=draft.changes,
        holds=tuple(as_hold(held) for held in draft.holds),
        alarms=tuple(_as_alarm(problem) for problem in draft.guards),
        warnings=tuple(as_warning(problem) for problem in draft.warnings),
        people=draft.people,
        managed=draft.managed,
        read_live=draft.read_live,
        requests=draft.requests,
        locations=draft.locations,
        findings=replace(draft.findings, stakes=stakes, acknowledged=tuple(acknowledged)),
        unmatched=draft.unmatched,
        concerns=tuple(shown),
    )


def as_hold(held: Held) -> Hold:
    """Returns a hold's facts and wording together, in the class that was released for holds."""
    wording = wording_of(held)
    return Hold(
        person=held.who.id,
        name=held.who.name,
        rows=tuple(row.number for row in held.rows),
        cause=held.kind,
        message=wording.message,
        fix=printed(wording.fix),
        place=files_and_rows(held.rows),
        unknown=held.unknown_values,
        facts=held,
    )


def as_concern(item: OpenItem) -> Concern:
    """Returns a concern's facts, days and wording together, in the class released for concerns."""
    problem = item.problem
    assert isinstance(problem, ConcernProblem)
    wording = wording_of(problem)
    return Concern(
        kind=problem.kind,
        subject=item.subject,
        message=wording.message,
        fix=printed(wording.fix),
        person=problem.about.id,
        name=problem.about.name,
        stake=problem.stake or (),
        since=item.since,
        until=item.until,
        facts=problem,
    )


def as_warning(problem: WarningProblem) -> WarningText:
    """Returns a warning's sentence, as a string that still carries the problem."""
    return WarningText.of(wording_of(problem).message, problem)


def _as_alarm(problem: GuardProblem) -> Alarm:
    return Alarm(
        guard=problem.guard,
        count=problem.count,
        limit=problem.limit,
        message=wording_of(problem).message,
    )


def message_of(problem: LastingProblem) -> str:
    """Returns a problem's message for use away from its plan, with what a hold leaves undone."""
    message = wording_of(problem).message
    if isinstance(problem, Held):
        return " ".join([message, *consequences_of(problem)])
    return message


def name_of(problem: LastingProblem) -> str:
    """Returns the name of the person whom a problem is about, with their row if they have no id."""
    name = problem.about.name
    if isinstance(problem, Held) and problem.rows and not problem.who.id:
        return f"{name or 'someone'} on {problem.rows[0]}"
    return name
