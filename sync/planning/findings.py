"""What a plan found out that the state should store: accounts read, gone, absent or back."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import datetime

from sync.model import (
    Abilities,
    Account,
    Draft,
    Findings,
    HoldReason,
    Identity,
    Link,
    LiveReads,
    ManualStep,
    OtherClient,
    Person,
    Reads,
    Rechecked,
    Standing,
)
from sync.planning.diff import Diffs
from sync.planning.matching import Match
from sync.planning.people import People

_MOST_EXCEPTIONS = 10
"""A range of rechecked accounts may list this many exceptions for each account that it covers."""


def findings_of(
    people: People,
    live: LiveReads,
    *,
    matches: Mapping[str, Match | HoldReason],
    diffs: Diffs,
    kept_open: Collection[str],
    steps: Iterable[ManualStep],
    abilities: Abilities,
    now: datetime,
) -> Findings:
    """Returns what the state should store from tonight's roster and reads of the platform.

    That includes which accounts were found unchanged, edited by hand or deleted, and who has gone
    missing from the roster or come back. `matches` and `diffs` have, by HR id, each person's
    account and the change that it needs. `kept_open` has the HR ids of those who don't count as
    missing, because an unresolved row may be theirs. `steps` are the changes that wait for a human
    to make them.
    """
    with_steps = {step.change.person for step in steps if not step.one_off}
    settled = [
        person
        for person in people.selected
        if (person.id in matches or person.id in with_steps)
        and not person.problems
        and person.id not in kept_open
        and not isinstance(diffs.get(person.id), HoldReason)
    ]
    settled.sort(key=lambda person: person.id)
    unchanged: list[tuple[Account, Link | None]] = []
    gone: list[str] = []
    accountless: dict[str, str] = {}
    edited: dict[str, tuple[str, ...]] = {}
    for person in settled:
        match = matches.get(person.id)
        if not isinstance(match, Match):
            continue
        link = people.links.get(person.id)
        # With another client's credentials, every account would look gone and every email taken.
        is_elsewhere = isinstance(live.by_address.get(person.profile.address), OtherClient)
        is_not_found = link is not None and live.by_id.get(link.account.id, link) is None
        if link and is_not_found and not (is_elsewhere or abilities.hides_closed):
            gone.append(link.account.id)
        if match.account is None:
            if person.standing is not Standing.ACTIVE and not (link and is_elsewhere):
                accountless[person.id] = person.profile.address
            continue
        if person.id not in diffs and _is_worth_storing(match.account, link, abilities):
            unchanged.append((match.account, link))
        if match.link:
            names = _edited(person, match.link, match.account)
            if names != match.link.edited:
                edited[match.account.id] = names

    absent, returned = [], []
    for person in people.selected:
        if link := people.links.get(person.id):
            is_present = bool(person.rows) or person.id in kept_open
            if is_present and link.absent_since:
                returned.append(person.id)
            elif not is_present and not link.absence_began(now.date()):
                absent.append(person.id)

    rechecked, confirmed = _as_a_range(unchanged, people.links.values(), now)
    return Findings(
        confirmed=tuple(confirmed),
        gone=tuple(gone),
        accountless=accountless,
        absent=tuple(sorted(absent)),
        returned=tuple(sorted(returned)),
        steps_ended=tuple(person.id for person in settled if person.id in with_steps),
        edited=edited,
        rechecked=rechecked,
    )


def names_to_keep(people: People, draft: Draft) -> Iterator[Identity]:
    """Yields the people on the roster whose name and email no account will show after a plan.

    They are held, or are to have no account yet. The state keeps these details so that a decision
    can be made about them.
    """
    held = draft.held_ids
    changing = {change.person for change in draft.changes}
    for person in people.selected:
        if person.id not in held:
            has_account = person.id in people.links or person.id in changing
            if has_account or person.standing is Standing.INACTIVE:
                continue
        if person.rows and person.profile.name and not person.rows[0].clues:
            yield Identity.of(person.id, person.profile)


def _is_worth_storing(account: Account, link: Link | None, abilities: Abilities) -> bool:
    """Whether the state should note that an account which needs no change has been read."""
    # Where accounts are read in rotation, the time of the read decides whose turn comes next.
    if abilities.reads is Reads.EACH:
        return True
    return link is None or link.vouched or link.account != account


def _as_a_range(
    read: list[tuple[Account, Link | None]], links: Iterable[Link], now: datetime
) -> tuple[Rechecked | None, list[Account]]:
    """Returns a compact record of the accounts that were read and found unchanged, and the rest.

    `read` pairs each account as just read with the state's copy. With all the `links` sorted by
    when they were last read, the record names a cut-off and the exceptions before it, so that a
    saved plan need not list every account. The record is `None` if it would cover nothing or need
    too many exceptions. The list has the accounts that it does not cover.
    """
    accounts = [account for account, _ in read]
    last_read = {
        account.id: link.read_at
        for account, link in read
        if link
        and link.account == account
        and not (link.vouched or link.contested or link.read_at > now.timestamp())
    }
    if not last_read:
        return None, accounts
    read_at, last_account = max((read_at, id) for id, read_at in last_read.items())
    exceptions = sorted(
        link.account.id
        for link in links
        if (link.read_at, link.account.id) <= (read_at, last_account)
        and link.account.id not in last_read
    )
    if len(exceptions) > _MOST_EXCEPTIONS * len(last_read):
        return None, accounts
    rechecked = Rechecked(read_at=read_at, account=last_account, but=tuple(exceptions))
    return rechecked, [account for account in accounts if account.id not in last_read]


def _edited(person: Person, link: Link, account: Account) -> tuple[str, ...]:
    """Returns the names of the account's fields that were edited by hand while its owner is away.

    The state keeps these names while the person is on leave or has left, so that the edits are
    still known to be a human's when the person is active again. For a leaver only a deactivation is
    kept.
    """
    if person.standing is Standing.ACTIVE:
        return () if account.active else link.edited
    names = {*link.edited, *link.account.differences(account)}
    if person.standing is Standing.INACTIVE:
        names &= {"status"}
    if account.active:
        names.discard("status")
    return tuple(sorted(names))
