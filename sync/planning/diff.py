"""Comparing one person with their account, which gives a change, a hold or nothing."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date

from sync import same_person
from sync.model import (
    Account,
    Action,
    Assigned,
    Change,
    HoldReason,
    Link,
    Person,
    Reads,
    Standing,
    Training,
)
from sync.model.problems.holds.accounts import (
    AccountMayBeTheirs,
    EditedByHand,
    IdMayBeRecycled,
    LeaversAccountReassigned,
    SuspendedByHand,
)
from sync.model.problems.holds.held import OtherAccount
from sync.model.problems.holds.rows import LocationBlank, NoGroup
from sync.names import have_same_name
from sync.planning.matching import Match
from sync.planning.rules import Rules
from sync.text import listed
from sync.training.enrolments import no_longer_assigned, to_enroll
from sync.training.renewal import Renewals, due_for_renewal

Diffs = dict[str, Change | HoldReason]
"""By HR id, each person's change or the reason to hold them. Those who need neither are absent."""

_IF_BLANK: dict[str, HoldReason] = {"locations": LocationBlank(), "group": NoGroup()}


@dataclass(frozen=True, kw_only=True)
class Differ:
    """Works out what each person's account needs, given tonight's config and the completions."""

    rules: Rules
    training: Training
    today: date
    doubts: Mapping[str, str]
    """By HR id, the email of an account that `adopt` thought might be that person's."""
    exempt: Mapping[str, Collection[str]]
    """By HR id, the ids of the content that a person need not take today."""
    may_remove: bool
    """Whether enough is known tonight to remove content that someone is no longer assigned."""

    def is_up_to_date(self, person: Person, link: Link) -> bool:
        """Whether a person's account, as the state last saw it, needs no change."""
        account, rules = link.account, self.rules
        if person.standing is not Standing.ACTIVE:
            return person.standing is Standing.DORMANT or not account.active
        return (
            account.active
            and person.profile.without(rules.abilities.set_once).is_met_by(account.profile)
            and not to_enroll(person, link, rules.assignments)
            and not self._to_remove(person, link)
            and self._to_renew(person, link).is_empty
        )

    def diff(self, person: Person, match: Match) -> Change | HoldReason | None:
        """Returns the change that a person's account needs, or `None` if it needs none.

        If a human has to look at the case first, the result is the reason for that. `match` has the
        account that was found for the person, or says that they have none.
        """
        before, link = match.account, match.link
        is_active = person.standing is Standing.ACTIVE
        if before is None:
            return self._creation(person) if is_active else None
        is_as_last_seen = link is not None and not match.how_found and link.account == before
        if link and is_as_last_seen and self.is_up_to_date(person, link):
            return None

        if is_active:
            after = self.rules.abilities.updated(before, person.profile)
            if not before.active and (blank := self._lacking_field(after)):
                return blank
        else:
            after = replace(before, active=before.active and person.standing is Standing.DORMANT)
        change = self._change(person, match, before, after)
        if change.is_empty:
            return None
        if is_active and _has_only_the_id(person, match, before):
            return IdMayBeRecycled(person=person.id, account=OtherAccount.of(before))
        if link:
            edited = _edited_by_hand(link, before, is_active=is_active, match=match)
            change = replace(
                change, by_hand=tuple(name for name in change.fields if name in edited)
            )
            if (
                not is_active
                and "external_id" in edited
                and not have_same_name(link.account.profile, before.profile)
            ):
                return LeaversAccountReassigned(
                    person=person.id, account=before.id, account_name=before.profile.name
                )
            if change.by_hand and self.rules.policy.manual_changes == "hold":
                return _changed_by_hand(change, before)
        return replace(change, why=_why(change, person, match))

    def _change(self, person: Person, match: Match, before: Account, after: Account) -> Change:
        """Returns the change that turns the account `before` into `after`.

        The change includes the enrolments, removals and renewals that the person needs.
        """
        link = match.link
        enroll = to_enroll(person, link, self.rules.assignments)
        renewals = self._to_renew(person, link) if link else Renewals()
        assigned = {item.content for item in enroll}
        refreshers = [item for item in renewals.enroll if item.content not in assigned]
        is_active = person.standing is Standing.ACTIVE
        return Change(
            person=person.id,
            rows=person.row_numbers,
            before=before,
            after=after,
            why="",
            enroll=(*enroll, *refreshers),
            remove=self._to_remove(person, link) if is_active and link else (),
            reenroll=renewals.reenroll,
            links=bool(match.how_found),
            replaces=match.replaces,
        )

    def _creation(self, person: Person) -> Change | HoldReason:
        if email := self.doubts.get(person.id):
            return AccountMayBeTheirs(email=email)
        account = Account(id="", active=True, profile=person.profile)
        if blank := self._lacking_field(account):
            return blank
        if self.rules.abilities.reads is Reads.NOTHING:
            why = "create, or link if it exists"
        else:
            why = f"{person.why}, and has no account"
        return Change(
            person=person.id,
            rows=person.row_numbers,
            before=None,
            after=account,
            why=why,
            enroll=to_enroll(person, None, self.rules.assignments),
        )

    def _lacking_field(self, account: Account) -> HoldReason | None:
        """Returns a reason not to create or reopen an account, if a required field is blank."""
        for name in self.rules.abilities.needs:
            if not account.value(name):
                return _IF_BLANK.get(name)
        return None

    def _to_remove(self, person: Person, link: Link) -> tuple[Assigned, ...]:
        if self.rules.policy.unassigned_content == "keep" or not self.may_remove:
            return ()
        return no_longer_assigned(person, link, self.rules.assignments)

    def _to_renew(self, person: Person, link: Link) -> Renewals:
        assignments, exempt = self.rules.assignments, self.exempt.get(person.id, ())
        return due_for_renewal(person, link, self.training, assignments, self.today, exempt)


def _has_only_the_id(person: Person, match: Match, account: Account) -> bool:
    """Whether an account shares only its HR id with a person, and so may be someone else's.

    HR may have given a former employee's id to a new one. The answer is no if the name or email is
    proof enough, or if a human has confirmed that the account is this person's.
    """
    owns = same_person.owns_account_with_their_id
    if match.replaces and account.profile.address != person.profile.address:
        # All that leads to the account is that the two ids were once merged as one person's.
        return not (match.vouched or owns(person.profile, account))
    if match.how_found:
        found_by_id = account.profile.external_id == person.id and not match.vouched
        return found_by_id and not account.active and not owns(person.profile, account)
    if not match.link or match.link.vouched:
        return False
    return not (owns(person.profile, account) or owns(person.profile, match.link.account))


def _edited_by_hand(link: Link, account: Account, *, is_active: bool, match: Match) -> set[str]:
    """Returns the names of the account's fields that someone has changed on the platform.

    They are found by comparing `account`, as just read, with the state's copy in `link`.
    `is_active` says whether the person is active on the roster. If the account is passing to a new
    HR id, only a change of its status counts.
    """
    edited = set(link.account.differences(account))
    if is_active:
        edited.update(link.edited)
    if match.how_found:
        # Under a new id the roster sets every field, but a suspended account stays closed.
        return edited & {"status"} if is_active else set()
    return edited


def _changed_by_hand(change: Change, account: Account) -> HoldReason:
    if change.action is Action.REACTIVATE and "status" in change.by_hand:
        return SuspendedByHand(person=change.person, account=account.id)
    return EditedByHand(person=change.person, account=account.id, fields=change.by_hand)


def _why(change: Change, person: Person, match: Match) -> str:
    """Returns the reasons for a change in a few words, for the reviewer of the plan."""
    assigned = [item for item in change.enroll if item in person.assigned]
    reasons = [match.how_found] if match.how_found else []
    if "status" in change.fields:
        reasons.append(person.why)
    elif not reasons and change.fields:
        reasons.append("the roster differs from the account")
    elif not reasons and (assigned or change.remove):
        reasons.append("their assignments changed")
    if change.reenroll or len(assigned) < len(change.enroll):
        reasons.append("their training is due for renewal")
    if change.by_hand:
        reasons.append(f"overwrites {listed(change.by_hand)}, changed by hand on the platform")
    return "; ".join(reasons)
