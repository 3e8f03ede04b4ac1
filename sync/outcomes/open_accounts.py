"""Finding the open accounts that are or may be a leaver's, and that tonight's plan leaves open."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta

from sync.model import (
    Account,
    Action,
    Change,
    Held,
    LiveReads,
    OpenItem,
    Person,
    Standing,
    Unanswered,
)
from sync.model.problems.concerns import access
from sync.model.problems.holds.held import OtherAccount
from sync.planning.people import People

LONG_LEAVE = timedelta(183)
MOST_DAYS_ABSENT = 30
"""An account that stays open for longer than this after its owner's row has gone is a concern."""


def accounts_to_watch(people: People, open_items: Iterable[OpenItem]) -> list[OtherAccount]:
    """Returns the accounts that no plan will close, and that must be read to see if a human has.

    `open_items` has the holds and concerns that earlier runs stored.
    """
    accounts = [concern.account for concern in _unmanaged(people, open_items)]
    for person in _ignored_leavers(people):
        accounts.append(OtherAccount.of(people.links[person.id].account))
    return accounts


def unmanaged_accounts(
    people: People,
    open_items: Iterable[OpenItem],
    live: LiveReads,
    *,
    held: Collection[str],
    holds: Iterable[Held],
    changes: Iterable[Change],
) -> Iterator[access.UnmanagedAccountOpen]:
    """Yields a concern for each open account that may be a leaver's, and is linked to nobody.

    Such an account is known from `open_items`, the holds and concerns that earlier runs stored.
    Nothing is said of it while its person is held, because the hold names it, nor if one of
    tonight's `changes` takes it over. `held` has the HR ids of tonight's `holds`.
    """
    taken_over = {change.after.id for change in changes}
    # HR may have given a held person a new id. They are then recognised by having the same name,
    # and by being held over the same account.
    held_over = {
        (hold.who.name, reason.account_in_question.email)
        for hold in holds
        for reason in hold.reasons
        if hold.who.id and reason.account_in_question
    }
    for concern in _unmanaged(people, open_items):
        is_held = concern.who.id in held or (concern.who.name, concern.account.email) in held_over
        if is_held and not concern.was_theirs:
            continue
        answer = live.watched.get(concern.account.id or concern.account.email)
        is_linked = isinstance(answer, Account) and (
            answer.id in people.owners or answer.id in taken_over
        )
        if _may_be_open(concern.account, live) and not is_linked:
            yield concern


def _unmanaged(
    people: People, open_items: Iterable[OpenItem]
) -> Iterator[access.UnmanagedAccountOpen]:
    """Yields a concern for each unlinked account that a stored concern or a lapsing hold names.

    A hold over whose an account is lapses when its person leaves. The account may still be open.
    """
    for item in open_items:
        problem = item.problem
        person = people.by_id.get(item.person)
        is_at_work = person is not None and person.standing is Standing.ACTIVE
        if isinstance(problem, access.UnmanagedAccountOpen):
            if problem.account.id not in people.owners and (problem.was_theirs or not is_at_work):
                yield problem
        elif isinstance(problem, Held) and not is_at_work:
            for reason in problem.reasons:
                account = reason.account_in_question
                if account and account.id not in people.owners:
                    yield access.UnmanagedAccountOpen(
                        who=problem.who, account=account, was_theirs=False
                    )


def _may_be_open(account: OtherAccount, live: LiveReads) -> bool:
    """Whether an account may still be open: tonight's read has not shown it closed or gone."""
    key = account.id or account.email
    if key not in live.watched:
        return account.active
    answer = live.watched[key]
    return isinstance(answer, Unanswered) or (isinstance(answer, Account) and answer.active)


def ignored_leavers(people: People, live: LiveReads) -> Iterator[access.IgnoredLeaverOpen]:
    """Yields a concern for each leaver whose account stays open because of `policy.ignore`."""
    for person in _ignored_leavers(people):
        if _may_be_open(OtherAccount.of(people.links[person.id].account), live):
            yield access.IgnoredLeaverOpen(who=person.who, why=person.why)


def _ignored_leavers(people: People) -> Iterator[Person]:
    """Yields those in `policy.ignore` who have left by their row, and were last seen with access.

    Someone without a row doesn't count, since that is what the list is for.
    """
    for id in sorted(people.ignored):
        person = people.by_id[id]
        if person.rows and person.standing is Standing.INACTIVE and people.is_open(id):
            yield person


def long_absences(people: People, today: date) -> Iterator[access.LongAbsent]:
    """Yields a concern for each account that is still open over a month after its row went."""
    for person in people.in_grace:
        since = people.links[person.id].absence_began(today)
        if since and (today - since).days > MOST_DAYS_ABSENT:
            yield access.LongAbsent(who=person.who, since=since)


def long_leaves(people: People, last_run: date, today: date) -> Iterator[access.LongLeave]:
    """Yields a concern for each open account whose owner's leave has just reached half a year.

    That is so if it had not on the day `last_run`.
    """
    for person in people.selected:
        if person.standing is not Standing.DORMANT or not people.is_open(person.id):
            continue
        spells = person.baseline.spells
        last_day = spells[-1].last_day if spells else None
        if last_day and last_run < last_day + LONG_LEAVE <= today:
            yield access.LongLeave(who=person.who, last_day_at_work=last_day)


def exceptions_ended(
    people: People, open_items: Iterable[OpenItem], changes: Iterable[Change]
) -> Iterator[access.ExceptedLeaverClosed]:
    """Yields a concern for each person who is closed tonight, though `--except` had left them out.

    `open_items` has the concerns that earlier runs stored, and `changes` are tonight's.
    """
    excepted = {
        item.person for item in open_items if isinstance(item.problem, access.LeaverExcepted)
    }
    for change in changes:
        if change.person in excepted and change.action is Action.DEACTIVATE:
            person = people.by_id[change.person]
            yield access.ExceptedLeaverClosed(who=person.who, why=person.why)
