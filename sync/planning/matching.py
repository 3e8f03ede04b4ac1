"""Finding each person's account: by its link, by email, or as a rehire's under a new id."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sync import same_person
from sync.config import Policy
from sync.model import (
    Abilities,
    Account,
    HoldReason,
    Link,
    LiveReads,
    Person,
    Reads,
    Standing,
    Unanswered,
)
from sync.model.problems.holds.accounts import (
    AccountMissing,
    AccountNotRead,
    EmailInAnotherName,
    IdInAnotherName,
)
from sync.model.problems.holds.held import OtherAccount
from sync.names import have_no_name_in_common
from sync.planning.held_rows import HeldRows
from sync.planning.people import People
from sync.same_person import Judgement
from sync.text import quoted


@dataclass(frozen=True, slots=True, kw_only=True)
class Match:
    """The account that was found to be a person's, or the finding that they have none."""

    account: Account | None
    """The account as it was read live. It is `None` if the person has no account."""
    link: Link | None = None
    """What the state knows of the account, under the person's HR id or a former one."""
    how_found: str = ""
    """How the account was recognised. It is blank if the state links it to the person already."""
    replaces: str = ""
    """The other HR id that the state links the account to, until this plan is applied."""
    vouched: bool = False
    """Whether a human has said that the account is this person's."""


NO_ACCOUNT = Match(account=None)

Matches = dict[str, Match | HoldReason]
"""By HR id, each person's match, or the reason why their account can't be told."""


def match_accounts(
    people: People, live: LiveReads, abilities: Abilities, policy: Policy
) -> Matches:
    """Returns, by HR id, which account is each person's, or the reason why that can't be told.

    A result may also say that the person has no account. `live` has the platform's answers, and a
    person is left out if neither their linked account nor their email was looked up.
    """
    matches: Matches = {}
    unlinked: dict[str, Person] = {}
    former_ids_taken: set[str] = set()
    unlisted = _unlisted_by_email(people, live) if abilities.hides_closed else {}
    for person, former_id, link in people.considered:
        if link and link.account.id not in live.by_id:
            continue
        current = live.by_id[link.account.id] if link else None
        email, is_active = person.profile.address, person.standing is Standing.ACTIVE
        if link and current is None and abilities.hides_closed:
            # A leaver's access is taken away even so, in case the account is opened again.
            as_last_seen = Match(account=link.account, link=link)
            matches[person.id] = _missing(person, link) if is_active else as_last_seen
        elif isinstance(current, Unanswered):
            matches[person.id] = AccountNotRead(error=current.reason)
        elif current and not former_id:
            matches[person.id] = Match(account=current, link=link)
        elif current and former_id not in former_ids_taken:
            former_ids_taken.add(former_id)
            how = f"their row on another roster had the account, under the id {quoted(former_id)}"
            matches[person.id] = Match(
                account=current, link=link, how_found=how, replaces=former_id
            )
        elif is_active and email in unlisted and not live.by_address.get(email):
            matches[person.id] = _missing(person, unlisted[email])
        elif email in live.by_address:
            unlinked[person.id] = person

    if unlinked:
        matches |= _Search(people, abilities, policy).matches(unlinked, live)
    # An account that is linked anew must not also be closed as its former id's.
    for match in list(matches.values()):
        if isinstance(match, Match):
            matches.pop(match.replaces, None)
    return matches


def _unlisted_by_email(people: People, live: LiveReads) -> dict[str, Link]:
    """Returns the state's records of accounts that the platform did not find, by their emails."""
    return {
        link.account.profile.address: link
        for link in people.links.values()
        if link.account.id in live.by_id and live.by_id[link.account.id] is None
    }


def _missing(person: Person, link: Link) -> AccountMissing:
    account = link.account
    return AccountMissing(person=person.id, account=account.id, email=account.profile.email)


class _Search:
    """Finds, by their emails, the accounts of people whom the state links to none."""

    def __init__(self, people: People, abilities: Abilities, policy: Policy) -> None:
        self._people = people
        self._abilities = abilities
        self._policy = policy
        unreadable = [person for person in people.with_rows if person.problems]
        self._held = HeldRows(unreadable, linked=people.links)

    def matches(self, unlinked: dict[str, Person], live: LiveReads) -> Matches:
        sharing: defaultdict[str, list[Person]] = defaultdict(list)
        for id in sorted(unlinked):
            sharing[unlinked[id].profile.address].append(unlinked[id])
        matches: Matches = dict.fromkeys(unlinked, NO_ACCOUNT)
        found_by_email = []
        for email, group in sorted(sharing.items()):
            answer = live.by_address[email]
            if isinstance(answer, Unanswered):
                matches |= {person.id: AccountNotRead(error=answer.reason) for person in group}
            elif isinstance(answer, Account) and answer.profile.address != email:
                matches.update(self._match_by_id(answer, group))
            elif isinstance(answer, Account):
                found_by_email.append((answer, group))
                matches.update(self._match_by_email(answer, group))
        for account, group in found_by_email:
            # The account may have turned up under an email that its owner has given up.
            owner = unlinked.get(account.profile.external_id)
            if (
                owner
                and owner not in group
                and owner.standing is Standing.ACTIVE
                and account.id not in self._people.owners
                and matches[owner.id] == NO_ACCOUNT
                and same_person.owns_unlinked_account(owner.profile, account)
            ):
                how = "the account has their id and name"
                matches[owner.id] = Match(account=account, how_found=how)
        return matches

    def _match_by_email(
        self, account: Account, group: list[Person]
    ) -> Iterator[tuple[str, Match | HoldReason]]:
        """Decides which of `group`, the people who have an account's email, gets that account.

        Yields pairs of an HR id and either the match with the account or a reason to leave that
        person for a human to look at. Anyone who is not yielded is matched with no account. If they
        need one, a later step reports that their email is taken.
        """
        former_id = self._people.owners.get(account.id, "")
        if former_id:
            known = self._people.links[former_id].account.profile
            # Typing a newcomer's name over a leaver's account does not make its training theirs.
            if have_no_name_in_common(known, account.profile):
                profile = account.profile.taking(("first_name", "last_name"), known)
                account = replace(account, profile=profile)
        owner_id = former_id or account.profile.external_id
        owner = None
        if not former_id:
            owner = next((person for person in group if person.id == owner_id), None)
        by_id = Match(account=account, how_found="the account has their email and id")
        if owner and not _has_left(owner):
            yield owner.id, by_id
            return
        if not (owner or self._is_free(account, owner_id)):
            return
        candidates = self._takeover_candidates(account, group)
        only = candidates[0] if len(candidates) == 1 else None
        if only and only is not owner and self._may_take_over(only, account):
            yield only.id, self._takeover(account, only, former_id)
            return
        if owner:
            yield owner.id, by_id
        if not candidates or candidates[0].standing is not Standing.ACTIVE:
            has_owner = bool(owner or former_id or candidates)
            yield from self._name_mismatches(account, group, has_owner=has_owner)

    def _match_by_id(
        self, account: Account, group: list[Person]
    ) -> Iterator[tuple[str, Match | HoldReason]]:
        """Decides whether an account that has a person's HR id, but another email, is theirs.

        Yields the HR id of each person in `group` with a match, if the account is not linked yet
        and is in their name. Any other active person is yielded with a reason to leave them for a
        human to look at.
        """
        is_unlinked = account.id not in self._people.owners
        for person in group:
            if is_unlinked and same_person.owns_account_with_their_id(person.profile, account):
                how = "the account has their id, and is in their name"
                yield person.id, Match(account=account, how_found=how)
            elif person.standing is Standing.ACTIVE:
                yield person.id, IdInAnotherName(person=person.id, account=OtherAccount.of(account))

    def _is_free(self, account: Account, owner_id: str) -> bool:
        """Whether an account's owner has left or is unknown, so that it may pass to another HR id.

        `owner_id` is the HR id that the account is linked to or carries, and may be blank. The
        account of someone in `policy.ignore` is never free.
        """
        if owner_id in self._people.ignored or owner_id in self._policy.ignore:
            return False
        owner = self._people.by_id.get(owner_id)
        if owner_id and self._people.scope.partial and not (owner and owner.rows):
            return not account.active
        return owner is None or _has_left(owner)

    def _takeover_candidates(self, account: Account, group: list[Person]) -> list[Person]:
        """Returns the people in `group` with the best claim to an account whose email they share.

        Someone who is still employed comes before a leaver. After that, someone with the account's
        name comes before someone with another name, who counts only if `policy.match` is `email`.
        """
        named = [person for person in group if _is_in_their_name(account, person)]
        any_name = group if self._policy.match == "email" else []
        for pool, standing in (
            (named, Standing.ACTIVE),
            (named, Standing.DORMANT),
            (any_name, Standing.ACTIVE),
            (any_name, Standing.DORMANT),
            (named, Standing.INACTIVE),
            (any_name, Standing.INACTIVE),
        ):
            if candidates := [person for person in pool if person.standing is standing]:
                return candidates
        return []

    def _may_take_over(self, candidate: Person, account: Account) -> bool:
        owner_id = self._people.owners.get(account.id)
        if owner_id and not {owner_id, candidate.id}.isdisjoint(self._policy.never_merge):
            return False
        # An account doesn't pass from one leaver to another: it has its owner already.
        if owner_id and candidate.standing is Standing.INACTIVE:
            return False
        by_name = _is_in_their_name(account, candidate)
        return not self._held.rivals_for(account.profile, by_name=by_name)

    def _takeover(self, account: Account, candidate: Person, former_id: str) -> Match:
        """Returns the match that gives `candidate` an existing account which has their email.

        The account was made by hand, or was theirs under an earlier HR id. `former_id` is the id
        that the state links it to, and is blank if there is none.
        """
        how = "the account has their email"
        if _is_in_their_name(account, candidate):
            how += " and name"
        if old_id := former_id or account.profile.external_id:
            how += f", under the id {quoted(old_id)}"
        link = self._people.links.get(former_id)
        return Match(account=account, link=link, how_found=how, replaces=former_id)

    def _name_mismatches(
        self, account: Account, group: list[Person], *, has_owner: bool
    ) -> Iterator[tuple[str, HoldReason]]:
        # Where no account can be read, none could be vouched for. Nor need emails be unique there.
        if self._abilities.reads is Reads.NOTHING:
            return
        for person in group:
            # A leaver is worth a human's time only if the account may be theirs and is open.
            may_be_open = person.standing is Standing.INACTIVE and account.active and not has_owner
            if person.standing is Standing.ACTIVE or may_be_open:
                reason = EmailInAnotherName(
                    person=person.id,
                    email=person.profile.email,
                    account=account.id,
                    account_name=account.profile.name,
                )
                yield person.id, reason


def _is_in_their_name(account: Account, person: Person) -> bool:
    """Whether an account that has a person's email is surely theirs, whatever HR id it has."""
    return same_person.judge_without_ids(person.profile, account.profile) is Judgement.SAME


def _has_left(person: Person) -> bool:
    return not person.problems and (person.standing is Standing.INACTIVE or not person.rows)
