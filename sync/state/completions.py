"""Completions and other events, kept whether or not anyone knows yet whose they are."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from sync.model import Completion, Feed, OtherEvent, Training, moment_of
from sync.state.database import Database

# Once found, an owner sticks, so that a completion doesn't follow an address to its next holder.
# An account that this tool made is not the event's own, so there the first name has to agree too.
_WHOSE = """coalesce(
    (SELECT account FROM links WHERE account = completions.account),
    (SELECT account FROM links WHERE account = completions.owner),
    (SELECT account FROM links WHERE person = completions.external_id),
    (SELECT account FROM links WHERE email = nullif(completions.email, '') COLLATE NOCASE
        AND (NOT created OR fold(completions.first_name) IN ('', fold(links.first_name))))
)"""
_BY_NUMBER = "JOIN content ON number = content"


class Completions:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, events: Iterable[Completion | OtherEvent], now: float, *, live: bool) -> int:
        """Returns how many were new. `live` ones came from the platform, and not from a file."""
        new = 0
        with self._database.transaction() as db:
            for event in events:
                if isinstance(event, OtherEvent):
                    digest = hashlib.sha256(event.body.encode()).digest()
                    values: tuple[object, ...] = (digest, event.type, event.body, now)
                    new += db.execute(
                        "INSERT OR IGNORE INTO other_events VALUES (?, ?, ?, ?)", values
                    ).rowcount
                else:
                    who = (event.account, event.external_id, event.email.lower())
                    values = (
                        next(filter(None, who), ""),
                        event.content.lower(),
                        event.at,
                        *who,
                        event.first_name,
                        now,
                        live,
                    )
                    new += db.execute(
                        "INSERT OR IGNORE INTO completions "
                        "VALUES (?, ?, ?, ?, ?, ?, ?, NULL, ?, ?)",
                        values,
                    ).rowcount
        return new

    def attribute(self) -> None:
        self._database.execute(
            f"UPDATE completions SET owner = {_WHOSE} WHERE owner IS NULL AND {_WHOSE} NOT NULL"
        )

    def has(self, completion: Completion) -> bool:
        query = "SELECT 1 FROM completions WHERE subject = ? AND content = ? AND at = ?"
        return bool(
            self._database.rows(
                query, completion.account, completion.content.lower(), completion.at
            )
        )

    def received_since(self, moment: float) -> set[tuple[str, str]]:
        """Pairs of an account id and a SKU."""
        query = f"SELECT {_WHOSE}, content FROM completions WHERE received_at > ?"
        return set(self._database.rows(query, moment))

    def of(self, account: str) -> list[tuple[str, datetime]]:
        """Each SKU and moment, oldest first."""
        query = f"SELECT DISTINCT content, at FROM completions WHERE {_WHOSE} = ? ORDER BY at"
        return [(sku, moment_of(at)) for sku, at in self._database.rows(query, account)]

    def training(self, *, with_enrolments: bool) -> Training:
        with self._database.reading():
            return Training(
                # Nothing was completed after it was reported, whatever its date says.
                self._latest(f"SELECT content, {_WHOSE}, min(at, received_at) FROM completions"),
                # In whole seconds, like the events that they are compared with.
                self._latest(f"SELECT id, account, CAST(at AS INTEGER) FROM resets {_BY_NUMBER}"),
                self._latest(f"SELECT id, account, since FROM enrolments {_BY_NUMBER}")
                if with_enrolments
                else {},
            )

    def feed(self) -> Feed:
        [(count, earliest, unattributed)] = self._database.rows(
            f"SELECT count(*), min(at), count(*) - count({_WHOSE}) FROM completions"
        )
        [(first, last)] = self._database.rows(
            """
            SELECT min(received_at), max(received_at) FROM (
                SELECT received_at FROM completions WHERE live
                UNION ALL SELECT received_at FROM other_events
            )
            """
        )
        earliest, first, last = (each and moment_of(each) for each in (earliest, first, last))
        return Feed(count, earliest, first, last, unattributed)

    def _latest(self, query: str) -> dict[str, dict[str, float]]:
        latest: defaultdict[str, dict[str, float]] = defaultdict(dict)
        with self._database.reading() as db:
            for content, account, at in db.execute(query):
                if account and at > latest[content].get(account, 0):
                    latest[content][account] = at
        return dict(latest)
