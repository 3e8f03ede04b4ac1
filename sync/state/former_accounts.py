"""The accounts that people used to have, whose completions count for the accounts they have now.

An account becomes a former one when it is deleted, when its owner is linked to another, or when its
HR id is merged into one that has an account too. No completion is ever rewritten for this, so
deleting a row of the table takes everything back.
"""

import sqlite3

from sync.model import Profile
from sync.same_person import Judgement, Record, judge, judge_under_one_id

# Selects the account of each HR id that is merged into another, and the account of that other id.
_MERGED = """
    SELECT old.account, old.first_name, old.last_name, old.email,
        kept.person, kept.account, kept.first_name, kept.last_name, kept.email
    FROM people, json_each(people.baseline, '$.merged') AS merged
    JOIN links AS old ON old.person = json_extract(merged.value, '$[0]')
    JOIN links AS kept ON kept.person = people.person
    WHERE instr(people.baseline, '"merged"') AND json_extract(people.baseline, '$.working')
    AND old.account NOT IN (SELECT account FROM former_accounts)
"""
# An account is no former one while the HR id that it is linked to works here in its own right.
_DELETE_IN_USE = """
    DELETE FROM former_accounts WHERE EXISTS (
        SELECT 1 FROM links JOIN people USING (person)
        WHERE links.account = former_accounts.account AND json_extract(baseline, '$.working')
    )
"""


def successors(db: sqlite3.Connection) -> dict[str, str]:
    """Returns, by the id of each former account, the id of the account that its owner has now."""
    query = "SELECT account, successor FROM former_accounts WHERE successor NOT NULL"
    return dict(db.execute(query))


def let_go(db: sqlite3.Connection, account: str) -> None:
    """Records a linked account as a former one, just before its link is deleted."""
    _detach_from(db, account)
    db.execute(
        """
        INSERT OR IGNORE INTO former_accounts
        SELECT account, person, first_name, last_name, email, NULL FROM links WHERE account = ?
        """,
        [account],
    )


def take_away(db: sqlite3.Connection, account: str, person: str) -> None:
    """Keeps the former accounts of the HR id `person` from following `account` to somebody else."""
    _detach_from(db, account)
    # The email goes with the account, so it no longer shows who the former accounts' owner is.
    db.execute("UPDATE former_accounts SET email = '' WHERE person = ?", [person])


def belong_to_nobody(db: sqlite3.Connection, account: str) -> None:
    """Keeps the completions on an unlinked account, past and future, from counting for anyone.

    The account is recorded with no owner, and as its own successor. So an event from it is never
    matched to a person by the email or HR id that it may still carry. Linking it ends that.
    """
    statement = "INSERT OR REPLACE INTO former_accounts VALUES (?1, '', '', '', '', ?1)"
    db.execute(statement, [account])


def _detach_from(db: sqlite3.Connection, account: str) -> None:
    """Stops a person's former accounts from counting for `account`, which they are about to lose.

    Those accounts then wait for the person's next one, under the person's latest HR id and name.
    """
    # An account that a human has only just linked may still be in somebody else's name.
    db.execute(
        """
        UPDATE former_accounts SET (person, first_name, last_name, email) = (
            SELECT person, first_name, last_name, email FROM links WHERE account = :account
        ) WHERE successor = (SELECT account FROM links WHERE account = :account AND NOT vouched)
        """,
        {"account": account},
    )
    db.execute("UPDATE former_accounts SET successor = NULL WHERE successor = ?", [account])


def pass_to(db: sqlite3.Connection, account: str, owner: Record) -> None:
    """Makes `account` the successor of each waiting former account that was surely its `owner`'s.

    An HR id that has been given to somebody else therefore passes no completion on.
    """
    waiting = db.execute(
        """
        SELECT account, person, first_name, last_name, email FROM former_accounts
        WHERE successor IS NULL AND account != ?
        AND (person = ? OR email = nullif(?, '') COLLATE NOCASE)
        """,
        (account, owner.hr_id, owner.profile.email),
    ).fetchall()
    for former, person, *name_and_email in waiting:
        record = Record(Profile(*name_and_email), hr_id=person, is_closed=True)
        if judge(owner, record) is Judgement.SAME:
            statement = "UPDATE former_accounts SET successor = ? WHERE account = ?"
            db.execute(statement, (account, former))


def bring_up_to_date(db: sqlite3.Connection) -> None:
    """Finds the successors of former accounts among the links and merges that a run has stored."""
    db.execute(_DELETE_IN_USE)
    for row in db.execute(_MERGED).fetchall():
        former, old, (person, account), kept = row[0], row[1:4], row[4:6], row[6:]
        # The merged id's account may be that of somebody who had the id before.
        if judge_under_one_id(Profile(*kept), Profile(*old), has_left=True) is Judgement.SAME:
            statement = "INSERT OR IGNORE INTO former_accounts VALUES (?, ?, ?, ?, ?, ?)"
            db.execute(statement, (former, person, *old, account))
    candidates = db.execute(
        """
        SELECT links.account, links.person, links.first_name, links.last_name, links.email
        FROM former_accounts AS former JOIN links
            ON links.person = former.person OR links.email = former.email COLLATE NOCASE
        WHERE successor IS NULL AND NOT vouched
        """
    ).fetchall()
    for account, person, *name_and_email in candidates:
        pass_to(db, account, Record(Profile(*name_and_email), hr_id=person))
