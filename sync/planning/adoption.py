"""Taking over accounts that were made by hand: matched, doubtful, or nobody's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sync.errors import Problems
from sync.model import UNMATCHED, Account, Change, Observed, Origin, Person, Plan, Problem, Standing
from sync.planning.census import Census
from sync.planning.diff import doubtful
from sync.planning.leavers import HeldRows
from sync.planning.likeness import Lookalikes
from sync.planning.matching import Match, match_accounts
from sync.planning.planner import plan_for
from sync.words import counted, listed, quoted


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
    why: str
    same_person: bool | None = None
    """`None` until someone has decided."""


def plan_adoption(
    census: Census,
    observed: Observed,
    origin: Origin,
    decisions: Sequence[Decision],
    deactivate_unmatched: bool,
) -> tuple[Plan, list[Pair]]:
    """`observed` has the export's accounts by address. Nobody is created: a run does that."""
    decided = list(_resolved(decisions, census, observed))
    matches = _sure_matches(census, observed, decided)
    unclaimed = _unclaimed(census, observed, matches)
    links = census.memory.links
    seekers = [
        person for person in census.on_roster if person.id not in matches and person.id not in links
    ]
    lookalikes = Lookalikes(person for person in seekers if person.id not in census.ignored)
    answered = {(pair.person.id, pair.account.id) for pair in decided}
    open_pairs = [
        Pair(person, account, why)
        for account in unclaimed
        for person, why in lookalikes.of(account)
        # Between a leaver and a closed account there is nothing to settle.
        if (account.active or person.standing is not Standing.INACTIVE)
        and (person.id, account.id) not in answered
    ]
    doubts = {pair.person.id: pair.account.profile.email for pair in reversed(open_pairs)}
    spoken_for = {pair.account.id for pair in (*open_pairs, *(p for p in decided if p.same_person))}
    suspects = _of_unreadable_rows(unclaimed, census)
    spoken_for |= suspects.keys()
    unmatched = [each for each in unclaimed if each.active and each.id not in spoken_for]
    # Of a row that is held, the yes can't be acted on yet. It must still keep off a second account.
    doubts |= {
        p.person.id: p.account.profile.email for p in decided if p.same_person and p.person.problem
    }

    verdicts: dict[str, Match | Problem] = {id: doubtful(email) for id, email in doubts.items()}
    leavers = (
        [_deactivation(account, census) for account in unmatched] if deactivate_unmatched else []
    )
    plan = plan_for(verdicts | matches, census, observed, origin, leavers)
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
        for id, email in census.memory.doubts.items()
        if email.lower() not in observed.by_address
    }
    plan = replace(
        plan,
        findings=replace(plan.findings, doubts=elsewhere | doubts),
        unmatched=() if deactivate_unmatched else tuple(unmatched),
        warnings=(
            *plan.warnings,
            *suspects.values(),
            *_warnings(census, observed, unmatched, deactivate_unmatched),
        ),
    )
    return plan, [*open_pairs, *decided]


def _sure_matches(census: Census, observed: Observed, decided: Iterable[Pair]) -> dict[str, Match]:
    """By a human's word, then by the nightly rules, then by id and name."""
    matches: dict[str, Match] = {}
    taken: set[str] = set()
    refused = {(pair.person.id, pair.account.id) for pair in decided if not pair.same_person}

    def claim(person: Person, match: Match) -> None:
        account = match.account
        free = person.id not in matches and person.id not in census.memory.links
        if account and free and account.id not in taken and (person.id, account.id) not in refused:
            taken.add(account.id)
            if not person.problem and person.id not in census.ignored:
                matches[person.id] = match

    def found(account: Account, why: str) -> Match:
        return Match(account, found=why, replaces=census.owners.get(account.id, ""))

    for pair in decided:
        if pair.same_person:
            claim(pair.person, found(pair.account, "confirmed by a human as theirs"))
    for id, match in match_accounts(census, observed).items():
        if isinstance(match, Match):
            claim(census.people[id], match)
    for account in _unclaimed(census, observed, matches):
        owner = census.people.get(account.profile.external_id)
        if owner and owner.rows and owner.profile.named_like(account.profile):
            claim(owner, found(account, "the account has their id and name"))
    return matches


def _unclaimed(census: Census, observed: Observed, matches: Mapping[str, Match]) -> list[Account]:
    """The export's accounts that neither the state nor a match gives to anyone."""
    taken = {match.account.id for match in matches.values() if match.account}
    taken |= {account for account, person in census.owners.items() if person in census.people}
    ignored = {word.lower() for word in census.rules.policy.ignore}
    ignored |= {census.people[id].profile.address for id in census.ignored} | census.ignored
    return [
        account
        for _, account in sorted(observed.by_address.items())
        if isinstance(account, Account)
        and account.id not in taken
        and ignored.isdisjoint(filter(None, (account.profile.address, account.profile.external_id)))
    ]


def _of_unreadable_rows(accounts: Sequence[Account], census: Census) -> dict[str, str]:
    """By account id, a warning for each account that an unreadable row may own."""
    nameless = [
        each for each in (*census.strays, *census.on_roster) if not each.id or each.rows[0].clues
    ]
    held, lookalikes = HeldRows(nameless, ()), Lookalikes(nameless)
    warnings = {}
    for account in accounts if nameless else ():
        profile = account.profile
        owner = Person(profile.external_id or account.id, profile, Standing.INACTIVE, "")
        rows = [held.claim(owner, profile), *(each.rows[0] for each, _ in lookalikes.of(account))]
        if row := next(filter(None, rows), None):
            warnings[account.id] = (
                f"{profile.email} may be the account of row {row.number}, which is held. "
                "Mend that row, and adopt again before the next run."
            )
    return warnings


def _resolved(decisions: Sequence[Decision], census: Census, observed: Observed) -> Iterator[Pair]:
    problems = Problems()
    yeses: dict[object, str] = {}
    for decision in decisions:
        place, account = decision.place, observed.by_address.get(decision.account_email.lower())
        person = _person(decision, census)
        if person is None:
            problems.add(f"{place}: id {quoted(decision.id)} is not on the roster. Correct it.")
        elif not isinstance(account, Account):
            email = quoted(decision.account_email)
            problems.add(f"{place}: the export has no account {email}. Put the address back.")
        else:
            if decision.same_person and (conflict := _conflict(person, account, census, yeses)):
                problems.add(f"{place}: {conflict}. Change one answer to no.")
            if decision.same_person:
                yeses |= {("person", person.id): place, ("account", account.id): place}
            yield Pair(person, account, "decided", decision.same_person)
    problems.raise_any()


def _person(decision: Decision, census: Census) -> Person | None:
    person = census.people.get(decision.id)
    if person is None or person.profile.address != decision.roster_email.lower():
        # A spreadsheet drops an id's leading zeros when it saves the file.
        for other in census.by_unpadded_id.get(decision.id.lstrip("0"), ()):
            if person is None or other.profile.address == decision.roster_email.lower():
                person = other
    return person if person and person.rows else None


def _conflict(person: Person, account: Account, census: Census, yeses: Mapping[object, str]) -> str:
    link, owner = census.memory.links.get(person.id), census.owners.get(account.id)
    if earlier := yeses.get(("person", person.id)) or yeses.get(("account", account.id)):
        return f"{earlier} says yes too, for the same person or the same account"
    if link and link.account.id != account.id:
        return f"{person} already has the account {link.account.profile.email}"
    if owner in census.people and owner != person.id:
        return f"{account.profile.email} is already the account of id {owner}"
    return ""


def _deactivation(account: Account, census: Census) -> Change:
    id, closed = UNMATCHED + account.id, replace(account, active=False)
    why = "nobody on the roster matches this account"
    return Change(id, (), account, closed, why, links=account.id not in census.owners)


def _warnings(
    census: Census, observed: Observed, unmatched: Sequence[Account], closing: bool
) -> Iterator[str]:
    if missing := [
        key for key, each in observed.by_address.items() if not isinstance(each, Account)
    ]:
        yield (
            f"{counted(len(missing), 'address', 'addresses')} in the export found no account of "
            f"this client's: {listed(sorted(missing), most=5)}."
        )
    names = {
        person.profile.name_key for person in census.on_roster if person.standing is Standing.ACTIVE
    }
    if seconds := [each.profile.email for each in unmatched if each.profile.name_key in names]:
        yield (
            "These unmatched accounts are in the name of someone on the roster, and may hold some "
            f"of their training: {listed(seconds, most=5)}."
        )
    admins = [each.profile.email for each in unmatched if "admin" in each.profile.role.lower()]
    if admins and closing:
        yield f"Administrators are deactivated too: {listed(admins)}. policy.ignore spares them."
