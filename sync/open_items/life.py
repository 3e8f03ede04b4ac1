"""When a problem is new, when it is worse, when it is acknowledged, and when it has ended.

All of this goes by a problem's facts, and none of it by a message.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

from sync.errors import ExitCode
from sync.model import (
    Cause,
    ConcernKind,
    ConcernProblem,
    Held,
    ItemKey,
    ItemType,
    LastingProblem,
    OpenItem,
    Outcome,
    Verdict,
)
from sync.model.problems.failures import ChangeFailed, RunFailed
from sync.model.problems.holds.held import WordedReason

SHOWN_DAYS = 7
"""How many days a concern about a one-off event stays on show."""

StoredItems = Mapping[ItemKey, OpenItem]
"""The open items that the state has from earlier runs, by their keys."""

_SETTLED_BY_DONE = (
    Cause.MANUAL_STEP,
    Cause.UNKNOWN_OUTCOME,
    Cause.DOUBTFUL_MATCH,
    Cause.ACCOUNT_MISSING,
)


def opened(problem: LastingProblem, today: date) -> OpenItem:
    """Returns the open item for a problem that is found today, of which nobody has been told."""
    until = today + timedelta(SHOWN_DAYS - 1) if problem.happened_once else None
    return OpenItem(problem=problem, subject=problem.subject, since=today, until=until)


def continued(item: OpenItem, stored: StoredItems) -> OpenItem:
    """Returns tonight's item with what it inherits from the same item of an earlier night.

    It keeps its age. Unless it has become worse, it also stays announced and acknowledged.
    """
    before = stored.get(item.key)
    if before is None:
        return item
    since = min(before.since, item.since)
    if item.problem.is_worse_than(before.problem):
        return replace(item, since=since)
    return replace(
        item,
        # The stored facts are what lets the next run tell whether the problem has become worse.
        problem=before.problem if _yields_to_stored_facts(item.problem) else item.problem,
        since=since,
        logged=before.logged,
        notified=before.notified,
        acknowledged=before.acknowledged,
    )


def _yields_to_stored_facts(problem: LastingProblem) -> bool:
    """Whether a problem comes from an earlier release's plan, which did not save its stake.

    A manual step never yields, because the step on show has to be the one that `done` records.
    """
    if problem.kind is Cause.MANUAL_STEP:
        return False
    if isinstance(problem, Held):
        reason = problem.reasons[0]
        return isinstance(reason, WordedReason) and reason.harms is None
    return problem.stake is None


def has_lapsed(item: OpenItem, today: date) -> bool:
    """Whether an item is about a one-off event whose days on show have passed."""
    return item.until is not None and item.until < today


def standing_concerns(
    found: Iterable[ConcernProblem],
    stored: StoredItems,
    today: date,
    only_about: Collection[str] | None = None,
) -> list[OpenItem]:
    """Returns the concerns that stand today: those just found, and the past week's one-off events.

    `only_about` has the HR ids of the people whom a plan is limited to, if it is limited.
    """
    items = [
        replace(item, since=min(item.since, today))
        for item in stored.values()
        # A last day that is more than a week ahead was set by a wrong clock.
        if item.until and 0 <= (item.until - today).days < SHOWN_DAYS
        if only_about is None or item.person in only_about
    ]
    items += [continued(opened(problem, today), stored) for problem in found]
    latest = {item.key: item for item in items}
    rank: dict[str, int] = {kind: place for place, kind in enumerate(ConcernKind)}
    return sorted(latest.values(), key=lambda item: (rank[item.kind], item.subject))


@dataclass(frozen=True, kw_only=True)
class AfterRun:
    """What a run means for the open items."""

    standing: list[OpenItem]
    """The items that the run found, whether they are new or go on from an earlier night."""
    ended: list[OpenItem]
    """The stored items that the run has shown to be over."""


def after_run(outcome: Outcome, stored: StoredItems, today: date) -> AfterRun:
    """Returns which items stand after a run, and which of the stored ones have ended.

    Only a run that takes the whole roster to its end can tell that a hold or a concern is over.
    """
    standing = [continued(item, stored) for item in _items_of(outcome, today)]
    keys = {item.key for item in standing}
    ended = [item for item in stored.values() if item.key not in keys]
    if not (outcome.plan.origin.everyone and outcome.finished):
        done = {result.change.person for result in outcome.having(Verdict.DONE)}
        ended = [item for item in ended if item.type is ItemType.FAILURE and item.subject in done]
    return AfterRun(standing=standing, ended=ended)


def acknowledged(stored: StoredItems, id_or_kind: str) -> list[OpenItem]:
    """Returns the concerns that `done` acknowledges for an HR id or a kind, marked as such."""
    return [
        replace(item, acknowledged=True)
        for item in stored.values()
        if item.type is ItemType.CONCERN
        and not item.acknowledged
        and id_or_kind in (item.person, item.kind)
    ]


def holds_ended_by_done(stored: StoredItems, id: str) -> list[OpenItem]:
    """Returns a person's holds that end once `done` has settled all that waited for a human."""
    return [item for item in stored.values() if item.person == id and item.kind in _SETTLED_BY_DONE]


def _items_of(outcome: Outcome, today: date) -> Iterator[OpenItem]:
    """Yields an item, as if it were new, for each failure, hold and concern of a run."""
    if outcome.stopped:
        yield opened(RunFailed(error=outcome.stopped), today)
    for result in outcome.having(Verdict.FAILED):
        yield opened(ChangeFailed(who=result.change.who, error=result.error), today)
    yield from _hold_items([hold.problem for hold in outcome.holds], today)
    stopped_by_guard = outcome.exit_code is ExitCode.GUARD
    for concern in (*outcome.plan.concerns, *outcome.plan.findings.acknowledged):
        # What a plan would have done, had no guard stopped it, has not happened.
        if not (concern.problem.happened_once and stopped_by_guard):
            yield replace(opened(concern.problem, today), until=concern.until)


def _hold_items(holds: Iterable[Held], today: date) -> Iterator[OpenItem]:
    """Yields an item for each hold, numbering the holds that an HR id does not tell apart."""
    rows_without_id: Counter[str] = Counter()
    manual_steps: Counter[str] = Counter()
    for held in holds:
        id, name = held.who.id, held.who.name
        if not id:
            # The row's own number would not do, since it moves whenever somebody is hired.
            rows_without_id[name] += 1
            subject = f"{rows_without_id[name]}:{name}"
        elif held.kind is Cause.MANUAL_STEP:
            manual_steps[id] += 1
            subject = f"{id} step {manual_steps[id]}"
        else:
            subject = id
        yield replace(opened(held, today), subject=subject)
