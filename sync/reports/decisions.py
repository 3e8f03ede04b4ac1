"""Decisions as lines for the terminal, and as a JSON document."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sync.model import SOON_DAYS, Decision, DecisionKind, ItemType, OpenItem
from sync.reports.phrasing import who
from sync.reports.terminal import SHOWN, Lines, line
from sync.text import counted
from sync.wording import Flags, commands, printed
from sync.wording.decisions import history_of, summary_of
from sync.wording.views import message_of, name_of


def decisions_lines(decisions: Sequence[Decision], today: date) -> Lines:
    """Yields the decisions in three groups: ending soon, otherwise in force, and past."""
    in_force = [each for each in decisions if each.is_in_force(today)]
    ending = [each for each in in_force if _ends_soon(each, today)]
    groups = {
        f"Ending within {SOON_DAYS} days": sorted(ending, key=lambda each: each.until or today),
        "In force": [each for each in in_force if not _ends_soon(each, today)],
        "Past": [each for each in decisions if not each.is_in_force(today)],
    }
    yield line((f"{counted(len(in_force), 'decision')} in force.", "bold"))
    for title, group in groups.items():
        if group:
            yield line()
            yield line((f"{title} ({len(group):,})", "bold"))
        for decision in group:
            yield from decision_lines(decision, today)


def decision_lines(decision: Decision, today: date) -> Lines:
    """Yields one decision as an entry of a list: its number and summary, its note, its history."""
    yield line((f"  {decision.number:<4} ", "cyan"), summary_of(decision))
    if decision.note:
        yield line(f"       Note: {decision.note}")
    yield line((f"       {history_of(decision, today)}", "dim"))


def recorded_lines(decision: Decision, flags: Flags, *remarks: str) -> Lines:
    """Yields what a command says of the decision that it has recorded, and how to take it back."""
    yield line((f"Decision {decision.number}: ", "bold"), summary_of(decision))
    for remark in remarks:
        yield line(remark)
    yield line((printed((commands.cancel(decision.number), " takes it back."), flags), "dim"))


def acknowledged_lines(decision: Decision, items: Sequence[OpenItem], flags: Flags) -> Lines:
    """Yields what `acknowledge` says of a new decision, and of the open items that it covers."""
    remarks = [_covered(item) for item in items[:SHOWN]]
    if len(items) > SHOWN:
        remarks.append(f"  ... and {len(items) - SHOWN:,} more")
    if all(item.problem.is_about_the_past for item in items):
        remarks.append("This was a one-off event, so you will not be told about it again.")
    else:
        remarks.append("You will be reminded after that day, or sooner if the problem gets worse.")
    return recorded_lines(decision, flags, *remarks)


def allowed_lines(decision: Decision, replaced: Sequence[Decision], flags: Flags) -> Lines:
    """Yields what `exempt` or `extend` says of a new decision, and of those that it replaced."""
    if decision.kind is DecisionKind.EXEMPT:
        remarks = [
            (
                "An exemption does not count as training. After that day, they get the usual time "
                "to complete the course."
            )
        ]
    else:
        remarks = ["After that day they are late, unless they have completed it."]
    remarks += [
        f"It replaces decision {each.number}, which ran until {each.until}." for each in replaced
    ]
    return recorded_lines(decision, flags, *remarks)


def unlinked_lines(decision: Decision, flags: Flags) -> Lines:
    """Yields what `unlink` says of a new decision."""
    assert decision.account
    remarks = [
        "Its completions no longer count for them, and no run writes to it for them.",
        "The next run looks for an account of their own, or makes one.",
    ]
    if decision.account.active:
        remarks.append(
            "The account is open. Link it to its owner, or deactivate it on the platform."
        )
    return recorded_lines(decision, flags, *remarks)


def withdrawn_lines(decision: Decision, earlier: date | None, flags: Flags) -> Lines:
    """Yields what `events withdraw` says of a new decision. `earlier` is what counts instead."""
    instead = f"Their completion of {earlier} counts instead." if earlier else "They have no other."
    retake = (
        "If the platform still shows it as completed, reset it there with "
        "`roster-sync content reenroll COURSE --only ID --out reset.json`, and apply that plan."
    )
    return recorded_lines(decision, flags, instead, retake)


def cancelled_lines(decision: Decision, *, is_linked_again: bool) -> Lines:
    """Yields what `decisions cancel` says. `is_linked_again` is about an `unlink` decision."""
    yield line(
        (f"Cancelled decision {decision.number}", "bold"), f", which said: {summary_of(decision)}"
    )
    if decision.kind is DecisionKind.ACKNOWLEDGE:
        yield line("The next run reports any of these problems that are still open.")
    elif decision.kind is DecisionKind.WITHDRAW:
        yield line("The completion counts again.")
    elif is_linked_again:
        yield line("The account is linked to them again.")
    elif decision.kind is DecisionKind.UNLINK:
        yield line(
            "The link is not restored, because they have another account now, or the account or "
            "their id is somebody else's. If it is theirs all the same, use `roster-sync link`."
        )
    else:
        yield line("Their deadline is as it would have been without it.")


def _covered(item: OpenItem) -> str:
    if item.type is ItemType.HOLD:
        return f"  ! {who(name_of(item.problem), item.person)}: {message_of(item.problem)}"
    return f"  ? {message_of(item.problem)}"


def decisions_document(decisions: Sequence[Decision], today: date) -> dict[str, Any]:
    """Returns the document that `decisions --json` prints."""
    return {
        "format": "roster-sync decisions",
        "version": 1,
        "decisions": [decision_document(decision, today) for decision in decisions],
    }


def decision_document(decision: Decision, today: date) -> dict[str, Any]:
    """Returns one decision as JSON output shows it."""
    person, content, cancelled = decision.person, decision.content, decision.cancelled
    return {
        "number": decision.number,
        "kind": decision.kind,
        "message": summary_of(decision),
        "person": person.id if person else "",
        "name": person.profile.name if person else "",
        "content": content.name if content else "",
        "sku": content.sku if content else "",
        "problems": list(decision.problems),
        "note": decision.note,
        "author": decision.author,
        "day": decision.day.isoformat(),
        "until": decision.until.isoformat() if decision.until else None,
        "in_force": decision.is_in_force(today),
        "ends_soon": decision.is_in_force(today) and _ends_soon(decision, today),
        "cancelled": cancelled.day.isoformat() if cancelled else None,
        "cancelled_by": cancelled.author if cancelled else "",
    }


def _ends_soon(decision: Decision, today: date) -> bool:
    return decision.until is not None and (decision.until - today).days <= SOON_DAYS
