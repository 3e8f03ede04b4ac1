"""Reading, from the stored completions and resets, where each account's training stands."""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import datetime, timedelta, tzinfo
from typing import Any

from sync.model import Reset, Training
from sync.state import former_accounts
from sync.state.completion_owners import OWNER
from sync.state.completion_times import completed_at
from sync.state.past_credits import credited_on
from sync.state.withdrawals import WITHDRAWN, withdrawn_before


def read_training(
    db: sqlite3.Connection,
    ids: Mapping[str, str],
    *,
    zone: tzinfo | None,
    until: datetime | None,
    past_resets: Mapping[tuple[str, str], Reset] | None,
    among: Collection[int] | None,
) -> Training:
    """Returns each account's latest completions, and the resets that no completion followed.

    Days are counted in `zone`. `Completions.training` describes the other arguments.
    """
    latest: defaultdict[str, dict[str, float]] = defaultdict(dict)
    end = until.timestamp() if until else math.inf
    successors = former_accounts.successors(db)
    pending = _stored_resets(db, successors) if past_resets is None else dict(past_resets)
    completions = _also_for_successors(_not_withdrawn(db, until, among), successors)
    for content_id, sku, account, stored_at, received_at, live in completions:
        at = completed_at(stored_at, received_at, zone, live=live)
        if at >= end:
            continue
        content = content_id or ids.get(sku, sku)
        if account and at > latest[content].get(account, 0):
            latest[content][account] = at
        if (content, account) in pending:
            reset = pending[content, account]
            if _follows_reset(reset, at, stored_at=stored_at, received_at=received_at):
                del pending[content, account]
    resets: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for (content, account), reset in pending.items():
        resets[content][account] = reset.at
    requested = frozenset(key for key, reset in pending.items() if reset.requested)
    return Training(completions=dict(latest), resets=dict(resets), requested=requested, zone=zone)


def _stored_resets(
    db: sqlite3.Connection, successors: Mapping[str, str]
) -> dict[tuple[str, str], Reset]:
    """Returns the last reset of each account's progress, by content id and account id.

    `successors` has the account that took each former account's place, for which the former
    account's resets count too.
    """
    # The time is cut to whole seconds, like those of the events that it is compared with.
    rows = db.execute(
        "SELECT id, account, CAST(at AS INTEGER), renews, requested "
        "FROM resets JOIN content ON number = content ORDER BY at"
    )
    resets = {}
    for content, account, at, renews, requested in rows:
        reset = Reset(at=at, renews=renews, requested=bool(requested))
        resets[content, successors.get(account, account)] = reset
    return resets


def _also_for_successors(
    rows: Iterable[tuple[Any, ...]], successors: Mapping[str, str]
) -> Iterator[tuple[Any, ...]]:
    """Yields each row of completions, and again for any account that took its account's place.

    The former account keeps its rows, because a report about the past may ask for them.
    """
    for row in rows:
        yield row
        if row[2] in successors:
            content_id, sku, account, *rest = row
            yield content_id, sku, successors[account], *rest


def _not_withdrawn(
    db: sqlite3.Connection, until: datetime | None, among: Collection[int] | None
) -> sqlite3.Cursor:
    """Returns a row for each completion that was not withdrawn at `until`, or else is not now.

    A row has the content id, the SKU, the account id, the stored times of completion and arrival,
    and whether the completion came from the platform. With `among`, only the completions that have
    those numbers are looked at. On a past day, a completion has a further row for any account that
    it counted for then, and has been taken from since.
    """
    chosen = "TRUE" if among is None else f"number IN ({','.join(map(str, among))})"
    withdrawn = withdrawn_before(until.date()) if until else WITHDRAWN
    query = f"""
        SELECT content_id, content, coalesce({OWNER}, owner), at, received_at, live
        FROM completions WHERE number NOT IN {withdrawn} AND {chosen}
    """
    if until:
        query += f"""
            UNION ALL SELECT content_id, content, credits.account, at, received_at, live
            FROM {credited_on(until.date() - timedelta(1))} AS credits
            JOIN completions ON number = completion WHERE number NOT IN {withdrawn} AND {chosen}
        """
    return db.execute(query)


def _follows_reset(reset: Reset, completed: float, *, stored_at: float, received_at: float) -> bool:
    """Whether a completion that was made at `completed` came after a reset of progress.

    The state has it under the time `stored_at`, and it arrived here at `received_at`. A completion
    that is newer than the one which the reset renews arrived after the reset, but may still have
    been made before it, as its date then shows. The dates are not compared if the reset is dated
    after that arrival, as only a wrong clock does.
    """
    # `renews` is a time as it is stored, which no time zone changes.
    if min(stored_at, received_at) <= reset.renews:
        return False
    clock_was_wrong = reset.at > received_at
    return completed >= reset.at or clock_was_wrong
