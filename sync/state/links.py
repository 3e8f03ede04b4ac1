"""The mapping from HR ids to accounts, each account as last seen, and its enrolments."""

import json
from collections.abc import Collection, Mapping
from datetime import date
from functools import cache, lru_cache

from sync.model import UNMATCHED, Account, Content, ContentKind, Findings, Link, Origin, Profile
from sync.state.database import Database

Listed = frozenset[Content]

_SELECT = """
    SELECT person, account, active, first_name, last_name, email, external_id, details,
           (SELECT group_concat(CASE WHEN sure THEN content ELSE -content END) FROM enrolments e
            WHERE e.account = links.account),
           (SELECT group_concat(content) FROM pins p WHERE p.account = links.account),
           created, linked_at, read_at, absent_since, vouched, contested, edited
    FROM links
"""
_ACCOUNT_COLUMNS = """
    active = :active, first_name = :first_name, last_name = :last_name, email = :email,
    external_id = :external_id, details = :details, read_at = :read_at
"""


def linked_account(id: str) -> str:
    """SQL for the linked account that has this id, however `id_key` allows it to be spelt."""
    return f"""(SELECT account FROM links
        WHERE lower(replace(account, '-', '')) = lower(replace({id}, '-', ''))
        AND (account = {id} OR {id} NOT GLOB '*[^0-9a-fA-F-]*'))"""


class Links:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self, offered: Collection[Content] | None = None) -> dict[str, Link]:
        """With `offered`, content is as the catalog has it now, and any other is left out."""
        return self._select("", offered=offered)

    def of(self, person: str) -> Link | None:
        return self._select("WHERE person = ?", person).get(person)

    def of_account(self, account: str) -> Link | None:
        return next(iter(self._select("WHERE account = ?", account).values()), None)

    def with_email(self, email: str) -> Link | None:
        return next(iter(self._select("WHERE email = ? COLLATE NOCASE", email).values()), None)

    def owner(self, account: str) -> str | None:
        rows = self._database.rows("SELECT person FROM links WHERE account = ?", account)
        return rows[0][0] if rows else None

    def spelling(self, account: str) -> str:
        """The account's id as the state has it, if it does."""
        query = f"SELECT coalesce({linked_account('id')}, id) FROM (SELECT ? AS id)"
        return str(self._database.rows(query, account)[0][0])

    def any(self) -> bool:
        return bool(self._database.rows("SELECT 1 FROM links LIMIT 1"))

    def accountless(self) -> Mapping[str, str]:
        return dict(self._database.rows("SELECT person, address FROM accountless"))

    def doubts(self) -> Mapping[str, str]:
        return dict(self._database.rows("SELECT person, address FROM doubts"))

    def dismiss_doubt(self, person: str) -> None:
        self._database.execute("DELETE FROM doubts WHERE person = ?", person)

    def store(
        self,
        person: str,
        account: Account,
        now: float,
        *,
        vouched: bool = False,
        created: bool = False,
    ) -> None:
        """Maps the person to the account, in place of any mapping that either had."""
        values = _account_columns(account, now) | {
            "person": person,
            "vouched": vouched,
            "created": created,
        }
        with self._database.transaction() as db:
            db.execute("DELETE FROM links WHERE person = :person AND account != :account", values)
            db.execute("DELETE FROM accountless WHERE person = :person", values)
            self.dismiss_doubt(person)
            db.execute(
                f"""
                INSERT INTO links VALUES (:person, :account, :active, :first_name, :last_name,
                    :email, :external_id, :details, :read_at, NULL, :vouched, 0, :created, :read_at,
                    '[]')
                ON CONFLICT (account) DO UPDATE
                SET absent_since = CASE WHEN person = :person THEN absent_since END,
                    person = :person, vouched = :vouched, contested = 0, {_ACCOUNT_COLUMNS},
                    edited = CASE WHEN :vouched OR :active THEN '[]' ELSE edited END
                """,
                values,
            )

    def remap(self, accounts: Mapping[str, Account], now: float) -> None:
        """Maps many ids at once. Accounts may trade ids among themselves."""
        with self._database.transaction() as db:
            # Out of each other's way first, or storing one would drop another's record.
            db.executemany(
                "UPDATE links SET person = ? || account WHERE account = ?",
                ((UNMATCHED, account.id) for account in accounts.values()),
            )
            for person, account in accounts.items():
                self.store(person, account, now)

    def forget(self, accounts: Collection[str]) -> None:
        with self._database.transaction() as db:
            for table in ("links", "enrolments", "pins", "resets", "rewrites"):
                db.executemany(f"DELETE FROM {table} WHERE account = ?", zip(accounts))

    def confirm_past_status(self, account: Account, at: float) -> None:
        """Unless the account has been read since."""
        statement = "UPDATE links SET active = ? WHERE account = ? AND read_at < ?"
        self._database.execute(statement, account.active, account.id, at)

    def contest(self, person: str) -> None:
        self._database.execute("UPDATE links SET contested = 1 WHERE person = ?", person)

    def keep(self, findings: Findings, origin: Origin, *, fresh: bool) -> None:
        """Stores what a plan found out. Of a saved plan, not where the state knows better."""
        made_at = origin.made_at.timestamp()
        with self._database.transaction() as db:
            db.executemany(
                f"""
                UPDATE links SET {_ACCOUNT_COLUMNS}, vouched = 0, contested = 0
                WHERE account = :account AND ({fresh:d} OR read_at < :read_at)
                """,
                (_account_columns(account, made_at) for account in findings.confirmed),
            )
            if through := findings.rechecked:
                db.execute(
                    """
                    UPDATE links SET read_at = ? WHERE (read_at, account) <= (?, ?)
                    AND account NOT IN (SELECT value FROM json_each(?))
                    """,
                    (made_at, through.read_at, through.account, json.dumps(through.but)),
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
                "UPDATE links SET absent_since = NULL WHERE person = ?", zip(findings.returned)
            )

    def replace_doubts(self, doubts: Mapping[str, str]) -> None:
        with self._database.transaction() as db:
            db.execute("DELETE FROM doubts")
            db.executemany("INSERT INTO doubts VALUES (?, ?)", doubts.items())

    def _select(
        self, condition: str, *arguments: str, offered: Collection[Content] | None = None
    ) -> dict[str, Link]:
        with self._database.reading() as db:
            catalog = {
                number: Content(id, ContentKind(kind), sku, name)
                for number, id, kind, sku, name in db.execute("SELECT * FROM content")
            }
            if offered is not None:
                current = {each: each for each in offered}
                catalog = {key: current[each] for key, each in catalog.items() if each in current}

            # Thousands of people have the same details and enrolments, and share the values.
            @cache
            def content(enrolments: str | None, pins: str | None) -> tuple[Listed, Listed, Listed]:
                """Enrolled, unsure and pinned. An unsure enrolment's number is negative."""
                return listed(enrolments, 1), listed(enrolments, -1), listed(pins, 1)

            def listed(numbers: str | None, sign: int) -> Listed:
                found = (
                    (catalog.get(sign * int(it)) for it in numbers.split(",")) if numbers else ()
                )
                return frozenset(filter(None, found))

            names = cache(lambda text: tuple(json.loads(text)))
            return {
                person: Link(
                    Account(account, active == 1, profile_of(first, last, email, id, rest)),
                    *content(enrolments, pins),
                    created == 1,
                    linked_at,
                    read_at,
                    absent_since and date.fromisoformat(absent_since),
                    vouched == 1,
                    contested == 1,
                    names(edited),
                )
                for (
                    person, account, active, first, last, email, id, rest, enrolments, pins,
                    created, linked_at, read_at, absent_since, vouched, contested, edited,
                ) in db.execute(_SELECT + condition, arguments)
            }  # fmt: skip


def profile_of(first_name: str, last_name: str, email: str, hr_id: str, details: str) -> Profile:
    """Returns the profile that these columns of the `links` or `timeline` table hold."""
    other = _other_fields(details)
    return Profile(
        first_name=first_name,
        last_name=last_name,
        email=email,
        external_id=hr_id,
        locations=other.locations,
        role=other.role,
        position=other.position,
        program_type=other.program_type,
        extras=other.extras,
    )


@lru_cache(maxsize=10_000)
def _other_fields(details: str) -> Profile:
    """Returns a profile with only the fields that the `details` column has as JSON."""
    stored = json.loads(details)
    return Profile(
        locations=tuple(stored["locations"]),
        role=stored["role"],
        position=stored["position"],
        program_type=stored["program_type"],
        extras=tuple((name, value) for name, value in stored.get("extras", ())),
    )


def _account_columns(account: Account, read_at: float) -> dict[str, object]:
    profile = account.profile
    details = {
        "locations": profile.locations,
        "role": profile.role,
        "position": profile.position,
        "program_type": profile.program_type,
        **({"extras": profile.extras} if profile.extras else {}),
    }
    return {
        "account": account.id,
        "active": account.active,
        "first_name": profile.first_name,
        "last_name": profile.last_name,
        "email": profile.email,
        "external_id": profile.external_id,
        "details": json.dumps(details),
        "read_at": read_at,
    }
