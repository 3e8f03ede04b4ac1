"""Every write that was sent: its intent before, its outcome after."""

import hashlib
import json
from dataclasses import dataclass
from enum import StrEnum

from sync.model import Verb, Write
from sync.model.codec import codec
from sync.state.database import Database

# No write is still on its way this long after its intent: it has been answered or has timed out.
_LONGEST_FLIGHT = 3600


class Reply(StrEnum):
    DONE = "done"
    REFUSED = "refused"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Entry:
    number: int
    person: str
    write: Write
    sent_at: float


class Journal:
    def __init__(self, database: Database) -> None:
        self._database = database

    def intend(self, run: int, person: str, write: Write, now: float) -> Entry:
        cursor = self._database.execute(
            "INSERT INTO writes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL, NULL)",
            run,
            person,
            write.verb,
            json.dumps([item.id for item in write.content]),
            _fingerprint(write),
            codec(Write).dump_json(write).decode(),
            now,
        )
        return Entry(cursor.lastrowid or 0, person, write, now)

    def withdraw(self, entry: Entry) -> None:
        """For a write that never left the machine, and so opened no window."""
        self._database.execute("DELETE FROM writes WHERE number = ?", entry.number)

    def conclude(self, entry: Entry, reply: Reply, now: float) -> None:
        """An unknown outcome leaves the entry open, to be reconciled."""
        with self._database.transaction() as db:
            db.execute(
                "UPDATE writes SET answered_at = ?, reply = ? WHERE number = ?",
                (now, reply, entry.number),
            )
            if reply is not Reply.UNKNOWN:
                self.resolve(entry, reply)

    def resolve(self, entry: Entry, reply: Reply) -> None:
        self._database.execute(
            "UPDATE writes SET write = NULL, reply = ? WHERE number = ?", reply, entry.number
        )

    def supersede(self, person: str, verb: Verb) -> None:
        """Closes earlier attempts with unknown outcomes, now that a later one has succeeded."""
        self._database.execute(
            "UPDATE writes SET write = NULL WHERE person = ? AND verb = ? AND write NOT NULL",
            person,
            verb,
        )

    def close_abandoned(self, now: float) -> None:
        """A dead run's writes may have arrived at any time until now. Their windows open here."""
        if self._database.rows("SELECT 1 FROM writes WHERE write IS NOT NULL AND reply IS NULL"):
            self._database.execute(
                """
                UPDATE writes SET answered_at = min(?, sent_at + ?), reply = ?
                WHERE write IS NOT NULL AND reply IS NULL
                """,
                now,
                _LONGEST_FLIGHT,
                Reply.UNKNOWN,
            )

    def unknown(self) -> list[Entry]:
        rows = self._database.rows(
            "SELECT number, person, write, sent_at FROM writes WHERE write IS NOT NULL"
        )
        return [
            Entry(number, person, codec(Write).validate_json(write), sent_at)
            for number, person, write, sent_at in rows
        ]

    def last_sent(self, write: Write) -> float | None:
        """The latest moment at which the platform can have received an identical write."""
        [(moment,)] = self._database.rows(
            "SELECT max(answered_at) FROM writes WHERE fingerprint = ?", _fingerprint(write)
        )
        return None if moment is None else float(moment)

    def done_under(self, plan: str, person: str) -> set[tuple[Verb, str]]:
        """The content that this plan has already sent for the person, by verb and id."""
        rows = self._database.rows(
            """
            SELECT verb, item.value
            FROM writes JOIN runs ON runs.number = run, json_each(content) AS item
            WHERE person = ? AND plan = ? AND reply = ?
            """,
            person,
            plan,
            Reply.DONE,
        )
        return {(Verb(verb), id) for verb, id in rows}

    def overtaken(self, plan: str, person: str, last_run: int) -> bool:
        """Whether another plan has written to this person's account after that run."""
        return bool(
            self._database.rows(
                """
                SELECT 1 FROM writes JOIN runs ON runs.number = run
                WHERE person = ? AND plan != ? AND run > ? AND reply = ?
                """,
                person,
                plan,
                last_run,
                Reply.DONE,
            )
        )


def _fingerprint(write: Write) -> bytes:
    """The same for any two writes that look the same on the wire."""
    sends_record = write.verb in (Verb.CREATE, Verb.UPDATE)
    subject = write.account if sends_record else write.account.id
    content = sorted(item.id for item in write.content)
    return hashlib.blake2b(
        repr((write.verb.value, subject, content)).encode(), digest_size=12
    ).digest()
