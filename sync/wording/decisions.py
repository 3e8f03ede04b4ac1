"""The wording of recorded decisions, such as exemptions."""

from datetime import date

from sync.model import Decision, DecisionKind
from sync.text import listed


def summary_of(decision: Decision) -> str:
    """Returns what was decided, about whom and until when, as one sentence without the note."""
    person, content, until = decision.person, decision.content, decision.until
    match decision.kind:
        case DecisionKind.ACKNOWLEDGE:
            about = f" for {person}" if person else ""
            return f"Acknowledged {listed(decision.problems)}{about}, until {until}."
        case DecisionKind.EXEMPT:
            return f"{person} is exempt from {content} until {until}."
        case DecisionKind.EXTEND:
            return f"{person} has until {until} to complete {content}."
        case DecisionKind.UNLINK:
            assert decision.account
            profile = decision.account.profile
            return f"The account {profile.email} does not belong to {person}."
        case DecisionKind.WITHDRAW:
            return f"The completion of {content} by {person} on {decision.completed} is withdrawn."


def allowance_of(decision: Decision) -> str:
    """Returns an exemption or an extension with its note, for showing beside its content."""
    label = "Exempt" if decision.kind is DecisionKind.EXEMPT else "Extended"
    return f"{label} until {decision.until}: {decision.note}"


def history_of(decision: Decision, today: date) -> str:
    """Returns who made a decision and when, and how it ended if it is over by `today`."""
    made = f"Made by {decision.author} on {decision.day}."
    if not decision.author:
        made = f"Made with an earlier release, and counted from {decision.day}."
    cancelled = decision.cancelled
    if cancelled and cancelled.replaced_by:
        return f"{made} Replaced by decision {cancelled.replaced_by} on {cancelled.day}."
    if cancelled:
        return f"{made} Cancelled by {cancelled.author} on {cancelled.day}."
    return f"{made} It has ended." if decision.has_run_out(today) else made
