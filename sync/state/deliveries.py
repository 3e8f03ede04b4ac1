"""The log of the digests and reminders that were sent, and of the notifications that failed."""

import json
from collections.abc import Collection
from datetime import date
from enum import StrEnum

from sync.model import NO_DELIVERY, Deliveries, Delivery, Recipient
from sync.state.database import Database

MOST_MISSED = 7
"""A channel that has been down is told of at most this many of the runs that it missed."""

_SELECT = "SELECT digest, address, sent_on, named, due_since, refusal FROM deliveries"


class Reminded(StrEnum):
    """The two places in which the administrator gets a regular reminder."""

    ON_STDERR = "stderr"
    BY_NOTIFICATION = "notify.urls"


class DeliveryLog:
    """Stores when each recipient had a digest, and when the administrator had a reminder."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> Deliveries:
        rows = self._database.rows(_SELECT)
        return {Recipient(digest, address): _delivery(*rest) for digest, address, *rest in rows}

    def of(self, recipient: Recipient) -> Delivery:
        query = f"{_SELECT} WHERE digest = ? AND address = ?"
        rows = self._database.rows(query, recipient.digest, recipient.address)
        return _delivery(*rows[0][2:]) if rows else NO_DELIVERY

    def expect(self, recipients: Collection[Recipient], today: date) -> None:
        """Records that a digest is due for each of these recipients, and for no other.

        One that was due already keeps its day, so that a delivery which keeps failing is noticed.
        """
        with self._database.transaction() as db:
            was_due = db.execute("SELECT digest, address FROM deliveries WHERE due_since NOT NULL")
            db.executemany(
                "UPDATE deliveries SET due_since = NULL, refusal = '' "
                "WHERE digest = ? AND address = ?",
                [key for key in was_due.fetchall() if Recipient(*key) not in recipients],
            )
            # An earlier run may have delivered the digest since this run found it due.
            db.executemany(
                """
                INSERT INTO deliveries (digest, address, due_since) VALUES (?1, ?2, ?3)
                ON CONFLICT (digest, address) DO UPDATE
                SET due_since = min(ifnull(due_since, ?3), ?3) WHERE sent_on IS NOT ?3
                """,
                [(each.digest, each.address, today.isoformat()) for each in recipients],
            )

    def record_sent(self, recipient: Recipient, named: Collection[str], today: date) -> None:
        """Records that the mail server has accepted a digest about the subjects in `named`."""
        self._database.execute(
            "INSERT OR REPLACE INTO deliveries VALUES (?, ?, ?, ?, NULL, '')",
            recipient.digest,
            recipient.address,
            today.isoformat(),
            json.dumps(sorted(named)),
        )

    def record_refusal(self, recipients: Collection[Recipient], words: str) -> None:
        """Records the mail server's words for why these recipients did not get their digests."""
        with self._database.transaction() as db:
            db.executemany(
                "UPDATE deliveries SET refusal = ? WHERE digest = ? AND address = ?",
                [(words, each.digest, each.address) for each in recipients],
            )

    def last_reminder(self, where: Reminded) -> date | None:
        """Returns the day of the administrator's last reminder, or `None` if there was none."""
        rows = self._database.rows("SELECT day FROM reminders WHERE place = ?", where)
        return date.fromisoformat(rows[0][0]) if rows else None

    def record_reminder(self, where: Reminded, today: date) -> None:
        statement = "INSERT OR REPLACE INTO reminders VALUES (?, ?)"
        self._database.execute(statement, where, today.isoformat())

    def missed_by(self, channel: str) -> list[str]:
        """Returns a line about each run that one of `notify.urls` failed to be told of.

        `channel` is the key that stands for the URL. The oldest line comes first.
        """
        query = "SELECT line FROM missed_notifications WHERE channel = ? ORDER BY rowid"
        return [line for (line,) in self._database.rows(query, channel)]

    def record_missed(self, channel: str, line: str) -> None:
        """Adds a line about a run that a channel has missed. Only the last few are kept."""
        with self._database.transaction() as db:
            lines = [*self.missed_by(channel), line][-MOST_MISSED:]
            self.forget_missed(channel)
            statement = "INSERT INTO missed_notifications VALUES (?, ?)"
            db.executemany(statement, [(channel, each) for each in lines])

    def forget_missed(self, channel: str) -> None:
        self._database.execute("DELETE FROM missed_notifications WHERE channel = ?", channel)


def _delivery(sent_on: str | None, named: str, due_since: str | None, refusal: str) -> Delivery:
    return Delivery(
        sent_on=date.fromisoformat(sent_on) if sent_on else None,
        named=frozenset(json.loads(named)),
        due_since=date.fromisoformat(due_since) if due_since else None,
        refusal=refusal,
    )
