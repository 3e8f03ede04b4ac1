"""Holding the people for whom a saved plan is out of date."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sync.model import Account, Action, Cause, Change, OtherClient, Plan, Problem
from sync.state import Links, State
from sync.targets.protocol import Target
from sync.text import listed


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


@dataclass(frozen=True)
class SincePlan:
    """What has happened since a saved plan was made, that no read of an account would show."""

    ignored: frozenset[str]
    completions: Collection[tuple[str, str]]
    leavers_outdated: bool
    """A later run of the whole roster has decided who has left."""
    failed: Collection[str]
    """People whose change has failed in some run."""

    def require_none_about(self, change: Change) -> None:
        accounts = filter(None, (change.before, change.after))
        if self.ignored & {change.person.lower(), *(each.profile.address for each in accounts)}:
            raise changed("they have been put in policy.ignore")
        kept_open = self.leavers_outdated and change.person not in self.failed
        if kept_open and change.action is Action.DEACTIVATE:
            raise changed("a later run has kept the account open")
        if any((change.after.id, item.content.key) in self.completions for item in change.reenroll):
            raise changed("a completion has arrived")


def since_plan(
    plan: Plan, ignore: Iterable[str], state: State, failed: Collection[str]
) -> SincePlan:
    made_at = plan.origin.made_at.timestamp()
    return SincePlan(
        frozenset(word.lower() for word in ignore),
        state.completions.received_since(made_at),
        plan.origin.command == "plan" and state.runs.full_run_since(made_at),
        failed,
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
    if isinstance(live, OtherClient):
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
