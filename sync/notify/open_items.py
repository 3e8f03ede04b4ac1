"""Keeping holds, concerns and failures from night to night, and logging those that are new."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from datetime import date

from sync.config import Config
from sync.errors import ExitCode, RosterSyncError, StorageError
from sync.model import Cause, Concern, Hold, ItemType, OpenItem, Outcome, Verdict
from sync.notify.message import log_lines
from sync.runtime import Runtime
from sync.state import State, open_state

log = logging.getLogger(__name__)

RUN = "run"
"""The kind of the failure that is a whole run's."""


def record_outcome(state: State, outcome: Outcome, today: date) -> None:
    """Only a run that takes the whole roster to its end can tell that something has ended."""
    stored = state.open_items.all()
    items = [_continued(item, stored.get(item.key)) for item in items_of(outcome, today)]
    ended = stored.keys() - {item.key for item in items}
    if not (outcome.plan.origin.everyone and outcome.finished):
        done = {result.change.person for result in outcome.having(Verdict.DONE)}
        ended = {key for key in ended if key[0] == ItemType.FAILURE and key[2] in done}
    new = [item for item in items if not item.logged and item.type is not ItemType.FAILURE]
    for line in log_lines(new):
        log.warning("%s", line)
    items = [replace(item, logged=True) for item in items]
    changed = (item for item in items if item != stored.get(item.key))
    state.open_items.put(changed, (stored[key] for key in ended))


@contextmanager
def recording_failure(config: Config, runtime: Runtime, *, everyone: bool) -> Iterator[None]:
    """Lets `status` know of a nightly run that ended before it had a plan."""
    try:
        yield
    except Exception as error:
        if everyone and config.state.exists() and not isinstance(error, StorageError):
            known = isinstance(error, RosterSyncError)
            message = str(error) if known else f"An unexpected {type(error).__name__}."
            item = _run_failure(message, runtime.now(config.timezone).date())
            with suppress(RosterSyncError), open_state(config.state, None) as state:
                state.open_items.put([_continued(item, state.open_items.all().get(item.key))])
        raise


def items_of(outcome: Outcome, today: date) -> Iterator[OpenItem]:
    plan = outcome.plan
    if outcome.stopped:
        yield _run_failure(outcome.stopped, today)
    for result in outcome.having(Verdict.FAILED):
        id, name = result.change.person, result.change.name
        fix = "The next run tries again."
        yield OpenItem(ItemType.FAILURE, "change", id, result.error, today, fix, id, name, ())
    yield from _holds(outcome.holds, plan.findings.stakes, today)
    for concern in (*plan.concerns, *plan.findings.acknowledged):
        # What a plan would have done, had no guard stopped it, has not happened.
        if not (concern.until and outcome.exit_code is ExitCode.GUARD):
            yield _concern(concern, today)


def _continued(item: OpenItem, before: OpenItem | None) -> OpenItem:
    """With its age and, unless more is at stake now, who has been told of it."""
    if before is None:
        return item
    item = replace(item, since=min(before.since, item.since))
    if not before.covers(item.stake or ()):
        return item
    return replace(
        item, logged=before.logged, notified=before.notified, acknowledged=before.acknowledged
    )


def _run_failure(message: str, today: date) -> OpenItem:
    return OpenItem(ItemType.FAILURE, RUN, "", message, today, stake=())


def _holds(
    holds: Iterable[Hold], stakes: Mapping[str, tuple[str, ...]], today: date
) -> Iterator[OpenItem]:
    nameless: Counter[str] = Counter()
    for hold in holds:
        # Rows without an id are counted. Their numbers move whenever somebody is hired.
        nameless[hold.name] += not hold.person
        subject = hold.person or f"{nameless[hold.name]}:{hold.name}"
        if hold.cause is Cause.MANUAL_STEP:  # One person can have several.
            subject += f" {hold.message}"
        row = f" on {hold.place or f'row {hold.rows[0]}'}" if hold.rows and not hold.person else ""
        name = (hold.name or "someone") + row if row else hold.name
        at_stake = () if hold.cause is Cause.MANUAL_STEP else stakes.get(hold.person, ())
        message = " ".join((hold.message, *at_stake))
        # Nor is it news that the platform fails to answer in another way than last night.
        cause = "" if hold.cause is Cause.UNANSWERED else re.sub(r"row \d+", "row", hold.message)
        texts = message, today, hold.fix, hold.person, name
        yield OpenItem(ItemType.HOLD, hold.cause, subject, *texts, (cause, *at_stake))


def _concern(concern: Concern, today: date) -> OpenItem:
    return OpenItem(ItemType.CONCERN, **asdict(replace(concern, since=today)))
