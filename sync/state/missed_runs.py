"""The runs that this state has missed, because it was lost or restored from a backup."""

from datetime import date

from sync.model import MissedRuns, Profile
from sync.state.database import Database

_LINKED = """(
    EXISTS (SELECT 1 FROM links WHERE links.person = missed_people.person
        AND fold(links.first_name) = fold(missed_people.first_name))
    OR EXISTS (SELECT 1 FROM links WHERE links.email = missed_people.email COLLATE NOCASE)
)"""


class Missed:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> MissedRuns:
        days = self._database.rows("SELECT file, day FROM missed_runs")
        people = self._database.rows(f"SELECT * FROM missed_people WHERE NOT {_LINKED}")
        return MissedRuns(
            {file: date.fromisoformat(day) for file, day in days},
            {person: Profile(*fields) for person, *fields in people},
        )

    def add(self, missed: MissedRuns) -> None:
        with self._database.transaction() as db:
            db.executemany(
                "INSERT OR REPLACE INTO missed_runs VALUES (?, ?)",
                ((file, day.isoformat()) for file, day in missed.days.items()),
            )
            db.executemany(
                "INSERT OR REPLACE INTO missed_people VALUES (?, ?, ?, ?)",
                ((id, it.first_name, it.last_name, it.email) for id, it in missed.people.items()),
            )

    def forget_linked(self) -> None:
        self._database.execute(f"DELETE FROM missed_people WHERE {_LINKED}")
