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
from sync.wording.routes import why_it_falls_to_the_administrator
from sync.wording.row_places import files_and_rows
from sync.wording.wording import wording_of


def as_plan(draft: Draft, concerns: Iterable[OpenItem] = ()) -> Plan:
    """Returns the finished plan, in which every problem has its message written out.

    `draft` is the plan with its problems still as data. `concerns` are further risks to report,
    such as overdue training. Those that a human has acknowledged are kept, but not shown.
    """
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
    """Returns the public form, with message and fix, of why a person is left unchanged."""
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
    """Returns the public form, with message, fix and dates, of a risk such as overdue training."""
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
    """Returns a problem's message, for showing it outside a plan, as in a notification.

    If the problem leaves a person unchanged, the message also says what harm that does, such as a
    leaver's account that stays open or a course that isn't assigned.
    """
    message = wording_of(problem).message
    if isinstance(problem, Held):
        return " ".join([message, *consequences_of(problem)])
    return message


def message_about(item: OpenItem) -> str:
    """Returns an open problem's message, and why no digest tells anyone else of it, if so."""
    why = why_it_falls_to_the_administrator(item)
    return f"{message_of(item.problem)} {why}" if why else message_of(item.problem)


def name_of(problem: LastingProblem) -> str:
    """Returns the name of the person whom a problem is about, with their row if they have no id."""
    name = problem.about.name
    if isinstance(problem, Held) and problem.rows and not problem.who.id:
        return f"{name or 'someone'} on {problem.rows[0]}"
    return name
