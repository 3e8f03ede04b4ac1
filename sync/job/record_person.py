"""Gathering all that the state has about one person, and nothing that is somebody else's."""

from dataclasses import dataclass
from datetime import UTC, date

from sync.errors import InputError
from sync.job.steps.who import find_person, people_called
from sync.model import Decision, Identity, day_of
from sync.model.records import Period, StoredCompletion
from sync.same_person import id_may_have_same_holder, is_same_identity
from sync.state import State
from sync.text import listed
from sync.training.careers import ending_on_time, group_by_person


@dataclass(frozen=True, kw_only=True)
class Gathered:
    """What the state has about one person."""

    person: Identity
    """The person as they were last known."""
    known_as: list[Identity]
    periods: list[Period]
    completions: list[StoredCompletion]
    decisions: list[Decision]
    others: list[Identity]
    """The other people who have had the HR id or email that was asked for."""


def gather(state: State, who: str, today: date) -> Gathered:
    """Returns what the state has about the person who has or had the HR id or email `who`."""
    if not people_called(state, who):
        gathered = _known_only_by_account(state, who) or _known_only_by_completions(state, who)
        if gathered:
            return gathered
    person = find_person(state, who, "record")
    decisions = state.decisions.all(today)
    known_as, periods = _follow(state, person, decisions, today)
    keys = _keys_of(known_as)
    their_decisions = [each for each in decisions if not set(each.known_as).isdisjoint(known_as)]
    accounts = _own_accounts(state, known_as, periods, their_decisions)
    career = [period for period in periods if period.identity in known_as]
    # A wrong link, once undone, leaves the account's earlier owner what they did while they had it.
    wrongly_linked = {
        each.account.id
        for each in decisions
        if each.account and not each.cancelled and each not in their_decisions
    }
    had_until = {
        period.past.account: period.last_day
        for period in career
        if period.past.account in wrongly_linked and not state.links.owner(period.past.account)
    }
    completions = [
        each
        for each in state.provenance.completions(keys)
        if each.account in accounts
        or day_of(each.at, UTC) <= had_until.get(each.account, date.min)
        or (not each.account and _is_matched_to(each, known_as))
    ]
    strangers = [each for each in state.identities.ever_with(who) if each not in known_as]
    return Gathered(
        person=person,
        known_as=known_as,
        periods=ending_on_time(career, state.baselines.people()),
        completions=completions,
        decisions=their_decisions,
        others=_one_per_person([each for each in strangers if each.first_name and each.last_name]),
    )


def _follow(
    state: State, person: Identity, decisions: tuple[Decision, ...], today: date
) -> tuple[list[Identity], list[Period]]:
    """Returns every identity that a person has had, and the periods that were looked at to tell.

    The periods include those of anyone else who has had one of the person's ids or accounts.
    """
    keys: set[str] = set()
    known_as = [person]
    periods: list[Period] = []
    # Each identity that is found may have a further id, email or account to look under.
    while not (found := _keys_of(known_as)) <= keys:
        keys |= found
        periods = state.periods.between(date.min, today, about=keys)
        seen = [period.identity for period in periods]
        for key in sorted(keys):
            seen += state.identities.ever_with(key)
        for id in sorted({identity.id for identity in seen}):
            if current := state.identities.of(id):
                seen.append(current)
        for decision in decisions:
            seen += [each for each in decision.known_as if keys.intersection(each.lookup_keys)]
        group = set(group_by_person([*seen, person])[person])
        known_as = [each for each in dict.fromkeys([*seen, person]) if each in group]
    return known_as, periods


def _keys_of(identities: list[Identity]) -> set[str]:
    return {key for identity in identities for key in identity.lookup_keys}


def _own_accounts(
    state: State, known_as: list[Identity], periods: list[Period], decisions: list[Decision]
) -> set[str]:
    """Returns the ids of a person's accounts, apart from any that has passed to somebody else.

    An account that one of the person's `decisions` has unlinked is left out too.
    """
    last_holders = {period.past.account: period.identity for period in periods}
    unlinked = {each.account.id for each in decisions if each.account and not each.cancelled}
    accounts = set()
    for account in {identity.account for identity in known_as} - {""}:
        holder = last_holders.get(account)
        if owner := state.links.owner(account):
            current = state.identities.of(owner)
            holder = current if current and current.account == account else holder
        elif account in unlinked:
            continue
        if holder is None or holder in known_as:
            accounts.add(account)
    return accounts


def _is_matched_to(completion: StoredCompletion, known_as: list[Identity]) -> bool:
    """Whether a completion that has no account was matched to this person on a roster."""
    return completion.is_matched and any(
        is_same_identity(completion.person, each) for each in known_as
    )


def _known_only_by_account(state: State, email: str) -> Gathered | None:
    """Returns the completions on the account with this email, if no roster has had its owner.

    The state knows such an account once `adopt` has closed it.
    """
    link = state.links.with_email(email)
    if link is None:
        return None
    account = link.account
    person = Identity.of(account.profile.external_id, account.profile)
    completions = [
        each
        for each in state.provenance.completions({account.id, email.lower()})
        if each.account == account.id or not each.is_matched
    ]
    return Gathered(
        person=person,
        known_as=[person],
        periods=[],
        completions=completions,
        decisions=[],
        others=[],
    )


def _known_only_by_completions(state: State, who: str) -> Gathered | None:
    """Returns the completions under an id or email that no roster has had, if there are any.

    If they give the names of several people, an id means the one who completed something last.
    """
    completions = [
        each
        for each in state.provenance.completions({who, who.lower()})
        if not each.is_matched and (each.person.id == who or each.person.email == who.lower())
    ]
    if not completions:
        return None
    named = [each.person for each in completions if each.person.first_name]
    person = named[-1] if named else completions[-1].person
    others = [each for each in named if not id_may_have_same_holder(each.profile, person.profile)]
    if others and person.id != who and any(each.id != person.id for each in others):
        people = listed(_one_per_person([*others, person]))
        raise InputError(f"record: several people have had that email: {people}. Give the id.")
    # If two people have had an id, a row without a name could belong to either.
    theirs = [
        each
        for each in completions
        if not others or (each.person.first_name and each.person not in others)
    ]
    return Gathered(
        person=person,
        known_as=list(dict.fromkeys(each.person for each in theirs)),
        periods=[],
        completions=theirs,
        decisions=[],
        others=_one_per_person(others),
    )


def _one_per_person(identities: list[Identity]) -> list[Identity]:
    """Returns the first of each person's identities."""
    groups = group_by_person(identities)
    first: dict[Identity, Identity] = {}
    for identity in identities:
        first.setdefault(groups[identity][0], identity)
    return list(first.values())
