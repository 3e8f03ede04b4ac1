"""The guards, which stop a plan that changes so much that the export or config may be wrong."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from sync.config import Guards, Limit
from sync.model import Action, Change, Link, PersonBaseline
from sync.model.problems.guards import AccountsVanished, ColumnEmptied, TooManyChanges
from sync.planning.people import People
from sync.planning.since_last_run import ColumnLoss

NEVER_TRIPS_ON = 5
"""A percentage limit never trips on this many people or fewer, which a small site has often."""
MOST_VANISHED = Limit.parse("10%")
"""The share of open accounts that may vanish. A run would forget them, and make new ones."""
MOST_EMPTIED = Limit.parse("50%")
"""The share of the people with a value in a column who may lose that value on one night."""


def exceeds(count: int, limit: Limit, among: int) -> bool:
    """Whether a count is over a limit, which may be a percentage of `among`.

    A percentage is never exceeded by a count of `NEVER_TRIPS_ON` or less.
    """
    if limit.percent:
        return count > NEVER_TRIPS_ON and count * 100 > limit.amount * among
    return count > limit.amount


def columns_emptied(losses: Mapping[str, ColumnLoss]) -> Iterator[ColumnEmptied]:
    """Yields a problem that stops the plan for each roster column that has gone mostly blank.

    `losses` has, by header, how many people had a value at the last run and how many have lost it.
    """
    for header, loss in losses.items():
        if exceeds(loss.lost, MOST_EMPTIED, loss.had):
            yield ColumnEmptied(
                header=header, count=loss.lost, had_a_value=loss.had, limit=str(MOST_EMPTIED)
            )


def accounts_vanished(gone: Collection[Link], managed: int) -> Iterator[AccountsVanished]:
    """Yields a problem that stops the plan if too many open accounts are gone from the platform.

    `gone` has the state's records of the accounts that the platform no longer has. The limit is a
    share of `managed`, the number of open accounts that this tool manages.
    """
    count = sum(link.account.active for link in gone)
    if exceeds(count, MOST_VANISHED, managed):
        yield AccountsVanished(count=count, limit=str(MOST_VANISHED))


def too_many_changes(
    changes: Sequence[Change],
    guards: Guards,
    *,
    managed: int,
    reset_early: Collection[str],
    edited_rules: tuple[str, ...],
    roster: str = "",
) -> Iterator[TooManyChanges]:
    """Yields a problem that stops the plan for each limit in `guards` that the changes exceed.

    A percentage is taken of `managed`, the number of open accounts that this tool manages.
    `reset_early` has the HR ids of those whose course progress is reset tonight, although the last
    run's rules would not have reset it. `roster` names the roster, if the changes are only one
    roster's.

    `edited_rules` has the names of the rules that have changed since the last run, which are the
    likely cause of too many removals or resets.
    """
    actions = Counter(change.action for change in changes)
    counts = {
        "max_deactivations": actions[Action.DEACTIVATE],
        "max_updates": sum(_is_an_update(change) for change in changes),
        "max_removals": sum(1 for change in changes if change.remove and change.after.active),
        "max_resets": sum(change.person in reset_early for change in changes),
        "max_creates": actions[Action.CREATE],
        "max_reactivations": actions[Action.REACTIVATE],
    }
    for key, count in counts.items():
        limit: Limit | None = getattr(guards, key)
        if limit and exceeds(count, limit, managed):
            yield TooManyChanges(
                key=key,
                count=count,
                limit=str(limit),
                active_accounts=managed,
                roster=roster,
                edited_rules=edited_rules if key in ("max_removals", "max_resets") else (),
            )


def by_roster(
    changes: Sequence[Change],
    people: People,
    earlier: Mapping[str, PersonBaseline],
    first_roster: str,
) -> Iterator[tuple[str, list[Change], int]]:
    """Yields each roster's name, the changes to its people, and how many open accounts they have.

    A person's rosters are those that the last run stored in `earlier`, or else tonight's, or else
    `first_roster`. Someone who is on several rosters counts in each. A roster without changes is
    left out.
    """

    def rosters_of(id: str) -> tuple[str, ...]:
        if id in earlier and earlier[id].rosters:
            return earlier[id].rosters
        if id in people.by_id and people.by_id[id].baseline.rosters:
            return people.by_id[id].baseline.rosters
        return (first_roster,)

    open_accounts: Counter[str] = Counter()
    for id, link in people.links.items():
        if link.account.active and id not in people.ignored:
            open_accounts.update(rosters_of(id))
    own_changes = defaultdict(list)
    for change in changes:
        for name in rosters_of(change.replaces or change.person):
            own_changes[name].append(change)
    for name, group in own_changes.items():
        yield name, group, open_accounts[name]


def _is_an_update(change: Change) -> bool:
    """Whether a change counts as an update: it edits a known account in more than its HR id.

    Creating, closing or reopening an account doesn't count, and nor does first linking one that was
    made by hand.
    """
    has_new_id = change.action is Action.LINK and bool(change.replaces)
    was_managed = change.action is Action.UPDATE or has_new_id
    return was_managed and any(name != "external_id" for name in change.fields)
