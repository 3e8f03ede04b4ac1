"""Holding the people for whom a saved plan is out of date."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from sync import same_person
from sync.applying.session import Session
from sync.model import Account, Action, Change, HoldReason, OtherClient, PersonBaseline, Plan
from sync.model.problems.holds.accounts import EmailOfOtherClient, LaterEvent, PlanOutOfDate
from sync.state import Links
from sync.targets.protocol import Target


class HeldError(Exception):
    """Ends the work on one person's change, and holds the person for the given reason."""

    def __init__(self, reason: HoldReason) -> None:
        super().__init__(reason)
        self.reason = reason


def changed(event: LaterEvent, fields: tuple[str, ...] = ()) -> HeldError:
    """Returns the error that holds a person because this has happened since the plan was made."""
    return HeldError(PlanOutOfDate(event=event, fields=fields))


@dataclass(frozen=True)
class SincePlan:
    """What has happened since a saved plan was made, that no read of an account would show."""

    last_run: int
    """The number of the last run before it."""
    superseded: bool
    """It is a nightly plan, and a newer one of everyone has been accepted."""
    newer: Mapping[str, PersonBaseline | None]
    """What later runs made of those of its people whom they saw. `None`: not on the roster."""
    ignored: frozenset[str]
    completions: Collection[tuple[str, str]]
    resets: Collection[tuple[str, str]]
    """Like `completions`, pairs of an account id and a content id."""

    def require_none_about(self, change: Change) -> None:
        accounts = filter(None, (change.before, change.after))
        if self.ignored & {change.person.lower(), *(each.profile.address for each in accounts)}:
            raise changed(LaterEvent.IGNORED)
        lost = (*change.reenroll, *(change.remove if change.after.active else ()))
        keys = (key for item in lost for key in (item.content.id, item.content.key))
        if any((change.after.id, key) in self.completions for key in keys):
            raise changed(LaterEvent.COMPLETION_ARRIVED)
        if change.person not in self.newer:
            return
        baseline = self.newer[change.person]
        if change.action is Action.DEACTIVATE and baseline and not baseline.left:
            raise changed(LaterEvent.RUN_KEPT_ACCOUNT_OPEN)
        opens = change.action in (Action.CREATE, Action.REACTIVATE)
        if opens and not (baseline and baseline.working):
            raise changed(LaterEvent.RUN_FOUND_THEM_GONE)
        if lost:
            raise changed(LaterEvent.RUN_KEPT_TRAINING)


def since_plan(plan: Plan, session: Session) -> SincePlan:
    origin, state = plan.origin, session.state
    made_at, last_run, last_completion = (
        origin.made_at.timestamp(),
        origin.last_run,
        origin.last_completion,
    )
    if last_run is None or last_completion is None:  # Older plans have only their time.
        last_run = state.runs.last_number(by=made_at)
        last_completion = state.completions.last_number(by=made_at)
    superseded, newer = False, {}
    if origin.command == "plan":
        superseded = state.runs.supersede(origin, last_run)
        seen, people = state.baselines.stored_after(last_run, origin.id), state.baselines.people()
        ids = (change.person for change in plan.changes)
        newer = {id: people.get(id) for id in ids if superseded or id in seen}
    return SincePlan(
        last_run,
        superseded,
        newer,
        frozenset(word.lower() for word in session.config.policy.ignore),
        state.completions.received_after(last_completion),
        state.enrolments.reset_between(made_at, session.runtime.clock.now()),
    )


def require_same_mapping(change: Change, account: Account, links: Links) -> None:
    owner = links.owner(account.id)
    expected = (change.replaces or None) if change.links else change.person
    if owner != change.person and (owner != expected or links.of(change.person)):
        raise changed(LaterEvent.MAPPING_CHANGED)


def read_again(before: Account, after: Account, target: Target) -> Account:
    """Every field has to be as the plan found it, or as the plan leaves it."""
    live = target.read(before.id)
    if live is None:
        raise changed(LaterEvent.ACCOUNT_DELETED)
    _require_unedited(set(live.differences(before)) & set(live.differences(after)))
    return live


def look_again(change: Change, target: Target, links: Links) -> Account | None:
    """For a create: the account, if an earlier attempt or run has made it just as planned."""
    profile, link = change.after.profile, links.of(change.person)
    live = target.read(link.account.id) if link else target.find(profile.email, profile.external_id)
    if isinstance(live, OtherClient):
        raise HeldError(EmailOfOtherClient(email=profile.email))
    if live is None:
        if link:
            raise changed(LaterEvent.ACCOUNT_DELETED)
        return None
    if not link and (
        links.owner(live.id) or not same_person.is_account_made_from(profile, live.profile)
    ):
        raise changed(LaterEvent.ACCOUNT_APPEARED)
    _require_unedited(set(live.differences(target.abilities.updated(live, profile))))
    return live


def _require_unedited(fields: set[str]) -> None:
    if fields:
        raise changed(LaterEvent.FIELDS_EDITED, tuple(sorted(fields)))
