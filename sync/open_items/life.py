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
    Concern,
    ConcernKind,
    ConcernProblem,
    Held,
    Hold,
    ItemKey,
    ItemType,
    LastingProblem,
    OpenItem,
    Outcome,
    Plan,
    Routing,
    Verdict,
    Who,
)
from sync.model.problems.concerns.concern import PersonConcern
from sync.model.problems.concerns.lateness import LATE_KINDS, Late, NoLongerLate
from sync.model.problems.failures import ChangeFailed, RunFailed
from sync.model.problems.holds.held import WordedReason
from sync.same_person import may_have_same_name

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
    """Returns a new record for tracking a problem found today, of which nobody has been told."""
    until = today + timedelta(SHOWN_DAYS - 1) if problem.happened_once else None
    return OpenItem(problem=problem, subject=problem.subject, since=today, until=until)


def continued(item: OpenItem, stored: StoredItems) -> OpenItem:
    """Returns tonight's record of a problem, with the history of the same problem in `stored`.

    The record keeps the day on which the problem was first found. Unless the problem has become
    worse, it also stays marked as announced and acknowledged, and keeps its route. A problem that
    is not in `stored` is returned as it is.
    """
    before = stored.get(item.key)
    if before is None:
        return item
    # An acknowledgement must not pass to somebody else who is given the same HR id.
    if before.acknowledged and not may_have_same_name(item.problem.about, before.problem.about):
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
        taken_by=before.taken_by,
        route=before.route,
        acknowledged=before.acknowledged,
    )


def _yields_to_stored_facts(problem: LastingProblem) -> bool:
    """Whether the state's copy of a problem should be kept, in place of this copy of it.

    That is so if this copy comes from a plan that an earlier release saved, without the details
    that tell whether a problem has become worse. It is never so for a change that a human is asked
    to make by hand, because the change on show has to be the one that the `done` command records.
    """
    if problem.kind is Cause.MANUAL_STEP:
        return False
    if isinstance(problem, Held):
        reason = problem.reasons[0]
        return isinstance(reason, WordedReason) and reason.harms is None
    return problem.stake is None


def has_ended(item: OpenItem, today: date) -> bool:
    """Whether an item is about the past, and has been acknowledged or has had its days on show."""
    if item.acknowledged and item.problem.is_about_the_past:
        return True
    return item.until is not None and item.until < today


def standing_concerns(
    found: Collection[ConcernProblem],
    stored: StoredItems,
    today: date,
    only_about: Collection[str] | None = None,
) -> list[OpenItem]:
    """Returns the concerns to show today: those in `found`, and the past week's one-off events.

    A concern is a problem that may leave someone untrained or a leaver's account open. `stored` has
    the problems that earlier runs recorded, which supply those events and each concern's history.
    `only_about` has the HR ids of the people whom the plan is limited to, if it is limited.
    """
    late = [problem for problem in found if isinstance(problem, Late)]
    late_with = {(problem.who.id, content) for problem in late for content in problem.stake}
    items = [
        replace(item, since=min(item.since, today))
        for item in stored.values()
        if _is_on_show(item, today) and not _is_late_again(item.problem, late_with)
        if only_about is None or item.person in only_about
    ]
    items += [continued(opened(problem, today), stored) for problem in found]
    latest = {item.key: item for item in items}
    rank: dict[str, int] = {kind: place for place, kind in enumerate(ConcernKind)}
    return sorted(latest.values(), key=lambda item: (rank[item.kind], item.subject))


def _is_on_show(item: OpenItem, today: date) -> bool:
    """Whether a stored item is about a one-off event that has to be shown today."""
    if item.until is None:
        return False
    if item.until < today:
        # Where runs are far apart, an event that waits for a reminder must not end unreported.
        return not (item.logged or item.was_notified or item.acknowledged)
    # A last day that is more than a week ahead was set by a wrong clock.
    return (item.until - today).days < SHOWN_DAYS


def _is_late_again(problem: LastingProblem, late_with: Collection[tuple[str, str]]) -> bool:
    """Whether the problem is a `NoLongerLate` whose person is late again with all its courses.

    `late_with` has the HR id and the content id of each course that someone is late with tonight.
    """
    if not isinstance(problem, NoLongerLate):
        return False
    return all((problem.who.id, content) in late_with for content in problem.stake)


@dataclass(frozen=True, kw_only=True)
class AfterRun:
    """The problems that are open after a run, and the stored ones that the run has ended."""

    standing: list[OpenItem]
    """The items that the run found, whether they are new or go on from an earlier night."""
    ended: list[OpenItem]
    """The stored items that the run has shown to be over."""


def after_run(outcome: Outcome, stored: StoredItems, today: date) -> AfterRun:
    """Returns which problems are open after a run, and which of the `stored` ones have ended.

    A stored problem has ended if a finished run of the whole roster did not find it again. Any
    other run can end only the failure of a person whose change it has now made.
    """
    standing = [
        _routed(continued(item, stored), outcome.routing, today)
        for item in _items_of(outcome, today)
    ]
    if outcome.exit_code is ExitCode.GUARD:
        # The export is in doubt, so it must not end an acknowledgement of what a good one showed.
        known = {key: item for key, item in stored.items() if item.acknowledged}
        standing = [known.get(item.key, item) for item in standing]
    keys = {item.key for item in standing}
    ended = [item for item in stored.values() if item.key not in keys]
    if not (outcome.plan.origin.everyone and outcome.finished):
        done = {result.change.person for result in outcome.having(Verdict.DONE)}
        ended = [item for item in ended if item.type is ItemType.FAILURE and item.subject in done]
    return AfterRun(standing=standing, ended=ended)


def _routed(item: OpenItem, routing: Routing | None, today: date) -> OpenItem:
    """Returns an item with the route that tonight's `routing` gives it.

    There is no routing when a guard doubts the roster, or when a saved plan is applied. The item
    then keeps its earlier route for a week, after which it can't be trusted that digests still go.
    """
    if routing is not None:
        return replace(item, route=routing.routes.get(item.key))
    if item.route and abs(today - item.route.day).days > SHOWN_DAYS:
        return replace(item, route=None)
    return item


def items_of_plan(plan: Plan, stored: StoredItems) -> list[OpenItem]:
    """Returns a record for each of a plan's holds and concerns, with its history from `stored`."""
    today = plan.origin.today
    holds = _hold_items([hold.problem for hold in plan.holds], today)
    return [continued(item, stored) for item in (*holds, *_concern_items(plan, today))]


def holds_need_administrator(outcome: Outcome, stored: StoredItems, today: date) -> bool:
    """Whether a run has held anyone whom the administrator has yet to attend to.

    `stored` has the problems that earlier runs recorded, with their acknowledgements.
    """
    items = _hold_items([hold.problem for hold in outcome.holds], today)
    routed = (_routed(continued(item, stored), outcome.routing, today) for item in items)
    return any(item.needs_administrator for item in routed)


def not_delegated(outcome: Outcome) -> tuple[tuple[Hold, ...], tuple[Concern, ...]]:
    """Returns those of a run's holds, and those of its concerns, that no digest takes over."""
    routes = outcome.routing.routes if outcome.routing else {}
    delegated = {key for key, route in routes.items() if route.recipients}
    items = _hold_items([hold.problem for hold in outcome.holds], outcome.plan.origin.today)
    holds = [
        hold for hold, item in zip(outcome.holds, items, strict=True) if item.key not in delegated
    ]
    concerns = [
        concern
        for concern in outcome.concerns
        if (ItemType.CONCERN, concern.kind, concern.subject) not in delegated
    ]
    return tuple(holds), tuple(concerns)


def without_lateness(problem: LastingProblem, excused: Collection[str]) -> LastingProblem | None:
    """Returns what is left of a problem, if anything, without lateness in the `excused` content."""
    if problem.kind not in LATE_KINDS:
        return problem
    if all(id in excused for id in problem.stake or ()):
        return None
    if isinstance(problem, Late):
        return replace(
            problem, late=tuple(it for it in problem.late if it.content.id not in excused)
        )
    return problem


def under_new_id(item: OpenItem, who: Who) -> OpenItem:
    """Returns an item about one person as it would be found under their new HR id, in `who`."""
    problem = item.problem
    if isinstance(problem, PersonConcern):
        problem = replace(problem, who=who)
        return replace(item, problem=problem, subject=problem.subject)
    if isinstance(problem, Held):
        reasons = tuple(reason.under_id(who.id) for reason in problem.reasons)
        subject = who.id + item.subject.removeprefix(item.person)
        return replace(item, problem=replace(problem, who=who, reasons=reasons), subject=subject)
    return item


def holds_ended_by_done(stored: StoredItems, id: str) -> list[OpenItem]:
    """Returns the stored problems of this HR id that running the `done` command resolves.

    They are the holds, or reasons to wait for a human, that need only a human's confirmation: a
    change to make by hand, a write with an unknown outcome, a doubtful match with an account, and a
    missing account.
    """
    return [item for item in stored.values() if item.person == id and item.kind in _SETTLED_BY_DONE]


def _items_of(outcome: Outcome, today: date) -> Iterator[OpenItem]:
    """Yields a record for each problem of a run, as if the problem were first found today.

    That covers failures, people who were held (left for a human to look at), and other concerns.
    """
    if outcome.stopped:
        yield opened(RunFailed(error=outcome.stopped), today)
    for result in outcome.having(Verdict.FAILED):
        yield opened(ChangeFailed(who=result.change.who, error=result.error), today)
    yield from _hold_items([hold.problem for hold in outcome.holds], today)
    stopped_by_guard = outcome.exit_code is ExitCode.GUARD
    for item in _concern_items(outcome.plan, today):
        # What a plan would have done, had no guard stopped it, has not happened.
        if not (item.problem.happened_once and stopped_by_guard):
            yield item


def _concern_items(plan: Plan, today: date) -> Iterator[OpenItem]:
    """Yields a record for each of a plan's concerns, whether or not it has been acknowledged."""
    for concern in (*plan.concerns, *plan.findings.acknowledged):
        yield replace(opened(concern.problem, today), until=concern.until)


def _hold_items(holds: Iterable[Held], today: date) -> Iterator[OpenItem]:
    """Yields a record for each hold, which is a person or a row that waits for a human.

    A record is normally identified by its HR id. Rows without an id are identified by their name
    and a running number, and one person's changes to make by hand by their id and a running number.
    """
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
