"""The `adopt` plan, which links accounts that were made by hand to the people on the roster.

Each account in the platform's export is matched, left for a human to decide, or unmatched.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sync.migrations.adopt_answers import Answer, answered_pairs
from sync.migrations.doubtful_matches import Pair, SimilarPeople
from sync.model import (
    UNMATCHED,
    Account,
    Change,
    Draft,
    LiveReads,
    Person,
    Standing,
    WarningProblem,
)
from sync.model.problems import warnings
from sync.model.problems.holds.accounts import AccountMayBeTheirs
from sync.names import name_key
from sync.planning.held_rows import HeldRows
from sync.planning.matching import Match, Matches, match_accounts
from sync.planning.nightly_plan import draft_for
from sync.planning.people import People
from sync.planning.snapshot import Snapshot
from sync.same_person import owns_unlinked_account


def plan_adoption(
    snapshot: Snapshot,
    live: LiveReads,
    answers: Sequence[Answer],
    deactivate_unmatched: bool,
) -> tuple[Draft, list[Pair]]:
    """Returns the plan that records which of the platform's existing accounts are whose.

    It also returns the pairs of a person and an account that a human has yet to confirm, followed
    by those that are settled in `answers`. `live` has the existing accounts by email. With
    `deactivate_unmatched`, the plan closes the accounts that match nobody. It creates no accounts,
    as a run does that.
    """
    people = snapshot.people
    decided = answered_pairs(answers, people, live)
    confirmed = [pair for pair in decided if pair.same_person]
    nightly = match_accounts(people, live, snapshot.rules.abilities, snapshot.rules.policy)
    matches = _sure_matches(people, live, decided, nightly)
    unclaimed = _unclaimed(people, live, matches)
    undecided = _undecided_pairs(unclaimed, people, matches, decided)
    held_row_warnings = _warnings_about_unreadable_rows(unclaimed, people)

    may_have_owner = {pair.account.id for pair in (*undecided, *confirmed)}
    may_have_owner.update(held_row_warnings)
    unmatched = [
        account for account in unclaimed if account.active and account.id not in may_have_owner
    ]
    deactivations = []
    if deactivate_unmatched:
        deactivations = [_deactivation(account, people) for account in unmatched]

    # The pairs are reversed so that the first of a person's pairs is the one that is kept.
    doubts = {pair.person.id: pair.account.profile.email for pair in reversed(undecided)}
    # A yes can't be acted on while the person's row is held, but must prevent a second account.
    for pair in confirmed:
        if pair.person.problems:
            doubts[pair.person.id] = pair.account.profile.email
    held: Matches = {id: AccountMayBeTheirs(email=email) for id, email in doubts.items()}
    plan = draft_for(held | matches, snapshot, live, deactivations)

    # Someone who was matched, but whom the plan holds, must not get a second account either.
    linked = {change.person for change in plan.changes}
    for id, match in matches.items():
        if match.account and id not in linked:
            doubts[id] = match.account.profile.email
    # Stored doubts about accounts that are not in this export are kept.
    earlier_doubts = {
        id: email
        for id, email in snapshot.stored.doubts.items()
        if email.lower() not in live.by_address
    }
    plan = replace(
        plan,
        findings=replace(plan.findings, doubts=earlier_doubts | doubts),
        unmatched=() if deactivate_unmatched else tuple(unmatched),
        warnings=(
            *plan.warnings,
            *held_row_warnings.values(),
            *_warnings(people, live, unmatched, closing=deactivate_unmatched),
        ),
    )
    return plan, [*undecided, *decided]


def _undecided_pairs(
    unclaimed: Sequence[Account],
    people: People,
    matches: Mapping[str, Match],
    decided: Sequence[Pair],
) -> list[Pair]:
    """Pairs each account that has no known owner with the people who might own it.

    `unclaimed` has those accounts. A person might own one if they resemble it and have no account,
    either in the state or in `matches`. The pairs in `decided`, which a human has already answered,
    are left out.
    """
    similar = SimilarPeople(
        person
        for person in people.on_roster
        if person.id not in matches
        and person.id not in people.links
        and person.id not in people.ignored
    )
    answered = {(pair.person.id, pair.account.id) for pair in decided}
    pairs = []
    for account in unclaimed:
        for person, resemblance in similar.of(account):
            # Between a leaver and a closed account there is nothing to settle.
            if person.standing is Standing.INACTIVE and not account.active:
                continue
            if (person.id, account.id) not in answered:
                pairs.append(Pair(person=person, account=account, resemblance=resemblance))
    return pairs


def _sure_matches(
    people: People, live: LiveReads, decided: Iterable[Pair], nightly: Matches
) -> dict[str, Match]:
    """Returns, by HR id, the existing account that is certainly each person's.

    `live` has the existing accounts. A human's answers in `decided` count first, then the matches
    that an ordinary run would make (`nightly`), and then accounts that have a person's HR id and
    name.
    """
    matches: dict[str, Match] = {}
    taken: set[str] = set()
    refused = {(pair.person.id, pair.account.id) for pair in decided if not pair.same_person}

    def claim(person: Person, match: Match) -> None:
        account = match.account
        if account is None or account.id in taken or (person.id, account.id) in refused:
            return
        if person.id in matches or person.id in people.links:
            return
        # A held or ignored person is not matched, but nobody else may have their account.
        taken.add(account.id)
        if not person.problems and person.id not in people.ignored:
            matches[person.id] = match

    def match_with(account: Account, how_found: str, *, vouched: bool = False) -> Match:
        former_id = people.owners.get(account.id, "")
        return Match(account=account, how_found=how_found, replaces=former_id, vouched=vouched)

    for pair in decided:
        if pair.same_person:
            claim(
                pair.person,
                match_with(pair.account, "confirmed by a human as theirs", vouched=True),
            )
    for id, match in nightly.items():
        if isinstance(match, Match):
            claim(people.by_id[id], match)
    for account in _unclaimed(people, live, matches):
        owner = people.by_id.get(account.profile.external_id)
        if owner and owner.rows and owns_unlinked_account(owner.profile, account):
            claim(owner, match_with(account, "the account has their id and name"))
    return matches


def _unclaimed(people: People, live: LiveReads, matches: Mapping[str, Match]) -> list[Account]:
    """Returns the accounts in `live` that have no known owner.

    An account has one if the state or `matches` gives it to a person. Accounts that the config says
    to leave alone are left out too.
    """
    taken = {match.account.id for match in matches.values() if match.account}
    taken |= {account for account, person in people.owners.items() if person in people.by_id}
    ignored = {word.lower() for word in people.ignore}
    ignored |= {people.by_id[id].profile.address for id in people.ignored} | people.ignored
    unclaimed = []
    for _, account in sorted(live.by_address.items()):
        if not isinstance(account, Account) or account.id in taken:
            continue
        names = {account.profile.address, account.profile.external_id} - {""}
        if ignored.isdisjoint(names):
            unclaimed.append(account)
    return unclaimed


def _warnings_about_unreadable_rows(
    accounts: Sequence[Account], people: People
) -> dict[str, WarningProblem]:
    """Returns a warning, by account id, for each account whose owner may be on a bad roster row.

    Such a row has no HR id, or its cells have slipped into the wrong columns.
    """
    unreadable = [
        person
        for person in (*people.without_id, *people.on_roster)
        if not person.id or person.rows[0].clues
    ]
    if not unreadable:
        return {}
    held_rows = HeldRows(unreadable, linked=())
    similar = SimilarPeople(unreadable)
    found: dict[str, WarningProblem] = {}
    for account in accounts:
        profile = account.profile
        # `HeldRows` answers questions about leavers, so the account's owner is presented as one.
        owner = Person(
            id=profile.external_id or account.id,
            profile=profile,
            standing=Standing.INACTIVE,
            why="",
        )
        row = held_rows.claim(owner, profile)
        if row is None:
            row = next((person.rows[0] for person, _ in similar.of(account)), None)
        if row:
            found[account.id] = warnings.AccountMayBeOfHeldRow(email=profile.email, row=row.place)
    return found


def _deactivation(account: Account, people: People) -> Change:
    """Returns the change that closes an account which matches nobody on the roster.

    A change needs an HR id, so one is made up from the account's id.
    """
    return Change(
        person=UNMATCHED + account.id,
        rows=(),
        before=account,
        after=replace(account, active=False),
        why="nobody on the roster matches this account",
        links=account.id not in people.owners,
    )


def _warnings(
    people: People, live: LiveReads, unmatched: Sequence[Account], *, closing: bool
) -> Iterator[WarningProblem]:
    """Yields warnings about the existing accounts that are being matched to the roster.

    They name the exported emails for which `live` has no account, and the `unmatched` accounts that
    have an active person's name. If `closing` says that unmatched accounts are to be closed, they
    also name those that are administrators'.
    """
    missing = [email for email, found in live.by_address.items() if not isinstance(found, Account)]
    if missing:
        yield warnings.ExportEmailsNotFound(emails=tuple(sorted(missing)))
    active = [person for person in people.on_roster if person.standing is Standing.ACTIVE]
    names = {name_key(person.profile) for person in active}
    profiles = [account.profile for account in unmatched]
    namesakes = [profile.email for profile in profiles if name_key(profile) in names]
    if namesakes:
        yield warnings.SecondAccounts(emails=tuple(namesakes))
    administrators = [profile.email for profile in profiles if profile.is_administrator]
    if administrators and closing:
        yield warnings.AdministratorsClosed(emails=tuple(administrators))
