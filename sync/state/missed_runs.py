"""The runs that this state has missed, because it was lost or restored from a backup."""

from datetime import date

from sync import same_person
from sync.model import MissedRuns, Profile
from sync.state.database import Database


class Missed:
    """The stored record of missed runs, and of the open accounts that only those runs knew."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> MissedRuns:
        """Returns the missed runs, with those of their people who have not been linked again."""
        days = self._database.rows("SELECT file, day FROM missed_runs")
        people = self._people()
        return MissedRuns(
            days={file: date.fromisoformat(day) for file, day in days},
            people={id: lost for id, lost in people.items() if not self._is_linked(id, lost)},
        )

    def add(self, missed: MissedRuns) -> None:
        """Stores the missed runs, and the people whom they left with an open account."""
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
        """Forgets the people of missed runs whose accounts the state has found again."""
        with self._database.transaction() as db:
            for id, lost in self._people().items():
                if self._is_linked(id, lost):
                    db.execute("DELETE FROM missed_people WHERE person = ?", [id])

    def _people(self) -> dict[str, Profile]:
        """Returns the name and email of each open account that a missed run knew, by HR id."""
        rows = self._database.rows("SELECT person, first_name, last_name, email FROM missed_people")
        return {
            id: Profile(first_name=first_name, last_name=last_name, email=email)
            for id, first_name, last_name, email in rows
        }

    def _is_linked(self, id: str, lost: Profile) -> bool:
        """Whether a link has the lost account's email, or is the same person's under its HR id."""
        if self._database.rows("SELECT 1 FROM links WHERE email = ? COLLATE NOCASE", lost.email):
            return True
        rows = self._database.rows("SELECT first_name FROM links WHERE person = ?", id)
        return any(same_person.id_has_same_holder(lost.first_name, name) for (name,) in rows)
