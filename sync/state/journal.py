"""The journal of writes. A write's intent is stored before it is sent, and its outcome after."""

import hashlib
import json
from dataclasses import dataclass
from enum import StrEnum

from sync.model import Verb, Write
from sync.model.codec import codec
from sync.state.database import Database

# This many seconds after its intent was stored, any write has been answered or has timed out.
_LONGEST_REQUEST_SECONDS = 3600
_UNANSWERED = "number IN (SELECT number FROM open_writes) AND reply IS NULL"


class Reply(StrEnum):
    """What became of a request to change the platform, as far as is known."""

    DONE = "done"
    REFUSED = "refused"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Entry:
    """The stored record of one request to change the platform, with the HR id that it is for."""

    number: int
    person: str
    write: Write
    sent_at: float


class Journal:
    """The log of the requests that change the platform, each stored before it is sent.

    An entry is open while its outcome is unknown, so that a later run can check on it.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def intend(self, run: int, person: str, write: Write, now: float) -> Entry:
        """Records that a request to change the platform is about to be sent, and returns its entry.

        `run` is the run's number, and `person` is the HR id that the request is for.
        """
        values = {
            "run": run,
            "person": person,
            "verb": write.verb,
            "content": json.dumps([item.id for item in write.content]),
            "fingerprint": _fingerprint(write),
            "write": codec(Write).dump_json(write).decode(),
            "sent_at": now,
        }
        with self._database.transaction() as db:
            cursor = db.execute(
                """
                INSERT INTO writes (run, person, verb, content, fingerprint, sent_at)
                VALUES (:run, :person, :verb, :content, :fingerprint, :sent_at)
                """,
                values,
            )
            db.execute("INSERT INTO open_writes VALUES (last_insert_rowid(), :write)", values)
        return Entry(number=cursor.lastrowid or 0, person=person, write=write, sent_at=now)

    def withdraw(self, entry: Entry) -> None:
        """Deletes the entry of a request that was about to be sent, but never left this machine."""
        with self._database.transaction() as db:
            db.execute("DELETE FROM open_writes WHERE number = ?", [entry.number])
            db.execute("DELETE FROM writes WHERE number = ?", [entry.number])

    def conclude(self, entry: Entry, reply: Reply, now: float) -> None:
        """Stores how the platform answered a request, and when.

        If the outcome is unknown, the entry stays open for a later check. Otherwise it is closed.
        """
        with self._database.transaction() as db:
            db.execute(
                "UPDATE writes SET answered_at = ?, reply = ? WHERE number = ?",
                (now, reply, entry.number),
            )
            if reply is not Reply.UNKNOWN:
                self.resolve(entry, reply)

    def resolve(self, entry: Entry, reply: Reply) -> None:
        """Stores a request's final outcome, so that no later run checks whether it took effect."""
        with self._database.transaction() as db:
            db.execute("DELETE FROM open_writes WHERE number = ?", [entry.number])
            db.execute("UPDATE writes SET reply = ? WHERE number = ?", [reply, entry.number])

    def supersede(self, person: str, verb: Verb) -> None:
        """Marks a person's unconfirmed requests of the kind `verb` as needing no further check.

        It is called when a later request of the same kind has succeeded.
        """
        self._database.execute(
            """
            DELETE FROM open_writes
            WHERE number IN (SELECT number FROM writes WHERE person = ? AND verb = ?)
            """,
            person,
            verb,
        )

    def close_abandoned(self, now: float) -> None:
        """Marks the requests that a killed run left unanswered as having an unknown outcome.

        They still have to be checked. Such a request may have arrived at any time until `now`, or
        until it must have timed out. The earlier of those is stored as the time of its answer, from
        which the wait before sending an identical request is counted.
        """
        # Looking first spares a dry run the copy in memory that any write would make.
        if self._database.rows(f"SELECT 1 FROM writes WHERE {_UNANSWERED}"):
            self._database.execute(
                f"""
                UPDATE writes SET answered_at = min(?, sent_at + ?), reply = ? WHERE {_UNANSWERED}
                """,
                now,
                _LONGEST_REQUEST_SECONDS,
                Reply.UNKNOWN,
            )

    def unknown(self) -> list[Entry]:
        """Returns the requests to change the platform whose outcome is not known yet."""
        rows = self._database.rows(
            # CROSS makes SQLite start from the few open writes, and not from all the writes.
            "SELECT number, person, write, sent_at "
            "FROM open_writes CROSS JOIN writes USING (number) ORDER BY open_writes.number"
        )
        return [
            Entry(
                number=number,
                person=person,
                write=codec(Write).validate_json(write),
                sent_at=sent_at,
            )
            for number, person, write, sent_at in rows
        ]

    def was_on_request(self, entry: Entry) -> bool:
        """Whether a human chose this write with the `content` command, and not the rules."""
        query = """
            SELECT 1 FROM writes JOIN runs ON runs.number = run
            WHERE writes.number = ? AND command = 'content'
        """
        return bool(self._database.rows(query, entry.number))

    def last_sent(self, write: Write) -> float | None:
        """Returns the latest time at which the platform can have received an identical request.

        The result is `None` if no identical request is on record.
        """
        [(moment,)] = self._database.rows(
            "SELECT max(answered_at) FROM writes WHERE fingerprint = ?", _fingerprint(write)
        )
        return None if moment is None else float(moment)

    def done_under(self, plan: str, person: str) -> set[tuple[Verb, str]]:
        """Returns the changes to a person's enrolments that runs of this plan have already made.

        Each is a pair of the request's verb and a content id. `plan` is the plan's id, and `person`
        is an HR id. Only requests that are known to have succeeded count.
        """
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
        """Whether a different plan has changed this person's account since the run `last_run`.

        `plan` is the id of the plan whose own requests don't count, and `person` is an HR id.
        """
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
    """Returns a hash that is the same for any two writes that look the same on the wire."""
    sends_record = write.verb in (Verb.CREATE, Verb.UPDATE)
    subject = write.account if sends_record else write.account.id
    content = sorted(item.id for item in write.content)
    return hashlib.blake2b(
        repr((write.verb.value, subject, content)).encode(), digest_size=12
    ).digest()
