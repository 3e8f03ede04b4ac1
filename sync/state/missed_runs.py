"""The runs that this state has missed, because it was lost or restored from a backup."""

from datetime import date

from sync.model import MissedRuns, Profile
from sync.same_person import Judgement, judge_under_one_id
from sync.state.database import Database


class Missed:
    """Stores the past runs that the state lacks, because it was lost or restored from a backup.

    It also stores the people whom those runs left with an open account.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> MissedRuns:
        """Returns the runs that the state lacks since it was lost or restored from a backup.

        The result also has the people whom those runs left with an open account, apart from those
        whose account the state has found again.
        """
        days = self._database.rows("SELECT file, day FROM missed_runs")
        [(completions, to_load)] = self._database.rows("SELECT lost, to_load FROM lost_completions")
        people = self._people()
        return MissedRuns(
            days={file: date.fromisoformat(day) for file, day in days},
            people={id: lost for id, lost in people.items() if not self._is_linked(id, lost)},
            completions=completions,
            completions_to_load=to_load,
        )

    def add(self, missed: MissedRuns) -> None:
        """Stores the runs that a lost or restored state lacks, and the accounts they left open."""
        with self._database.transaction() as db:
            for file, day in missed.days.items():
                db.execute(
                    "INSERT OR REPLACE INTO missed_runs VALUES (?, ?)", (file, day.isoformat())
                )
            for id, profile in missed.people.items():
                db.execute(
                    "INSERT OR REPLACE INTO missed_people VALUES (?, ?, ?, ?)",
                    (id, profile.first_name, profile.last_name, profile.email),
                )

    def forget_linked(self) -> None:
        """Takes people off the list of accounts to find again, if the state now knows theirs.

        The list has the open accounts that the state forgot when it was lost or restored from a
        backup.
        """
        with self._database.transaction() as db:
            for id, lost in self._people().items():
                if self._is_linked(id, lost):
                    db.execute("DELETE FROM missed_people WHERE person = ?", [id])

    def _people(self) -> dict[str, Profile]:
        """Returns, by HR id, the name and email on each open account that the state once forgot.

        The state forgot these accounts when it was lost or restored from a backup.
        """
        rows = self._database.rows("SELECT person, first_name, last_name, email FROM missed_people")
        return {
            id: Profile(first_name=first_name, last_name=last_name, email=email)
            for id, first_name, last_name, email in rows
        }

    def _is_linked(self, id: str, lost: Profile) -> bool:
        """Whether the state has found an account again that it forgot when it was lost or restored.

        `lost` has the name and email that the account had, and `id` is its owner's HR id. The
        account counts as found if the state has any account with that email, or has one under that
        HR id that is surely the same person's.
        """
        if self._database.rows("SELECT 1 FROM links WHERE email = ? COLLATE NOCASE", lost.email):
            return True
        query = "SELECT first_name, last_name, email FROM links WHERE person = ?"
        return any(
            judge_under_one_id(Profile(*name_and_email), lost) is Judgement.SAME
            for name_and_email in self._database.rows(query, id)
        )
