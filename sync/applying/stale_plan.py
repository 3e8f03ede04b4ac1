"""Holding the people for whom a saved plan is out of date."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from sync.applying.own_account import is_account_made_from
from sync.applying.session import Session
from sync.model import (
    Account,
    Action,
    Change,
    Decision,
    DecisionKind,
    HoldReason,
    OtherClient,
    PersonBaseline,
    Plan,
)
from sync.model.problems.holds.accounts import EmailOfOtherClient, LaterEvent, PlanOutOfDate
from sync.state import Links
from sync.targets.protocol import Target


class HeldError(Exception):
    """Stops the work on one person's account, and leaves it for a human with the given reason."""

    def __init__(self, reason: HoldReason) -> None:
        super().__init__(reason)
        self.reason = reason


def changed(event: LaterEvent, fields: tuple[str, ...] = ()) -> HeldError:
    """Returns the error that skips a person because `event` has happened since the plan was made.

    If the event is an edit of the account, `fields` names the fields that were edited.
    """
    return HeldError(PlanOutOfDate(event=event, fields=fields))


@dataclass(frozen=True)
class SincePlan:
    """The events since a saved plan was made that no read of an account would show.

    Examples are later runs, course completions and changes to the config's list of ignored people.
    """

    last_run: int
    """The number of the last run before the plan was made."""
    superseded: bool
    """Whether the plan is a nightly one, and a newer plan of the whole roster has been accepted."""
    newer: Mapping[str, PersonBaseline | None]
    """The current baselines of the plan's people whom a later run has seen, by HR id.

    The baseline is `None` for someone who was no longer on the roster.
    """
    ignored: frozenset[str]
    """The HR ids and emails that `policy.ignore` has now, in lower case."""
    completions: Collection[tuple[str, str]]
    """The account id and the content id, or else the SKU, of each completion that has arrived."""
    resets: Collection[tuple[str, str]]
    """The account id and the content id of each reset that has been made."""
    resets_wait: bool
    """Whether the plan's resets have to wait, because completions may be missing by now."""
    decided: Mapping[str, Sequence[Decision]]
    """By HR id, the decisions that have been made, cancelled or ended since."""

    def require_none_about(self, change: Change) -> None:
        """Raises `HeldError` if anything that has happened since the plan rules out this change.

        For example, the config now ignores the person, they have completed a course that the change
        would reset, or a later run found them still employed although the change closes their
        account.
        """
        names = {change.person.lower(), change.after.profile.address}
        if change.before:
            names.add(change.before.profile.address)
        if names & self.ignored:
            raise changed(LaterEvent.IGNORED)
        if is_decided_against(change, self.decided):
            raise changed(LaterEvent.DECIDED)
        losing_progress = [item.content for item in change.reenroll]
        if change.after.active:
            losing_progress += [item.content for item in change.remove]
        for content in losing_progress:
            if any((change.after.id, key) in self.completions for key in (content.id, content.key)):
                raise changed(LaterEvent.COMPLETION_ARRIVED)
        if change.reenroll and self.resets_wait:
            raise changed(LaterEvent.COMPLETIONS_IN_DOUBT)
        if change.person not in self.newer:
            return
        baseline = self.newer[change.person]
        if change.action is Action.DEACTIVATE and baseline and not baseline.left:
            raise changed(LaterEvent.RUN_KEPT_ACCOUNT_OPEN)
        opens = change.action in (Action.CREATE, Action.REACTIVATE)
        if opens and not (baseline and baseline.working):
            raise changed(LaterEvent.RUN_FOUND_THEM_GONE)
        if losing_progress:
            raise changed(LaterEvent.RUN_KEPT_TRAINING)


def is_decided_against(change: Change, decided: Mapping[str, Sequence[Decision]]) -> bool:
    """Whether a decision puts in doubt whose account a change is for, or that its reset is due.

    `decided` has, by HR id, the decisions that have been made, cancelled or ended since the plan.
    """
    decisions = [*decided.get(change.person, ()), *decided.get(change.replaces, ())]
    kinds = {decision.kind for decision in decisions}
    if DecisionKind.UNLINK in kinds:
        return True
    return bool(change.reenroll and kinds & {DecisionKind.EXEMPT, DecisionKind.WITHDRAW})


def since_plan(
    plan: Plan, session: Session, *, resets_wait: bool, decided: Mapping[str, Sequence[Decision]]
) -> SincePlan:
    """Returns what the state and the config show to have happened since a plan was made.

    `resets_wait` says that the plan must reset nobody's progress, as completions may be missing.
    `decided` has, by HR id, the decisions that have been made, cancelled or ended since the plan.
    """
    origin, state = plan.origin, session.state
    made_at = origin.made_at.timestamp()
    last_run = origin.last_run
    last_completion = origin.last_completion
    if last_run is None or last_completion is None:
        # A plan from an earlier release has only the time at which it was made.
        last_run = state.runs.last_number(by=made_at)
        last_completion = state.completions.last_number(by=made_at)
    elif state.missed.all().completions:
        # A restored state gives the numbers of the completions that it lost to later ones.
        last_completion = min(last_completion, state.completions.last_number(by=made_at))
    superseded = False
    newer = {}
    if origin.command == "plan":
        superseded = state.runs.supersede(origin, last_run)
        seen_later = state.baselines.stored_after(last_run, origin.id)
        baselines = state.baselines.people()
        for change in plan.changes:
            if superseded or change.person in seen_later:
                newer[change.person] = baselines.get(change.person)
    return SincePlan(
        last_run=last_run,
        superseded=superseded,
        newer=newer,
        ignored=frozenset(word.lower() for word in session.config.policy.ignore),
        completions=state.completions.received_after(last_completion),
        resets=state.enrolments.reset_between(made_at, session.runtime.clock.now()),
        resets_wait=resets_wait,
        decided=decided,
    )


def require_same_mapping(change: Change, account: Account, links: Links) -> None:
    """Raises `HeldError` if the state's record of who owns the account no longer fits the plan.

    That is so if, since the plan was made, the account has been given to someone else, or the
    change's person has been given another account. `links` is that record.
    """
    owner = links.owner(account.id)
    if owner == change.person:
        return
    # A change that links the account expects it to have its former HR id still, or to have none.
    owner_as_planned = change.links and owner == (change.replaces or None)
    if not owner_as_planned or links.of(change.person):
        raise changed(LaterEvent.MAPPING_CHANGED)


def read_again(before: Account, after: Account, target: Target) -> Account:
    """Reads an account again and returns it, or raises `HeldError` if it is gone or was edited.

    Each field has to be either as the plan found it (`before`) or as the plan leaves it (`after`).
    """
    live = target.read(before.id)
    if live is None:
        raise changed(LaterEvent.ACCOUNT_DELETED)
    _require_unedited(set(live.differences(before)) & set(live.differences(after)))
    return live


def look_again(change: Change, target: Target, links: Links) -> Account | None:
    """Looks for the account that a change is to create, and returns `None` if there is none yet.

    The account is returned if an earlier attempt or run has made it just as planned. `HeldError` is
    raised if anything else is found, or if the platform no longer has the account that the state's
    `links` record for the person.
    """
    profile = change.after.profile
    link = links.of(change.person)
    live = target.read(link.account.id) if link else target.find(profile.email, profile.external_id)
    if isinstance(live, OtherClient):
        raise HeldError(EmailOfOtherClient(email=profile.email))
    if live is None:
        if link:
            raise changed(LaterEvent.ACCOUNT_DELETED)
        return None
    if not link and (links.owner(live.id) or not is_account_made_from(profile, live.profile)):
        raise changed(LaterEvent.ACCOUNT_APPEARED)
    _require_unedited(set(live.differences(target.abilities.updated(live, profile))))
    return live


def _require_unedited(fields: set[str]) -> None:
    """Raises `HeldError` if there are any `fields`, which are those edited since the plan."""
    if fields:
        raise changed(LaterEvent.FIELDS_EDITED, tuple(sorted(fields)))
