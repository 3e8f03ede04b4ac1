"""The links between HR ids and accounts, with each account as it was last seen."""

import json
from collections.abc import Collection, Mapping

from sync.model import UNMATCHED, Account, Content, Findings, Link, Origin
from sync.state import former_accounts
from sync.state.database import Database
from sync.state.link_rows import account_columns, read_links

_SET_ACCOUNT_COLUMNS = """
    active = :active, first_name = :first_name, last_name = :last_name, email = :email,
    external_id = :external_id, details = :details, read_at = :read_at
"""


def linked_account(id: str) -> str:
    """Returns an SQL subquery that looks up an account id in the `links` table.

    `id` is an SQL expression for the id to find. The subquery gives the id as the table spells it,
    or NULL. A hexadecimal id matches whatever its case and dashes.
    """
    return _as_spelt_in("links", id)


def _as_spelt_in(table: str, id: str) -> str:
    return f"""(SELECT account FROM {table}
        WHERE lower(replace(account, '-', '')) = lower(replace({id}, '-', ''))
        AND (account = {id} OR {id} NOT GLOB '*[^0-9a-fA-F-]*'))"""


class Links:
    """Stores the links, each of which records that an account belongs to a person.

    In these methods, `person` is an HR id.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self, offered: Collection[Content] | None = None) -> dict[str, Link]:
        """Returns, by HR id, the stored record of each person's account and its enrolments.

        `offered` is the courses and paths that the platform has now. If it is given, the enrolments
        have their current names and SKUs, and those in any other content are left out.
        """
        return self._select("", offered=offered)

    def of(self, person: str) -> Link | None:
        """Returns the stored record of the account of the person with this HR id, if any."""
        return self._select("WHERE person = ?", person).get(person)

    def of_account(self, account: str) -> Link | None:
        """Returns the stored record of the account with this id, if there is one."""
        return self._first("WHERE account = ?", account)

    def with_email(self, email: str) -> Link | None:
        """Returns the stored record of an account with this email, ignoring case, if any."""
        return self._first("WHERE email = ? COLLATE NOCASE", email)

    def owner(self, account: str) -> str | None:
        """Returns the HR id that is linked to the account with this id, if there is one."""
        rows = self._database.rows("SELECT person FROM links WHERE account = ?", account)
        return rows[0][0] if rows else None

    def spelling(self, account: str) -> str:
        """Returns an account's id with the case and dashes that the state has for it.

        The account may be one that is no longer linked. An id that the state does not know is
        returned as given.
        """
        spellings = f"{linked_account('id')}, {_as_spelt_in('former_accounts', 'id')}"
        query = f"SELECT coalesce({spellings}, id) FROM (SELECT ? AS id)"
        return str(self._database.rows(query, account)[0][0])

    def any(self) -> bool:
        """Whether the state knows the account of at least one person."""
        return bool(self._database.rows("SELECT 1 FROM links LIMIT 1"))

    def accountless(self) -> Mapping[str, str]:
        """Returns, by HR id, the emails of inactive people who were found to have no account."""
        return dict(self._database.rows("SELECT person, address FROM accountless"))

    def store(
        self,
        person: str,
        account: Account,
        now: float,
        *,
        vouched: bool = False,
        created: bool = False,
    ) -> None:
        """Records that the account belongs to the person, and stores the account's current fields.

        This replaces any other account of the person, and any other owner of the account. `vouched`
        says that a human has confirmed whose the account is. `created` says that this program made
        the account, and is ignored if the state knows the account already.
        """
        values = account_columns(account, now) | {
            "person": person,
            "vouched": vouched,
            "created": created,
        }
        with self._database.transaction() as db:
            query = "SELECT account FROM links WHERE person = :person AND account != :account"
            for (replaced,) in db.execute(query, values).fetchall():
                former_accounts.let_go(db, replaced)
                db.execute("DELETE FROM links WHERE account = ?", [replaced])
            db.execute("DELETE FROM former_accounts WHERE account = :account", values)
            db.execute("DELETE FROM accountless WHERE person = :person", values)
            db.execute("DELETE FROM doubts WHERE person = :person", values)
            db.execute(
                f"""
                INSERT INTO links (
                    person, account, active, first_name, last_name, email, external_id, details,
                    read_at, vouched, created, linked_at
                ) VALUES (
                    :person, :account, :active, :first_name, :last_name, :email, :external_id,
                    :details, :read_at, :vouched, :created, :read_at
                )
                ON CONFLICT (account) DO UPDATE
                SET absent_since = CASE WHEN person = :person THEN absent_since END,
                    person = :person, vouched = :vouched, contested = 0, {_SET_ACCOUNT_COLUMNS},
                    edited = CASE WHEN :vouched OR :active THEN '[]' ELSE edited END
                """,
                values,
            )

    def remap(self, accounts: Mapping[str, Account], now: float) -> None:
        """Links each HR id to its account. The accounts may swap HR ids among themselves."""
        with self._database.transaction() as db:
            # Each account gets a temporary HR id first. Otherwise, giving a person a new account
            # would delete the link of their old account, which someone else is about to get.
            db.executemany(
                "UPDATE links SET person = ? || account WHERE account = ?",
                ((UNMATCHED, account.id) for account in accounts.values()),
            )
            for person, account in accounts.items():
                self.store(person, account, now)

    def forget(self, accounts: Collection[str]) -> None:
        """Deletes the state's record of these account ids, with their owners and enrolments.

        The notes of values that the platform altered go too. Their completions and the times of
        their re-enrolments stay, and count for each owner's next account.
        """
        with self._database.transaction() as db:
            for account in accounts:
                former_accounts.let_go(db, account)
            for table in ("links", "enrolments", "pins", "rewrites"):
                db.executemany(
                    f"DELETE FROM {table} WHERE account = ?", ((account,) for account in accounts)
                )

    def unlink(self, account: str) -> None:
        """Unlinks an account from its person. Its enrolments and completions stay with it."""
        with self._database.transaction() as db:
            db.execute("DELETE FROM links WHERE account = ?", [account])
            former_accounts.belong_to_nobody(db, account)

    def restore(self, person: str, link: Link) -> None:
        """Links an account to the person again, as it was linked before `unlink`."""
        with self._database.transaction() as db:
            self.store(
                person, link.account, link.read_at, vouched=link.vouched, created=link.created
            )
            db.execute(
                "UPDATE links SET linked_at = ?, edited = ? WHERE person = ?",
                (link.linked_at, json.dumps(link.edited), person),
            )

    def confirm_past_status(self, account: Account, at: float) -> None:
        """Stores whether the account was open at the time `at`, unless it has been read since."""
        statement = "UPDATE links SET active = ? WHERE account = ? AND read_at < ?"
        self._database.execute(statement, account.active, account.id, at)

    def contest(self, person: str) -> None:
        """Records that the platform has refused the person's new email as taken."""
        self._database.execute("UPDATE links SET contested = 1 WHERE person = ?", person)

    def keep(self, findings: Findings, origin: Origin, *, fresh: bool) -> None:
        """Stores what a plan found out about accounts, and about who is missing from the roster.

        `origin` says when the plan was made, and `fresh` says that this was just now. Otherwise,
        the plan's copy of an account does not overwrite one that has been read since.
        """
        made_at = origin.made_at.timestamp()
        with self._database.transaction() as db:
            db.executemany(
                f"""
                UPDATE links SET {_SET_ACCOUNT_COLUMNS}, vouched = 0, contested = 0
                WHERE account = :account AND ({fresh:d} OR read_at < :read_at)
                """,
                (account_columns(account, made_at) for account in findings.confirmed),
            )
            if rechecked := findings.rechecked:
                db.execute(
                    """
                    UPDATE links SET read_at = ? WHERE (read_at, account) <= (?, ?)
                    AND account NOT IN (SELECT value FROM json_each(?))
                    """,
                    (made_at, rechecked.read_at, rechecked.account, json.dumps(rechecked.but)),
                )
            self.forget(findings.gone)
            db.executemany(
                "INSERT OR REPLACE INTO accountless VALUES (?, ?)", findings.accountless.items()
            )
            db.executemany(
                "UPDATE links SET edited = ? WHERE account = ?",
                ((json.dumps(names), account) for account, names in findings.edited.items()),
            )
            db.executemany(
                "UPDATE links SET absent_since = ? WHERE person = ?",
                ((origin.today.isoformat(), person) for person in findings.absent),
            )
            db.executemany(
                "UPDATE links SET absent_since = NULL WHERE person = ?",
                ((person,) for person in findings.returned),
            )

    def _first(self, condition: str, argument: str) -> Link | None:
        """Returns the first stored account record that the SQL `condition` selects, if any."""
        links = self._select(condition, argument)
        return next(iter(links.values()), None)

    def _select(
        self, condition: str, *arguments: str, offered: Collection[Content] | None = None
    ) -> dict[str, Link]:
        """Returns, by HR id, the links that the SQL `condition` selects. See `read_links`."""
        with self._database.reading() as db:
            return read_links(db, condition, arguments, offered)
