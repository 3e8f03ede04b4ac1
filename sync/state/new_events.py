"""Storing one event as it arrives, with the account that a completion belongs to."""

import hashlib
import sqlite3
from datetime import tzinfo

from sync.model import Completion, OtherEvent, Profile
from sync.same_person import Record, owner_of
from sync.state.completion_times import span_of_imported_day
from sync.state.links import linked_account

# Finds the account with an event's account id, if it is linked or is a person's former account.
_OWN_ACCOUNT = f"""SELECT coalesce(
    {linked_account(":account")},
    (SELECT account FROM former_accounts WHERE successor NOT NULL
        AND replace(account, '-', '') = replace(:account, '-', '') COLLATE NOCASE)
)"""
# Finds the linked accounts that have an event's HR id or email.
_CANDIDATES = """
    SELECT account, person, first_name, last_name, email FROM links
    WHERE person = :id OR email = nullif(:email, '') COLLATE NOCASE ORDER BY rowid
"""
# `received_at` is normally `:now`. A clock that is behind the last run would make a fresh
# completion look old, so the time is raised to the earlier of the last run and the completion.
_ADD = """
    INSERT OR IGNORE INTO completions (
        subject, content, at, account, external_id, email, first_name, last_name,
        received_at, live, content_id, owner, open
    ) VALUES (
        :subject, :content, :at, :account, :id, :email, :first_name, :last_name,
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
_DROP_IF_REPORTED_LIVE = """
    DELETE FROM completions WHERE number = last_insert_rowid() AND EXISTS (
        SELECT 1 FROM completions AS event
        WHERE event.owner IN (
            SELECT completions.owner
            UNION SELECT account FROM former_accounts WHERE successor = completions.owner
        ) AND event.content_id = completions.content_id
        AND event.live AND CAST(event.at AS INTEGER) BETWEEN :first_second AND :last_second
    )
"""


def add_other_event(db: sqlite3.Connection, event: OtherEvent, now: float) -> bool:
    """Stores an event that is not a completion. Returns whether it was new."""
    digest = hashlib.sha256(event.body.encode()).digest()
    cursor = db.execute(
        "INSERT OR IGNORE INTO other_events VALUES (?, ?, ?, ?)",
        (digest, event.type, event.body, now),
    )
    return cursor.rowcount > 0


def add_completion(
    db: sqlite3.Connection, event: Completion, now: float, zone: tzinfo | None, *, live: bool
) -> bool:
    """Stores a completion with the account that it belongs to. Returns whether it was new.

    `live` says that the completion came from the platform, and not from an imported file. Days are
    counted in `zone`.
    """
    values = _sql_parameters(event, now, live=live)
    owner = _account_of(event, db, values)
    inserted = db.execute(_ADD, values | {"owner": owner}).rowcount > 0
    if not inserted:
        # Importing a row again confirms its HR id. Its email may have passed to someone else.
        owner = _account_of(event, db, values | {"email": ""})
        db.execute(_REOPEN, values | {"owner": owner})
        return False
    if live:
        return True
    first, last = span_of_imported_day(event.at, zone)
    day = {"first_second": first, "last_second": last}
    dropped = db.execute(_DROP_IF_REPORTED_LIVE, day).rowcount > 0
    return not dropped


def _account_of(event: Completion, db: sqlite3.Connection, values: dict[str, object]) -> str | None:
    """Returns the id of the known account that a completion surely belongs to, or `None`.

    `values` has the account id, HR id and email to look for, as named parameters for SQL.
    """
    if event.account:
        [(own_account,)] = db.execute(_OWN_ACCOUNT, values)
        if own_account:
            return str(own_account)
    candidates = [
        Record(Profile(*name_and_email), hr_id=person, account_id=account)
        for account, person, *name_and_email in db.execute(_CANDIDATES, values)
    ]
    owner = owner_of(event, candidates)
    return owner.account_id if owner else None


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
        "last_name": event.last_name,
        "now": now,
        "live": live,
    }
