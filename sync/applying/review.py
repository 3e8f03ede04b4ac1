"""Whether what a plan's reviewer saw is still so."""

from __future__ import annotations

from sync.model import Account, Cause, Change, Foreign, Problem
from sync.state import Links
from sync.targets import Target
from sync.words import listed


class HeldError(Exception):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


def changed(what: str) -> HeldError:
    return HeldError(
        Problem(
            Cause.CHANGED_SINCE_REVIEW,
            f"since the plan was made, {what}.",
            "Make a new plan, and review this person again.",
        )
    )


def require_same_mapping(change: Change, account: Account, links: Links) -> None:
    owner = links.owner(account.id)
    expected = (change.replaces or None) if change.links else change.person
    if owner != change.person and (owner != expected or links.of(change.person)):
        raise changed("the state maps this person or their account differently now")


def read_again(before: Account, after: Account, target: Target) -> Account:
    """Every field has to be as the plan found it, or as the plan leaves it."""
    live = target.read(before.id)
    if live is None:
        raise changed("the account has been deleted")
    _require_unedited(set(live.differences(before)) & set(live.differences(after)))
    return live


def look_again(change: Change, target: Target, links: Links) -> Account | None:
    """For a create: the account, if an earlier attempt or run has made it just as planned."""
    profile, link = change.after.profile, links.of(change.person)
    live = target.read(link.account.id) if link else target.find(profile.email, profile.external_id)
    if isinstance(live, Foreign):
        raise HeldError(live.problem(profile.email))
    if live is None:
        if link:
            raise changed("the account has been deleted")
        return None
    if not link and (links.owner(live.id) or not profile.identifies(live.profile)):
        raise changed("an account with this email has appeared")
    _require_unedited(set(live.differences(target.abilities.updated(live, profile))))
    return live


def _require_unedited(fields: set[str]) -> None:
    if fields:
        raise changed(f"{listed(sorted(fields))} changed on the platform")
