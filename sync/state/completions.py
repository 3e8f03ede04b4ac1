"""The stored completions, and the platform's other events.

To tie a completion is to record whose it is. A completion is tied to an account as it arrives, if
possible. Otherwise it may be tied later to a person's HR id, and then to the account that the
person gets.
"""

import hashlib
import math
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime

from sync import same_person
from sync.model import (
    DAY,
    Completion,
    Content,
    Feed,
    OtherEvent,
    Reset,
    Tie,
    Training,
    Untied,
    moment_of,
)
from sync.state.database import Database
from sync.state.links import linked_account

# SQL for the linked account that a row of `completions` belongs to, or NULL if there is none.
# It ignores the event's own HR id and email, which may have passed to someone else by now.
_OWNER = f"""coalesce(
    {linked_account("completions.account")},
    (SELECT account FROM links WHERE account = completions.owner),
    (SELECT account FROM links WHERE person = completions.person AND completions.owner IS NULL
        AND id_has_same_holder(coalesce(completions.person_name, ''), links.first_name))
)"""
# Finds the linked accounts that have an event's account id, HR id or email.
_CANDIDATES = f"""
    SELECT account, first_name, created, account IS {linked_account(":account")}, person = :id,
        email = nullif(:email, '') COLLATE NOCASE
    FROM links WHERE account = {linked_account(":account")} OR person = :id
        OR email = nullif(:email, '') COLLATE NOCASE
    ORDER BY rowid
"""
# `received_at` is normally `:now`. A clock that is behind the last run would make a fresh
# completion look old, so the time is raised to the earlier of the last run and the completion.
_ADD = """
    INSERT OR IGNORE INTO completions (
        subject, content, at, account, external_id, email, first_name,
        received_at, live, content_id, owner, open
    ) VALUES (
        :subject, :content, :at, :account, :id, :email, :first_name,
        max(:now, min(:at, coalesce(
            (SELECT coalesce(finished_at, started_at) FROM runs ORDER BY number DESC LIMIT 1), 0))),
        :live,
        (SELECT content_id FROM skus WHERE sku = :content),
        :owner,
        1
    )
"""
# A row with an HR id that is imported again gets another chance to find its person.
_REOPEN = """
    UPDATE completions SET open = 1, received_at = :now, owner = :owner
    WHERE subject = :subject AND content = :content AND at = :at AND NOT :live
    AND lower(:id) != :email
    AND owner IS NULL AND person IS NULL
"""
# Deletes the row just imported if the platform has already reported the same completion. A file's
# row is dated at the day's end, so it would pass for a retake after a reset on that day.
_DROP_IF_REPORTED_LIVE = f"""
    DELETE FROM completions WHERE number = last_insert_rowid() AND EXISTS (
        SELECT 1 FROM completions AS event
        WHERE event.owner = completions.owner AND event.content_id = completions.content_id
        AND event.live AND completions.at - event.at BETWEEN 0 AND {DAY - 1}
    )
"""
# SQL for a completion's content id or, if no catalog has had its SKU, for the SKU.
_CONTENT = "coalesce(content_id, content)"


class Completions:
    """The stored completions and other events, and the SKUs by which they name content."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, events: Iterable[Completion | OtherEvent], now: float, *, live: bool) -> int:
        """Stores the events, and returns how many of them were new.

        `live` says that they came from the platform, and not from an imported file.
        """
        new = 0
        with self._database.transaction() as db:
            for event in events:
                if isinstance(event, OtherEvent):
                    is_new = _add_other_event(db, event, now)
                else:
                    is_new = _add_completion(db, event, now, live=live)
                if is_new:
                    new += 1
        return new

    def learn_skus(self, catalog: Iterable[Content]) -> None:
        """Stores which content id each SKU in the catalog stands for.

        Stored completions that have only a SKU get its content id. A SKU that has left the catalog
        keeps its meaning, for events that still use it.
        """
        with self._database.transaction() as db:
            known = set(db.execute("SELECT sku, content_id FROM skus"))
            pairs = {(item.key, item.id) for item in catalog}
            db.executemany("INSERT OR REPLACE INTO skus VALUES (?, ?)", sorted(pairs - known))
            db.execute(
                """
                UPDATE completions
                SET content_id = (SELECT content_id FROM skus WHERE sku = content)
                WHERE content_id IS NULL AND content IN (SELECT sku FROM skus)
                """
            )

    def untied(self) -> tuple[Untied, ...]:
        """Returns the stored completions that have not been matched to any account or person."""
        rows = self._database.rows(
            f"""
            SELECT number, received_at, open, account, external_id, email, content, at, first_name
            FROM completions WHERE owner IS NULL AND person IS NULL
            AND {linked_account("completions.account")} IS NULL
            """
        )
        untied = []
        for number, received_at, is_open, account, hr_id, email, content, at, first_name in rows:
            completion = Completion(
                account=account,
                external_id=hr_id,
                email=email,
                content=content,
                at=at,
                first_name=first_name,
            )
            untied.append(
                Untied(
                    number=number,
                    completion=completion,
                    received_at=received_at,
                    open=bool(is_open),
                )
            )
        return tuple(untied)

    def tie(self, ties: Iterable[Tie] = (), close_up_to: int = 0) -> None:
        """Records whose the stored completions are.

        Each of `ties` assigns some completions to an HR id. Then every completion without an
        account gets its owner's account, if the state now knows one.

        Completions numbered up to `close_up_to` that still have no account stop being `open`, which
        means that their HR id or email alone will no longer match them to anyone.
        """
        with self._database.transaction() as db:
            db.executemany(
                "UPDATE completions SET person = ?, person_name = ? WHERE number = ?",
                ((tie.person, tie.first_name, number) for tie in ties for number in tie.numbers),
            )
            db.execute(
                f"UPDATE completions SET owner = {_OWNER} WHERE owner IS NULL AND {_OWNER} NOT NULL"
            )
            db.execute(
                "UPDATE completions SET open = 0 WHERE owner IS NULL AND open AND number <= ?",
                [close_up_to],
            )

    def has(self, completion: Completion) -> bool:
        """Whether this completion is already stored, and credited to the account that it names."""
        query = "SELECT 1 FROM completions WHERE owner = ? AND content = ? AND at = ?"
        content = completion.content.lower()
        return bool(self._database.rows(query, completion.account, content, completion.at))

    def last_fetch(self, now: float) -> float | None:
        """Returns when completions were last fetched from the platform, or `None` if never.

        A fetch that is dated after `now` was dated by a wrong clock, and gives `None` too.
        """
        [(at,)] = self._database.rows("SELECT max(at) FROM last_fetch WHERE at <= ?", now)
        return None if at is None else float(at)

    def note_fetch(self, now: float) -> None:
        """Records that completions have just been fetched from the platform."""
        self._database.execute("INSERT OR REPLACE INTO last_fetch (rowid, at) VALUES (1, ?)", now)

    def last_number(self, by: float = math.inf) -> int:
        """Returns the number of the last completion that had arrived by the time `by`, or 0."""
        query = "SELECT number FROM completions WHERE received_at <= ? ORDER BY number DESC LIMIT 1"
        rows = self._database.rows(query, by)
        return int(rows[0][0]) if rows else 0

    def received_after(self, number: int) -> set[tuple[str, str]]:
        """Returns the account id and content id of each completion numbered above `number`.

        Completions are numbered in the order of their arrival. Where the content id is not known,
        the SKU takes its place.
        """
        query = f"SELECT {_OWNER}, {_CONTENT} FROM completions WHERE number > ?"
        return set(self._database.rows(query, number))

    def of(self, account: str) -> list[tuple[str, datetime]]:
        """Returns the content id and time of each of an account's completions, oldest first.

        Where the content id is not known, the SKU takes its place.
        """
        query = f"SELECT DISTINCT {_CONTENT}, at FROM completions WHERE {_OWNER} = ? ORDER BY at"
        return [(content, moment_of(at)) for content, at in self._database.rows(query, account)]

    def training(
        self,
        ids: Mapping[str, str],
        until: datetime | None = None,
        past_resets: Mapping[tuple[str, str], Reset] | None = None,
    ) -> Training:
        """Returns each account's latest completions, and the resets that no completion followed.

        A reset is a re-enrolment that wipes progress, so that the content has to be taken again.
        `ids` has content ids by SKU, for the SKUs that no run has stored yet.

        To ask about a day in the past, give the day's end as `until`, and the resets as they were
        then as `past_resets`, by content id and account id.
        """
        latest: defaultdict[str, dict[str, float]] = defaultdict(dict)
        with self._database.reading() as db:
            pending = _stored_resets(db) if past_resets is None else dict(past_resets)
            for content_id, sku, account, at, received_at in _completions_before(db, until):
                content = content_id or ids.get(sku, sku)
                if account and at > latest[content].get(account, 0):
                    latest[content][account] = at
                if (content, account) in pending:
                    reset = pending[content, account]
                    if _follows_reset(at, received_at, reset_at=reset.at, renews=reset.renews):
                        del pending[content, account]
        resets: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for (content, account), reset in pending.items():
            resets[content][account] = reset.at
        requested = frozenset(key for key, reset in pending.items() if reset.requested)
        return Training(completions=dict(latest), resets=dict(resets), requested=requested)

    def feed(self, now: float = math.inf) -> Feed:
        """Returns how many completions are stored, how many lack an account, and their dates."""
        [(count, earliest, unattributed)] = self._database.rows(
            f"SELECT count(*), min(at), count(*) - count({_OWNER}) FROM completions"
        )
        first_event, last_event = self.event_span(now)
        return Feed(
            completions=count,
            earliest=earliest and moment_of(earliest),
            first_event=first_event,
            last_event=last_event,
            unattributed=unattributed,
        )

    def event_span(self, now: float) -> tuple[datetime | None, datetime | None]:
        """Returns when the first and the last event came from the platform, or `None` twice.

        An event dated more than a day after `now` was dated by a wrong clock, and doesn't count.
        """
        [(first, last)] = self._database.rows(
            """
            SELECT min(received_at), max(received_at) FROM (
                SELECT received_at FROM completions WHERE live
                UNION ALL SELECT received_at FROM other_events
            ) WHERE received_at <= ?
            """,
            now + DAY,
        )
        return first and moment_of(first), last and moment_of(last)


def _stored_resets(db: sqlite3.Connection) -> dict[tuple[str, str], Reset]:
    """Returns the last reset of each account's progress, by content id and account id."""
    # The time is cut to whole seconds, like those of the events that it is compared with.
    rows = db.execute(
        "SELECT id, account, CAST(at AS INTEGER), renews, requested "
        "FROM resets JOIN content ON number = content"
    )
    return {
        (content, account): Reset(at=at, renews=renews, requested=bool(requested))
        for content, account, at, renews, requested in rows
    }


def _completions_before(db: sqlite3.Connection, until: datetime | None) -> sqlite3.Cursor:
    """Returns a row for each completion made before `until`, or for all if `until` is `None`.

    A row has the content id, the SKU, the account id, and the times of completion and arrival.
    """
    live_end = imported_end = math.inf
    if until:
        live_end = until.timestamp()
        # A file gives only the day, which is stored as if it were a day in UTC.
        imported_end = until.replace(tzinfo=UTC).timestamp()
    # Nothing was completed after it was reported, whatever its date says.
    return db.execute(
        f"""
        SELECT content_id, content, coalesce({_OWNER}, owner), min(at, received_at), received_at
        FROM completions WHERE CASE WHEN live THEN min(at, received_at) < ? ELSE at < ? END
        """,
        (live_end, imported_end),
    )


def _follows_reset(completed: float, received_at: float, *, reset_at: float, renews: float) -> bool:
    """Whether a completion was made after the person's progress was reset at `reset_at`.

    The completion is dated `completed`, and arrived here at `received_at`. `renews` is the time of
    the latest completion that was known at the reset. Any newer completion arrived after the reset,
    but may still have been made before it, as its date then shows. The dates are not compared if
    the reset is dated after that arrival, as only a wrong clock does.
    """
    if completed <= renews:
        return False
    clock_was_wrong = reset_at > received_at
    return completed >= reset_at or clock_was_wrong


def _add_other_event(db: sqlite3.Connection, event: OtherEvent, now: float) -> bool:
    """Stores an event that is not a completion. Returns whether it was new."""
    digest = hashlib.sha256(event.body.encode()).digest()
    cursor = db.execute(
        "INSERT OR IGNORE INTO other_events VALUES (?, ?, ?, ?)",
        (digest, event.type, event.body, now),
    )
    return cursor.rowcount > 0


def _add_completion(db: sqlite3.Connection, event: Completion, now: float, *, live: bool) -> bool:
    """Stores a completion with the account that it belongs to. Returns whether it was new.

    `live` says that the completion came from the platform, and not from an imported file.
    """
    values = _sql_parameters(event, now, live=live)
    candidates = [
        same_person.CandidateAccount(
            id=account,
            first_name=first_name,
            made_by_us=bool(created),
            has_account_id=bool(by_account),
            has_hr_id=bool(by_id),
            has_email=bool(by_email),
        )
        for account, first_name, created, by_account, by_id, by_email in db.execute(
            _CANDIDATES, values
        )
    ]
    owner = same_person.account_of_completion(event, candidates)
    inserted = db.execute(_ADD, values | {"owner": owner}).rowcount > 0
    if not inserted:
        owner = same_person.account_of_reloaded_completion(candidates)
        db.execute(_REOPEN, values | {"owner": owner})
        return False
    if live:
        return True
    dropped = db.execute(_DROP_IF_REPORTED_LIVE).rowcount > 0
    return not dropped


def _sql_parameters(event: Completion, now: float, *, live: bool) -> dict[str, object]:
    """Returns a completion's values as named parameters for this module's SQL statements.

    `live` says that the completion came from the platform, and not from an imported file.
    """
    email = event.email.lower()
    return {
        "account": event.account,
        "id": event.external_id,
        "email": email,
        "subject": event.account or event.external_id or email,
        "content": event.content.lower(),
        "at": event.at,
        "first_name": event.first_name,
        "now": now,
        "live": live,
    }
