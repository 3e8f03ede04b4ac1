"""Limits on how much one plan may change, against a bad export or a slip in the config."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from sync.config import Limit
from sync.model import Action, Alarm, Change, Plan
from sync.planning.since_last_run import emptied_columns, is_reset_early
from sync.planning.snapshot import Snapshot
from sync.text import counted, quoted

NEVER_TRIPS_ON = 5
"""People. In a small organisation, a percentage would stop every ordinary night."""
MOST_VANISHED = Limit.parse("10%")
"""Going ahead would forget those accounts, and make new ones."""
MOST_EMPTIED = Limit.parse("50%")


def check_guards(plan: Plan) -> str:
    """Why the plan may not be applied without --force. Blank if it may."""
    return "; ".join(alarm.message for alarm in plan.alarms)


def tripped_guards(
    changes: Sequence[Change], vanished: int, managed: int, snapshot: Snapshot
) -> Iterator[Alarm]:
    nightly = snapshot.origin.command == "plan"
    for header, (lost, had) in emptied_columns(snapshot).items() if nightly else ():
        if exceeds(lost, MOST_EMPTIED, had):
            message = (
                f"the column {quoted(header)} is blank for {lost:,} of the {had:,} people who had "
                "a value in it at the last run"
            )
            yield Alarm("emptied_column", lost, str(MOST_EMPTIED), message)
    overall = list(_over_limits(changes, managed, snapshot, ""))
    yield from overall
    for name, (own, accounts) in _by_roster(changes, snapshot).items():
        alarms = _over_limits(own, accounts, snapshot, f" in the roster {name}")
        yield from (each for each in alarms if each.guard not in (it.guard for it in overall))
    if exceeds(vanished, MOST_VANISHED, managed):
        message = (
            f"the platform no longer has {vanished:,} of the state's accounts, which suggests the "
            "wrong credentials"
        )
        yield Alarm("vanished", vanished, str(MOST_VANISHED), message)


def _over_limits(
    changes: Sequence[Change], managed: int, snapshot: Snapshot, where: str
) -> Iterator[Alarm]:
    nightly = snapshot.origin.command == "plan"
    actions = [change.action for change in changes]
    counts = {
        "max_deactivations": ("deactivates {}", actions.count(Action.DEACTIVATE)),
        "max_updates": ("updates {}", sum(map(_is_an_update, changes))),
        "max_removals": (
            "removes content from {}",
            sum(bool(each.remove) and each.after.active for each in changes),
        ),
        "max_resets": (
            "resets training that the last run's rules would have left, on {}",
            sum(is_reset_early(each, snapshot) for each in changes) if nightly else 0,
        ),
        "max_creates": ("creates {}", actions.count(Action.CREATE)),
        "max_reactivations": ("reactivates {}", actions.count(Action.REACTIVATE)),
    }
    for guard, (does, count) in counts.items():
        limit: Limit | None = getattr(snapshot.rules.guards, guard)
        if limit and exceeds(count, limit, managed):
            share = f" ({count / managed:.0%} of {managed:,} active)" if managed else ""
            what = does.format(counted(count, "account"))
            yield Alarm(
                guard,
                count,
                str(limit),
                f"the plan {what}{where}{share}; guards.{guard} is {limit}",
            )


def _by_roster(
    changes: Sequence[Change], snapshot: Snapshot
) -> dict[str, tuple[list[Change], int]]:
    """Each roster's changes, and its active accounts. A person may be on several."""
    if not snapshot.has_several_rosters:
        return {}
    first, stored = snapshot.roster.rows[0].roster, snapshot.stored

    def rosters(id: str) -> tuple[str, ...]:
        before, person = stored.people.get(id), snapshot.people.get(id)
        return (before and before.rosters) or (person and person.baseline.rosters) or (first,)

    open_ids = (id for id, link in stored.links.items() if link.account.active)
    accounts = Counter(
        name for id in open_ids if id not in snapshot.ignored for name in rosters(id)
    )
    own = defaultdict(list)
    for change in changes:
        for name in rosters(change.replaces or change.person):
            own[name].append(change)
    return {name: (group, accounts[name]) for name, group in own.items()}


def exceeds(count: int, limit: Limit, among: int) -> bool:
    if limit.percent:
        return count > NEVER_TRIPS_ON and count * 100 > limit.amount * among
    return count > limit.amount


def _is_an_update(change: Change) -> bool:
    """Linking is not an update, nor is writing the HR id. Other edits under a new id are."""
    was_among = change.action is Action.UPDATE or (change.action is Action.LINK and change.replaces)
    return bool(was_among and set(change.fields) - {"external_id"})
