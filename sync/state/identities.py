"""Who the state knows, by HR id or email: people with an account or without, and leavers too."""

from collections.abc import Iterable
from dataclasses import replace

from sync.model import UNMATCHED, Identity
from sync.same_person import owns_account_with_their_id
from sync.state.database import Database
from sync.state.links import Links

# Selects each HR id, name, email and account that the state has seen together, the newest first.
_EVER_SEEN = """
    SELECT person, first_name, last_name, email, account FROM (
        SELECT 1 AS source, 0 AS number, person, first_name, last_name, email, '' AS account
        FROM roster_names
        UNION ALL SELECT 2, 0, person, first_name, last_name, email, account FROM links
        UNION ALL SELECT 3, number, person, first_name, last_name, email, account FROM timeline
        UNION ALL SELECT 4, number, person, json_extract(name, '$[0]'), json_extract(name, '$[1]'),
            json_extract(name, '$[2]'), '' FROM without_account WHERE name NOT NULL
        UNION ALL SELECT 4, 0, person, first_name, last_name, email, account FROM former_accounts
        UNION ALL SELECT 5, number, person, coalesce(person_name, ''), person_last_name,
            person_email, '' FROM completions
        UNION ALL SELECT 6, 0, json_extract(item, '$.problem.who.id'),
            json_extract(item, '$.problem.who.name'), '', '', '' FROM open_items
        UNION ALL SELECT 7, 0, person, '', '', address, '' FROM accountless
        UNION ALL SELECT 8, 0, person, '', '', '', '' FROM people
    ) WHERE person != '' AND (person = ?1 OR email = nullif(?1, '') COLLATE NOCASE)
    ORDER BY source, number DESC
"""


class Identities:
    """Tells who has, or once had, an HR id or an email."""

    def __init__(self, database: Database, links: Links) -> None:
        self._database = database
        self._links = links

    def of(self, person: str) -> Identity | None:
        """Returns whoever has this HR id now, or `None` if the state has no name for them."""
        link = self._links.of(person)
        query = "SELECT first_name, last_name, email FROM roster_names WHERE person = ?"
        rows = self._database.rows(query, person)
        if not rows:
            return Identity.of(person, link.account.profile, link.account.id) if link else None
        [(first_name, last_name, email)] = rows
        identity = Identity(id=person, first_name=first_name, last_name=last_name, email=email)
        if link and (link.vouched or owns_account_with_their_id(identity.profile, link.account)):
            return replace(identity, account=link.account.id)
        return identity

    def sharing_anything_with(self, identity: Identity) -> list[Identity]:
        """Returns everyone who now has the HR id, the email or the account of an identity."""
        rows = self._database.rows(
            """
            SELECT ?1
            UNION SELECT person FROM links WHERE email = nullif(?2, '') COLLATE NOCASE
            UNION SELECT person FROM roster_names WHERE email = nullif(?2, '') COLLATE NOCASE
            UNION SELECT person FROM links WHERE account = ?3
            """,
            identity.id,
            identity.email,
            identity.account,
        )
        found = [self.of(id) for (id,) in rows if not id.startswith(UNMATCHED)]
        return [each for each in found if each]

    def has_left(self, person: str) -> bool:
        """Whether the last run took the holder of this HR id for a leaver, or found no row."""
        query = """
            SELECT 1 FROM people LEFT JOIN links USING (person) WHERE person = ?
            AND json_extract(baseline, '$.left') IS NULL AND absent_since IS NULL
        """
        return not self._database.rows(query, person)

    def ever_with(self, id_or_email: str) -> list[Identity]:
        """Returns each identity that has ever had this HR id or email, with the newest first.

        One person has several identities if their id, name, email or account has changed.
        """
        identities = []
        for id, first_name, last_name, email, account in self._database.rows(
            _EVER_SEEN, id_or_email
        ):
            if not id.startswith(UNMATCHED):
                identity = Identity(
                    id=id, first_name=first_name, last_name=last_name, email=email, account=account
                )
                identities.append(identity)
        return list(dict.fromkeys(identities))

    def everyone(self) -> list[Identity]:
        """Returns the HR id, name and email of everyone for whom the state has a current name."""
        rows = self._database.rows(
            "SELECT person, first_name, last_name, email FROM roster_names "
            "UNION SELECT person, first_name, last_name, email FROM links"
        )
        return [
            Identity(id=id, first_name=first_name, last_name=last_name, email=email)
            for id, first_name, last_name, email in rows
            if not id.startswith(UNMATCHED)
        ]

    def kept(self) -> dict[str, Identity]:
        """Returns, by HR id, the roster's name and email for people whom no account shows."""
        rows = self._database.rows("SELECT person, first_name, last_name, email FROM roster_names")
        return {
            id: Identity(id=id, first_name=first_name, last_name=last_name, email=email)
            for id, first_name, last_name, email in rows
        }

    def keep(self, identities: Iterable[Identity]) -> None:
        """Stores the roster's name and email for people who have no account that shows them."""
        with self._database.transaction() as db:
            db.executemany(
                "INSERT OR REPLACE INTO roster_names VALUES (?, ?, ?, ?)",
                ((each.id, each.first_name, each.last_name, each.email) for each in identities),
            )

    def forget_linked(self) -> None:
        """Deletes the roster's name and email for everyone who has an account to show them."""
        self._database.execute(
            "DELETE FROM roster_names WHERE EXISTS "
            "(SELECT 1 FROM links WHERE links.person = roster_names.person AND NOT vouched)"
        )
