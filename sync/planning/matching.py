"""Who is who: which account, if any, is each person's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from sync.model import Account, Cause, Link, Observed, Person, Problem, Reads, Standing, Unanswered
from sync.planning.census import Census
from sync.planning.leavers import HeldRows
from sync.words import command, quoted


@dataclass(frozen=True, slots=True)
class Match:
    account: Account | None
    """As read live. `None` if the person has none."""
    link: Link | None = None
    """What the state knows of that account, under this id or a former one."""
    found: str = ""
    """How the account was recognised, if the state doesn't map this person to it."""
    replaces: str = ""


def match_accounts(census: Census, observed: Observed) -> dict[str, Match | Problem]:
    """By person id. Anyone whose account or address was not read is left out."""
    matches: dict[str, Match | Problem] = {}
    seekers: dict[str, Person] = {}
    for person in census.considered:
        link = census.memory.links.get(person.id)
        if link and link.account.id not in observed.by_id:
            continue
        live = observed.by_id[link.account.id] if link else None
        if isinstance(live, Unanswered):
            matches[person.id] = unanswered(live)
        elif live:
            matches[person.id] = Match(live, link)
        elif person.profile.address in observed.by_address:
            seekers[person.id] = person

    matches |= _Search(census, observed, seekers).matches()
    # An account that is linked anew is not also a leaver's.
    for match in list(matches.values()):
        if isinstance(match, Match):
            matches.pop(match.replaces, None)
    return matches


def unanswered(answer: Unanswered) -> Problem:
    return Problem(
        Cause.UNANSWERED,
        f"the account could not be read: {answer.reason}",
        "The next run tries again. If this lasts, ask the platform's support about the account.",
    )


class _Search:
    """Finds, by their emails, the accounts of people whom the state doesn't map."""

    def __init__(self, census: Census, observed: Observed, seekers: dict[str, Person]) -> None:
        self._census = census
        self._answers = observed.by_address
        self._seekers = seekers
        unreadable = (each for each in (*census.on_roster, *census.strays) if each.problem)
        self._held = HeldRows(unreadable if seekers else (), census.memory.links)

    def matches(self) -> dict[str, Match | Problem]:
        groups: defaultdict[str, list[Person]] = defaultdict(list)
        for id in sorted(self._seekers):
            groups[self._seekers[id].profile.address].append(self._seekers[id])
        matches: dict[str, Match | Problem] = dict.fromkeys(self._seekers, Match(None))
        found = []
        for address, group in sorted(groups.items()):
            answer = self._answers[address]
            if isinstance(answer, Unanswered):
                matches |= {person.id: unanswered(answer) for person in group}
            elif isinstance(answer, Account) and answer.profile.address != address:
                matches.update(self._claims_by_id(answer, group))
            elif isinstance(answer, Account):
                found.append((answer, group))
                matches.update(self._claims(answer, group))
        for account, group in found:
            # The account turned up under an address that its owner has given up.
            owner = self._seekers.get(account.profile.external_id)
            if (
                owner
                and owner not in group
                and owner.standing is Standing.ACTIVE
                and account.id not in self._census.owners
                and matches[owner.id] == Match(None)
                and owner.profile.named_like(account.profile)
            ):
                matches[owner.id] = Match(account, found="the account has their id and name")
        return matches

    def _claims(
        self, account: Account, group: list[Person]
    ) -> Iterator[tuple[str, Match | Problem]]:
        """Whoever gets no verdict here has no account, and finds the address taken."""
        former = self._census.owners.get(account.id, "")
        owner_id = former or account.profile.external_id
        owner = None if former else next((each for each in group if each.id == owner_id), None)
        by_id = Match(account, found="the account has their email and id")
        if owner and not self._has_left(owner):
            yield owner.id, by_id
        elif owner or self._is_free(account, owner_id):
            heirs = self._heirs(account, group)
            if len(heirs) == 1 and heirs[0] is not owner and self._may_inherit(heirs[0], account):
                yield heirs[0].id, self._inheritance(account, heirs[0], former)
            else:
                if owner:
                    yield owner.id, by_id
                if not heirs or heirs[0].standing is not Standing.ACTIVE:
                    yield from self._doubts(account, group, owned=bool(owner or former or heirs))

    def _claims_by_id(
        self, account: Account, group: list[Person]
    ) -> Iterator[tuple[str, Match | Problem]]:
        """For an account that has the id, but not the address: an id can be given out twice."""
        for person in group:
            if account.id not in self._census.owners and person.profile.has_anything_of(
                account.profile
            ):
                yield (
                    person.id,
                    Match(account, found="the account has their id, and is in their name"),
                )
            elif person.standing is Standing.ACTIVE:
                yield person.id, _id_taken(person, account)

    @staticmethod
    def _has_left(person: Person) -> bool:
        return not person.problem and (person.standing is Standing.INACTIVE or not person.rows)

    def _is_free(self, account: Account, owner_id: str) -> bool:
        """Whether the account belongs to nobody who is still here."""
        census, ignore = self._census, self._census.rules.policy.ignore
        if owner_id in census.ignored or owner_id in ignore:
            return False
        owner = census.people.get(owner_id)
        if owner_id and census.scope.partial and not (owner and owner.rows):
            return not account.active
        return owner is None or self._has_left(owner)

    def _heirs(self, account: Account, group: list[Person]) -> list[Person]:
        """Those with the best claim. Someone inactive never competes with someone active."""
        by_email_alone = self._census.rules.policy.match == "email"
        named = [person for person in group if person.profile.named_like(account.profile)]
        for standings in ((Standing.ACTIVE, Standing.DORMANT), (Standing.INACTIVE,)):
            for candidates, standing in product(
                (named, group if by_email_alone else []), standings
            ):
                if heirs := [person for person in candidates if person.standing is standing]:
                    return heirs
        return []

    def _may_inherit(self, heir: Person, account: Account) -> bool:
        # An account doesn't pass from one leaver to another: it has its owner already.
        if heir.standing is Standing.INACTIVE and account.id in self._census.owners:
            return False
        return not self._held.rivals_for(account.profile, heir.profile.named_like(account.profile))

    def _inheritance(self, account: Account, heir: Person, former: str) -> Match:
        same = "email and name" if heir.profile.named_like(account.profile) else "email"
        old_id = former or account.profile.external_id
        under = f", under the id {quoted(old_id)}" if old_id else ""
        link = self._census.memory.links.get(former)
        return Match(account, link, f"the account has their {same}{under}", former)

    def _doubts(
        self, account: Account, group: list[Person], owned: bool
    ) -> Iterator[tuple[str, Problem]]:
        for person in group:
            # A leaver is worth a human's time only if the account may be theirs and is open.
            open_doubt = person.standing is Standing.INACTIVE and account.active and not owned
            # Where no account can be read, none could be vouched for. Nor need emails be unique.
            blind = self._census.rules.abilities.reads is Reads.NOTHING
            if (person.standing is Standing.ACTIVE or open_doubt) and not blind:
                yield person.id, _name_mismatch(person, account)


def _name_mismatch(person: Person, account: Account) -> Problem:
    return Problem(
        Cause.NAME_MISMATCH,
        f"{person.profile.email} is on an account in the name of {quoted(account.profile.name)}.",
        f"If that is this person, run `{command('link', person.id, account.id)}`. If not, change "
        "that account's email on the platform, or this person's in HR.",
    )


def _id_taken(person: Person, account: Account) -> Problem:
    return Problem(
        Cause.NAME_MISMATCH,
        f"their id is on the account of {quoted(account.profile.name)}, {account.profile.email}.",
        "Have HR give them another id, or the platform's support change that account's. "
        f"If it is theirs after all, run `{command('link', person.id, account.id)}`.",
    )
