"""Completions, each tied to its account and its content as it arrives, and other events."""

import hashlib
import math
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime

from sync import same_person
from sync.model import DAY, Completion, Content, Feed, OtherEvent, Tie, Training, Untied, moment_of
from sync.state.database import Database
from sync.state.links import linked_account

# A tie is never made again, so a completion doesn't follow an id or an address to its next holder.
_WHOSE = f"""coalesce(
    {linked_account("completions.account")},
    (SELECT account FROM links WHERE account = completions.owner),
    (SELECT account FROM links WHERE person = completions.person AND completions.owner IS NULL
        AND id_has_same_holder(coalesce(completions.person_name, ''), links.first_name))
)"""
_CANDIDATES = f"""
    SELECT account, first_name, created, account IS {linked_account(":account")}, person = :id,
        email = nullif(:email, '') COLLATE NOCASE
    FROM links WHERE account = {linked_account(":account")} OR person = :id
        OR email = nullif(:email, '') COLLATE NOCASE
    ORDER BY rowid
"""
# A clock that is behind the last run would make a fresh completion look old.
_ADD = """
    INSERT OR IGNORE INTO completions VALUES (
        NULL, :subject, :content, :at, :account, :id, :email, :first_name,
        max(:now, min(:at, coalesce(
            (SELECT coalesce(finished_at, started_at) FROM runs ORDER BY number DESC LIMIT 1), 0))),
        :live,
        (SELECT content_id FROM skus WHERE sku = :content),
        :owner,
        NULL, NULL, 1
    )
"""
# A row with an HR id that is imported again gets another chance to find its person.
_REOPEN = """
    UPDATE completions SET open = 1, received_at = :now, owner = :owner
    WHERE subject = :subject AND content = :content AND at = :at AND NOT :live
    AND lower(:id) != :email
    AND owner IS NULL AND person IS NULL
"""
# A file's row is dated at the day's end, and would pass for a retake after a reset on that day.
_DROP_IF_HEARD = f"""
    DELETE FROM completions WHERE number = last_insert_rowid() AND EXISTS (
        SELECT 1 FROM completions AS event
        WHERE event.owner = completions.owner AND event.content_id = completions.content_id
        AND event.live AND completions.at - event.at BETWEEN 0 AND {DAY - 1}
    )
"""
_CONTENT = "coalesce(content_id, content)"


class Completions:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, events: Iterable[Completion | OtherEvent], now: float, *, live: bool) -> int:
        """Returns how many were new. `live` ones came from the platform, and not from a file."""
        new = 0
        with self._database.transaction() as db:
            for event in events:
                if isinstance(event, OtherEvent):
                    row = hashlib.sha256(event.body.encode()).digest(), event.type, event.body, now
                    new += db.execute(
                        "INSERT OR IGNORE INTO other_events VALUES (?, ?, ?, ?)", row
                    ).rowcount
                else:
                    new += _add_completion(db, event, now, live=live)
        return new

    def learn_skus(self, catalog: Iterable[Content]) -> None:
        """A SKU that has left the catalog keeps its meaning, for events that still use it."""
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
        rows = self._database.rows(
            f"""
            SELECT number, received_at, open, account, external_id, email, content, at, first_name
            FROM completions WHERE owner IS NULL AND person IS NULL
            AND {linked_account("completions.account")} IS NULL
            """
        )
        return tuple(Untied(row[0], Completion(*row[3:]), row[1], bool(row[2])) for row in rows)

    def tie(self, ties: Iterable[Tie] = (), close_up_to: int = 0) -> None:
        """Ties completions to people, and theirs to the accounts that they have by now."""
        with self._database.transaction() as db:
            db.executemany(
                "UPDATE completions SET person = ?, person_name = ? WHERE number = ?",
                ((tie.person, tie.first_name, number) for tie in ties for number in tie.numbers),
            )
            db.execute(
                f"UPDATE completions SET owner = {_WHOSE} WHERE owner IS NULL AND {_WHOSE} NOT NULL"
            )
            db.execute(
                "UPDATE completions SET open = 0 WHERE owner IS NULL AND open AND number <= ?",
                [close_up_to],
            )

    def has(self, completion: Completion) -> bool:
        query = "SELECT 1 FROM completions WHERE owner = ? AND content = ? AND at = ?"
        content = completion.content.lower()
        return bool(self._database.rows(query, completion.account, content, completion.at))

    def last_fetch(self, now: float) -> float | None:
        """When the platform was last asked for them, unless a wrong clock dated that."""
        [(at,)] = self._database.rows("SELECT max(at) FROM last_fetch WHERE at <= ?", now)
        return None if at is None else float(at)

    def note_fetch(self, now: float) -> None:
        self._database.execute("INSERT OR REPLACE INTO last_fetch (rowid, at) VALUES (1, ?)", now)

    def last_number(self, by: float = math.inf) -> int:
        """Of those that had arrived by that moment."""
        query = "SELECT number FROM completions WHERE received_at <= ? ORDER BY 1 DESC LIMIT 1"
        return next((number for (number,) in self._database.rows(query, by)), 0)

    def received_after(self, number: int) -> set[tuple[str, str]]:
        """Pairs of an account id and a content id or, if that is not known, a SKU."""
        query = f"SELECT {_WHOSE}, {_CONTENT} FROM completions WHERE number > ?"
        return set(self._database.rows(query, number))

    def of(self, account: str) -> list[tuple[str, datetime]]:
        """Each content id, or else SKU, with its moment. Oldest first."""
        query = f"SELECT DISTINCT {_CONTENT}, at FROM completions WHERE {_WHOSE} = ? ORDER BY at"
        return [(content, moment_of(at)) for content, at in self._database.rows(query, account)]

    def training(
        self,
        ids: Mapping[str, str],
        until: datetime | None = None,
        past_resets: Mapping[tuple[str, str], tuple[float, float]] | None = None,
    ) -> Training:
        """`ids` has content ids by SKU, for those that no run has learnt yet.

        For a day in the past, `until` is its end, and `past_resets` are as they were then.
        """
        # A file has only the day, which is stored as if it were that in UTC.
        ends = (until, until.replace(tzinfo=UTC)) if until else ()
        latest: defaultdict[str, dict[str, float]] = defaultdict(dict)
        resets: defaultdict[str, dict[str, float]] = defaultdict(dict)
        with self._database.reading() as db:
            # In whole seconds, like the events that they are compared with.
            renewing = {
                (content, account): (at, renews)
                for content, account, at, renews in db.execute(
                    "SELECT id, account, CAST(at AS INTEGER), renews "
                    "FROM resets JOIN content ON number = content"
                )
            }
            renewing = renewing if past_resets is None else dict(past_resets)
            # Nothing was completed after it was reported, whatever its date says.
            for id, sku, account, at, received_at in db.execute(
                f"SELECT content_id, content, coalesce({_WHOSE}, owner), min(at, received_at), "
                "received_at FROM completions "
                "WHERE CASE WHEN live THEN min(at, received_at) < ? ELSE at < ? END",
                [end.timestamp() for end in ends] or [math.inf] * 2,
            ):
                content = id or ids.get(sku, sku)
                if account and at > latest[content].get(account, 0):
                    latest[content][account] = at
                reset = renewing.get((content, account))
                if reset and _follows(at, received_at, *reset):
                    del renewing[content, account]
        for (content, account), (at, _) in renewing.items():
            resets[content][account] = at
        return Training(dict(latest), dict(resets))

    def feed(self, now: float = math.inf) -> Feed:
        [(count, earliest, unattributed)] = self._database.rows(
            f"SELECT count(*), min(at), count(*) - count({_WHOSE}) FROM completions"
        )
        return Feed(count, earliest and moment_of(earliest), *self.event_span(now), unattributed)

    def event_span(self, now: float) -> tuple[datetime | None, datetime | None]:
        """When the first and the last event came. One stamped by a wrong clock doesn't count."""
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


def _follows(completed: float, received_at: float, reset: float, renews: float) -> bool:
    """Whether a completion came after a reset, which renewed the latest one known at the time.

    A newer one arrived after the reset. It may still have been made before it, which its date
    shows, unless the reset is dated after that arrival and so was dated by a wrong clock.
    """
    return completed > renews and (completed >= reset or reset > received_at)


def _add_completion(db: sqlite3.Connection, event: Completion, now: float, *, live: bool) -> bool:
    """Stores a completion with the account that it belongs to. Returns whether it was new."""
    values = _values(event, now, live)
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
    if db.execute(_ADD, values | {"owner": owner}).rowcount:
        return live or not db.execute(_DROP_IF_HEARD).rowcount
    db.execute(_REOPEN, values | {"owner": same_person.account_of_reloaded_completion(candidates)})
    return False


def _values(event: Completion, now: float, live: bool) -> dict[str, object]:
    who = {"account": event.account, "id": event.external_id, "email": event.email.lower()}
    return {
        **who,
        "subject": next(filter(None, who.values()), ""),
        "content": event.content.lower(),
        "at": event.at,
        "first_name": event.first_name,
        "now": now,
        "live": live,
    }
