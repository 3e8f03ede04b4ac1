"""What a plan found out that the state should store: accounts read, gone, absent or back."""

from collections.abc import Collection, Mapping
from operator import attrgetter

from sync.model import (
    Account,
    Change,
    Findings,
    Link,
    LiveReads,
    OtherClient,
    Person,
    Problem,
    Reads,
    Rechecked,
    Standing,
)
from sync.planning.matching import Match
from sync.planning.snapshot import Snapshot, absent_since


def findings_of(
    snapshot: Snapshot,
    live: LiveReads,
    matches: Mapping[str, Match | Problem],
    diffs: Mapping[str, Change | Problem],
    claimed: Collection[str],
) -> Findings:
    """`claimed` are those whom a held row might be about, and who are therefore not absent."""
    # When everyone is listed every night, only what has changed is worth storing.
    rotates = snapshot.rules.abilities.reads is Reads.EACH
    stepping = {step.change.person for step in snapshot.stored.steps if not step.one_off}
    read, gone, accountless, absent, returned, reconsidered = [], [], {}, [], [], []
    edited: dict[str, tuple[str, ...]] = {}
    links = snapshot.stored.links
    unsettled = {*claimed, *(id for id, each in diffs.items() if isinstance(each, Problem))}
    for person in sorted(snapshot.selected, key=attrgetter("id")):
        id, link, match = person.id, links.get(person.id), matches.get(person.id)
        held = person.problem or id in unsettled
        if isinstance(match, Match) and not held:
            # With another client's credentials, every account would look like that.
            elsewhere = isinstance(live.by_address.get(person.profile.address), OtherClient)
            if (
                link
                and live.by_id.get(link.account.id, link) is None
                and not (elsewhere or snapshot.rules.abilities.hides_closed)
            ):
                gone.append(link.account.id)
            if match.account is None:
                if person.standing is not Standing.ACTIVE and not (link and elsewhere):
                    accountless[id] = person.profile.address
            elif id not in diffs and (
                rotates or not link or link.vouched or link.account != match.account
            ):
                read.append((match.account, link))
            if match.link and match.account:
                names = _edited(person, match.link, match.account)
                if names != match.link.edited:
                    edited[match.account.id] = names
        if id in stepping and not held:
            reconsidered.append(id)
        present = bool(person.rows) or id in claimed
        if link and present and link.absent_since:
            returned.append(id)
        elif link and not present and not absent_since(link, snapshot.today):
            absent.append(id)
    rechecked, confirmed = _as_a_range(read, snapshot)
    return Findings(
        tuple(confirmed),
        tuple(gone),
        accountless,
        tuple(absent),
        tuple(returned),
        steps_ended=tuple(reconsidered),
        edited=edited,
        rechecked=rechecked,
    )


def _as_a_range(
    read: list[tuple[Account, Link | None]], snapshot: Snapshot
) -> tuple[Rechecked | None, list[Account]]:
    """So that a saved plan's size follows its changes. Also gives the accounts that don't fit."""
    links, made_at = snapshot.stored.links.values(), snapshot.origin.made_at.timestamp()
    accounts = [account for account, _ in read]
    same = {
        account.id: link.read_at
        for account, link in read
        if link
        and link.account == account
        and not (link.vouched or link.contested or link.read_at > made_at)
    }
    if not same:
        return None, accounts
    last = max((read_at, id) for id, read_at in same.items())
    before = (link.account.id for link in links if (link.read_at, link.account.id) <= last)
    but = tuple(sorted(id for id in before if id not in same))
    if len(but) > 10 * len(same):
        return None, accounts
    return Rechecked(*last, but), [account for account in accounts if account.id not in same]


def _edited(person: Person, link: Link, account: Account) -> tuple[str, ...]:
    """The changes by hand that have to be remembered, since nothing disagrees with them yet."""
    if person.standing is Standing.ACTIVE:
        return link.edited if not account.active else ()
    names = {*link.edited, *link.account.differences(account)}
    if person.standing is Standing.INACTIVE:
        names &= {"status"}
    return tuple(sorted(names - {"status"} if account.active else names))
