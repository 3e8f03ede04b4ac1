"""The open questions about whose an account is, and the ones that a human has answered with no."""

from collections.abc import Mapping

from sync.state.database import Database


class Doubts:
    """Stores which accounts may be a person's, and which are not. `person` is an HR id."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> Mapping[str, str]:
        """Returns, by HR id, the email of an existing account that may be that person's.

        The `adopt` command found these uncertain matches, and no human has decided on them yet.
        """
        return dict(self._database.rows("SELECT person, address FROM doubts"))

    def replace(self, doubts: Mapping[str, str]) -> None:
        """Replaces all the stored uncertain matches between people and existing accounts.

        `doubts` has, by HR id, the email of an account that may be that person's.
        """
        with self._database.transaction() as db:
            db.execute("DELETE FROM doubts")
            db.executemany("INSERT INTO doubts VALUES (?, ?)", doubts.items())

    def dismiss(self, person: str) -> None:
        """Deletes the `adopt` command's note that some existing account may be this person's."""
        self._database.execute("DELETE FROM doubts WHERE person = ?", person)

    def different_people(self) -> frozenset[tuple[str, str]]:
        """Returns each HR id with the id of an account that a human has said is somebody else's."""
        return frozenset(self._database.rows("SELECT person, account FROM different_people"))

    def tell_apart(self, person: str, account: str) -> None:
        """Records a human's word that the account with this id is not this person's."""
        statement = "INSERT OR IGNORE INTO different_people VALUES (?, ?)"
        self._database.execute(statement, person, account)
