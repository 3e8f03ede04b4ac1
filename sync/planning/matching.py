"""Which account is each person's: by link, by email, or as a rehire under a new id."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from sync.model import Account, Cause, Link, LiveReads, Person, Problem, Reads, Standing, Unanswered
from sync.model.bulk import bulk_value
from sync.planning.held_rows import HeldRows
from sync.planning.snapshot import Snapshot
from sync.same_person import may_own
from sync.text import command, quoted


@bulk_value
class Match:
    account: Account | None
    """As read live. `None` if the person has none."""
    link: Link | None = None
    """What the state knows of that account, under this id or a former one."""
    how_found: str = ""
    """How the account was recognised, if the state doesn't map this person to it."""
    replaces: str = ""
    vouched: bool = False
    """A human has said that it is theirs."""


def match_accounts(snapshot: Snapshot, live: LiveReads) -> dict[str, Match | Problem]:
    """By person id. Anyone whose account or address was not read is left out."""
    matches: dict[str, Match | Problem] = {}
    unlinked: dict[str, Person] = {}
    taken: set[str] = set()
    hides_closed = snapshot.rules.abilities.hides_closed
    unlisted = {
        link.account.profile.address: link
        for link in (snapshot.stored.links.values() if hides_closed else ())
        if not live.by_id.get(link.account.id, link.account)
    }
    for person, former, link in snapshot.considered_links:
        if link and link.account.id not in live.by_id:
            continue
        current = live.by_id[link.account.id] if link else None
        if link and not current and hides_closed:
            active = person.standing is Standing.ACTIVE
            # A leaver's access is taken away even so, in case the account is opened again.
            matches[person.id] = _missing(person, link) if active else Match(link.account, link)
        elif isinstance(current, Unanswered):
            matches[person.id] = unanswered_problem(current)
        elif current and former not in taken:
            found = f"their row on another roster had the account, under the id {quoted(former)}"
            matches[person.id] = Match(current, link, former and found, former)
            taken.update(filter(None, [former]))
        elif (other := unlisted.get(person.profile.address)) and (
            person.standing is Standing.ACTIVE and not live.by_address.get(person.profile.address)
        ):
            matches[person.id] = _missing(person, other)
        elif person.profile.address in live.by_address:
            unlinked[person.id] = person

    matches |= _Search(snapshot, live, unlinked).matches()
    # An account that is linked anew is not also a leaver's.
    for match in list(matches.values()):
        if isinstance(match, Match):
            matches.pop(match.replaces, None)
    return matches


def unanswered_problem(answer: Unanswered) -> Problem:
    return Problem(
        Cause.UNANSWERED,
        f"the account could not be read: {answer.reason}",
        "The next run tries again. If this lasts, ask the platform's support about the account.",
    )


class _Search:
    """Finds, by their emails, the accounts of people whom the state doesn't map."""

    def __init__(self, snapshot: Snapshot, live: LiveReads, unlinked: dict[str, Person]) -> None:
        self._snapshot = snapshot
        self._answers = live.by_address
        self._unlinked = unlinked
        unreadable = (each for each in (*snapshot.on_roster, *snapshot.without_id) if each.problem)
        self._held = HeldRows(unreadable if unlinked else (), snapshot.stored.links)

    def matches(self) -> dict[str, Match | Problem]:
        groups: defaultdict[str, list[Person]] = defaultdict(list)
        for id in sorted(self._unlinked):
            groups[self._unlinked[id].profile.address].append(self._unlinked[id])
        matches: dict[str, Match | Problem] = dict.fromkeys(self._unlinked, Match(None))
        found = []
        for address, group in sorted(groups.items()):
            answer = self._answers[address]
            if isinstance(answer, Unanswered):
                matches |= {person.id: unanswered_problem(answer) for person in group}
            elif isinstance(answer, Account) and answer.profile.address != address:
                matches.update(self._match_by_id(answer, group))
            elif isinstance(answer, Account):
                found.append((answer, group))
                matches.update(self._match_by_email(answer, group))
        for account, group in found:
            # The account turned up under an address that its owner has given up.
            owner = self._unlinked.get(account.profile.external_id)
            if (
                owner
                and owner not in group
                and owner.standing is Standing.ACTIVE
                and account.id not in self._snapshot.owners
                and matches[owner.id] == Match(None)
                and owner.profile.named_like(account.profile)
            ):
                matches[owner.id] = Match(account, how_found="the account has their id and name")
        return matches

    def _match_by_email(
        self, account: Account, group: list[Person]
    ) -> Iterator[tuple[str, Match | Problem]]:
        """People who are not returned get no account: the email conflicts hold them later."""
        former = self._snapshot.owners.get(account.id, "")
        owner_id = former or account.profile.external_id
        owner = None if former else next((each for each in group if each.id == owner_id), None)
        by_id = Match(account, how_found="the account has their email and id")
        if owner and not self._has_left(owner):
            yield owner.id, by_id
        elif owner or self._is_free(account, owner_id):
            candidates = self._takeover_candidates(account, group)
            if (
                len(candidates) == 1
                and candidates[0] is not owner
                and self._may_take_over(candidates[0], account)
            ):
                yield candidates[0].id, self._takeover(account, candidates[0], former)
            else:
                if owner:
                    yield owner.id, by_id
                if not candidates or candidates[0].standing is not Standing.ACTIVE:
                    yield from self._name_mismatches(
                        account, group, owned=bool(owner or former or candidates)
                    )

    def _match_by_id(
        self, account: Account, group: list[Person]
    ) -> Iterator[tuple[str, Match | Problem]]:
        """For an account that has the id, but not the address: an id can be given out twice."""
        for person in group:
            if account.id not in self._snapshot.owners and may_own(person.profile, account):
                yield (
                    person.id,
                    Match(account, how_found="the account has their id, and is in their name"),
                )
            elif person.standing is Standing.ACTIVE:
                yield person.id, _id_taken(person, account)

    @staticmethod
    def _has_left(person: Person) -> bool:
        return not person.problem and (person.standing is Standing.INACTIVE or not person.rows)

    def _is_free(self, account: Account, owner_id: str) -> bool:
        """Whether the account belongs to nobody who is still here."""
        snapshot, ignore = self._snapshot, self._snapshot.rules.policy.ignore
        if owner_id in snapshot.ignored or owner_id in ignore:
            return False
        owner = snapshot.people.get(owner_id)
        if owner_id and snapshot.scope.partial and not (owner and owner.rows):
            return not account.active
        return owner is None or self._has_left(owner)

    def _takeover_candidates(self, account: Account, group: list[Person]) -> list[Person]:
        """Those who could take the account over. The active come before the inactive."""
        by_email_alone = self._snapshot.rules.policy.match == "email"
        named = [person for person in group if person.profile.named_like(account.profile)]
        for standings in ((Standing.ACTIVE, Standing.DORMANT), (Standing.INACTIVE,)):
            for pool, standing in product((named, group if by_email_alone else []), standings):
                if candidates := [person for person in pool if person.standing is standing]:
                    return candidates
        return []

    def _may_take_over(self, candidate: Person, account: Account) -> bool:
        apart = self._snapshot.rules.policy.never_merge
        owner = self._snapshot.owners.get(account.id)
        if owner and not {owner, candidate.id}.isdisjoint(apart):
            return False
        # An account doesn't pass from one leaver to another: it has its owner already.
        if candidate.standing is Standing.INACTIVE and account.id in self._snapshot.owners:
            return False
        return not self._held.rivals_for(
            account.profile, candidate.profile.named_like(account.profile)
        )

    def _takeover(self, account: Account, candidate: Person, former: str) -> Match:
        """For a hand-made account, or a rehire under a new id."""
        same = "email and name" if candidate.profile.named_like(account.profile) else "email"
        old_id = former or account.profile.external_id
        under = f", under the id {quoted(old_id)}" if old_id else ""
        link = self._snapshot.stored.links.get(former)
        return Match(account, link, f"the account has their {same}{under}", former)

    def _name_mismatches(
        self, account: Account, group: list[Person], owned: bool
    ) -> Iterator[tuple[str, Problem]]:
        for person in group:
            # A leaver is worth a human's time only if the account may be theirs and is open.
            open_doubt = person.standing is Standing.INACTIVE and account.active and not owned
            # Where no account can be read, none could be vouched for. Nor need emails be unique.
            blind = self._snapshot.rules.abilities.reads is Reads.NOTHING
            if (person.standing is Standing.ACTIVE or open_doubt) and not blind:
                yield person.id, _name_mismatch(person, account)


def _missing(person: Person, link: Link) -> Problem:
    return Problem(
        Cause.ACCOUNT_MISSING,
        f"the platform no longer lists the account {link.account.id}, "
        f"{link.account.profile.email}, so it was deactivated or deleted there.",
        "If it was deactivated, reactivate it there. If it was deleted, run "
        f"`{command('done', person.id)}`, and the next run makes a new one.",
    )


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
