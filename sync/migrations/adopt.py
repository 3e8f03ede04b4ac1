"""The `adopt` plan: each hand-made account is matched, doubtful or unmatched."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sync import same_person
from sync.errors import Problems
from sync.migrations.doubtful_matches import SimilarPeople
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
from sync.planning.held_rows import HeldRows
from sync.planning.matching import Match, Matches, match_accounts
from sync.planning.nightly_plan import draft_for
from sync.planning.people import People
from sync.planning.snapshot import Snapshot
from sync.same_person import Resemblance
from sync.text import quoted


@dataclass(frozen=True, slots=True)
class Decision:
    """A human's answer about one doubtful pair."""

    place: str
    id: str
    roster_email: str
    account_email: str
    same_person: bool


@dataclass(frozen=True, slots=True)
class Pair:
    person: Person
    account: Account
    resemblance: Resemblance | None
    """What the two have in common. It is `None` for a pair that a human has decided."""
    same_person: bool | None = None
    """`None` until someone has decided."""


def plan_adoption(
    snapshot: Snapshot,
    live: LiveReads,
    decisions: Sequence[Decision],
    deactivate_unmatched: bool,
) -> tuple[Draft, list[Pair]]:
    """`live` has the export's accounts by address. Nobody is created: a run does that."""
    people = snapshot.people
    decided = list(_resolved(decisions, people, live))
    matches = _sure_matches(
        people,
        live,
        decided,
        match_accounts(people, live, snapshot.rules.abilities, snapshot.rules.policy),
    )
    unclaimed = _unclaimed(people, live, matches)
    links = people.links
    unlinked = [
        person for person in people.on_roster if person.id not in matches and person.id not in links
    ]
    similar = SimilarPeople(person for person in unlinked if person.id not in people.ignored)
    answered = {(pair.person.id, pair.account.id) for pair in decided}
    open_pairs = [
        Pair(person, account, why)
        for account in unclaimed
        for person, why in similar.of(account)
        # Between a leaver and a closed account there is nothing to settle.
        if (account.active or person.standing is not Standing.INACTIVE)
        and (person.id, account.id) not in answered
    ]
    doubts = {pair.person.id: pair.account.profile.email for pair in reversed(open_pairs)}
    spoken_for = {pair.account.id for pair in (*open_pairs, *(p for p in decided if p.same_person))}
    suspects = _of_unreadable_rows(unclaimed, people)
    spoken_for |= suspects.keys()
    unmatched = [each for each in unclaimed if each.active and each.id not in spoken_for]
    # Of a row that is held, the yes can't be acted on yet. It must still keep off a second account.
    doubts |= {
        p.person.id: p.account.profile.email for p in decided if p.same_person and p.person.problems
    }

    diffs: Matches = {id: AccountMayBeTheirs(email=email) for id, email in doubts.items()}
    leavers = (
        [_deactivation(account, people) for account in unmatched] if deactivate_unmatched else []
    )
    plan = draft_for(diffs | matches, snapshot, live, leavers)
    # Whoever was found and is held all the same must not get a second account either.
    linked = {change.person for change in plan.changes}
    doubts |= {
        id: match.account.profile.email
        for id, match in matches.items()
        if match.account and id not in linked
    }
    # Doubts about accounts that are not in this export stand.
    elsewhere = {
        id: email
        for id, email in snapshot.stored.doubts.items()
        if email.lower() not in live.by_address
    }
    plan = replace(
        plan,
        findings=replace(plan.findings, doubts=elsewhere | doubts),
        unmatched=() if deactivate_unmatched else tuple(unmatched),
        warnings=(
            *plan.warnings,
            *suspects.values(),
            *_warnings(people, live, unmatched, deactivate_unmatched),
        ),
    )
    return plan, [*open_pairs, *decided]


def _sure_matches(
    people: People, live: LiveReads, decided: Iterable[Pair], nightly: Matches
) -> dict[str, Match]:
    """Matches from the decisions file, then from the nightly rules, then by id and name."""
    matches: dict[str, Match] = {}
    taken: set[str] = set()
    refused = {(pair.person.id, pair.account.id) for pair in decided if not pair.same_person}

    def claim(person: Person, match: Match) -> None:
        account = match.account
        free = person.id not in matches and person.id not in people.links
        if account and free and account.id not in taken and (person.id, account.id) not in refused:
            taken.add(account.id)
            if not person.problems and person.id not in people.ignored:
                matches[person.id] = match

    def found(account: Account, why: str) -> Match:
        return Match(account=account, how_found=why, replaces=people.owners.get(account.id, ""))

    for pair in decided:
        if pair.same_person:
            claim(
                pair.person,
                replace(found(pair.account, "confirmed by a human as theirs"), vouched=True),
            )
    for id, match in nightly.items():
        if isinstance(match, Match):
            claim(people.by_id[id], match)
    for account in _unclaimed(people, live, matches):
        owner = people.by_id.get(account.profile.external_id)
        if (
            owner
            and owner.rows
            and same_person.owns_unlinked_account(owner.profile, account.profile)
        ):
            claim(owner, found(account, "the account has their id and name"))
    return matches


def _unclaimed(people: People, live: LiveReads, matches: Mapping[str, Match]) -> list[Account]:
    """The export's accounts that neither the state nor a match gives to anyone."""
    taken = {match.account.id for match in matches.values() if match.account}
    taken |= {account for account, person in people.owners.items() if person in people.by_id}
    ignored = {word.lower() for word in people.ignore}
    ignored |= {people.by_id[id].profile.address for id in people.ignored} | people.ignored
    return [
        account
        for _, account in sorted(live.by_address.items())
        if isinstance(account, Account)
        and account.id not in taken
        and ignored.isdisjoint(filter(None, (account.profile.address, account.profile.external_id)))
    ]


def _of_unreadable_rows(accounts: Sequence[Account], people: People) -> dict[str, WarningProblem]:
    """By account id, a warning for each account that an unreadable row may own."""
    nameless = [
        each
        for each in (*people.without_id, *people.on_roster)
        if not each.id or each.rows[0].clues
    ]
    held, similar = HeldRows(nameless, ()), SimilarPeople(nameless)
    found: dict[str, WarningProblem] = {}
    for account in accounts if nameless else ():
        profile = account.profile
        owner = Person(profile.external_id or account.id, profile, Standing.INACTIVE, "")
        rows = [held.claim(owner, profile), *(each.rows[0] for each, _ in similar.of(account))]
        if row := next(filter(None, rows), None):
            found[account.id] = warnings.AccountMayBeOfHeldRow(email=profile.email, row=row.place)
    return found


def _resolved(decisions: Sequence[Decision], people: People, live: LiveReads) -> Iterator[Pair]:
    problems = Problems()
    yeses: dict[object, str] = {}
    for decision in decisions:
        place, account = decision.place, live.by_address.get(decision.account_email.lower())
        person = _person(decision, people)
        if person is None:
            problems.add(f"{place}: id {quoted(decision.id)} is not on the roster. Correct it.")
        elif not isinstance(account, Account):
            email = quoted(decision.account_email)
            problems.add(f"{place}: the export has no account {email}. Put the address back.")
        else:
            if decision.same_person and (conflict := _conflict(person, account, people, yeses)):
                problems.add(f"{place}: {conflict}. Change one answer to no.")
            if decision.same_person:
                yeses |= {("person", person.id): place, ("account", account.id): place}
            yield Pair(person, account, resemblance=None, same_person=decision.same_person)
    problems.raise_any()


def _person(decision: Decision, people: People) -> Person | None:
    person = people.by_id.get(decision.id)
    if person is None or person.profile.address != decision.roster_email.lower():
        # A spreadsheet drops an id's leading zeros when it saves the file.
        for other in people.by_unpadded_id.get(decision.id.lstrip("0"), ()):
            if person is None or other.profile.address == decision.roster_email.lower():
                person = other
    return person if person and person.rows else None


def _conflict(person: Person, account: Account, people: People, yeses: Mapping[object, str]) -> str:
    link, owner = people.links.get(person.id), people.owners.get(account.id)
    if earlier := yeses.get(("person", person.id)) or yeses.get(("account", account.id)):
        return f"{earlier} says yes too, for the same person or the same account"
    if link and link.account.id != account.id:
        return f"{person} already has the account {link.account.profile.email}"
    if owner in people.by_id and owner != person.id:
        return f"{account.profile.email} is already the account of id {owner}"
    return ""


def _deactivation(account: Account, people: People) -> Change:
    id, closed = UNMATCHED + account.id, replace(account, active=False)
    why = "nobody on the roster matches this account"
    return Change(id, (), account, closed, why, links=account.id not in people.owners)


def _warnings(
    people: People, live: LiveReads, unmatched: Sequence[Account], closing: bool
) -> Iterator[WarningProblem]:
    missing = [email for email, found in live.by_address.items() if not isinstance(found, Account)]
    if missing:
        yield warnings.ExportEmailsNotFound(emails=tuple(sorted(missing)))
    active = [person for person in people.on_roster if person.standing is Standing.ACTIVE]
    names = {same_person.name_key(person.profile) for person in active}
    profiles = [account.profile for account in unmatched]
    if seconds := [profile.email for profile in profiles if same_person.name_key(profile) in names]:
        yield warnings.SecondAccounts(emails=tuple(seconds))
    administrators = [profile.email for profile in profiles if profile.is_administrator]
    if administrators and closing:
        yield warnings.AdministratorsClosed(emails=tuple(administrators))
