"""Manual steps, from the run that asks for one until a human says that it is done."""

from collections.abc import Iterable

from sync.model import Change, ManualStep, Origin
from sync.state.database import Database
from sync.state.runs import CHANGE_JSON


class ManualSteps:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> tuple[ManualStep, ...]:
        rows = self._database.rows("SELECT change, plan FROM steps ORDER BY rowid")
        return tuple(
            ManualStep(CHANGE_JSON.validate_json(change), bool(plan)) for change, plan in rows
        )

    def keep(self, changes: Iterable[Change], origin: Origin, ended: Iterable[str] = ()) -> None:
        with self._database.transaction() as db:
            db.executemany("DELETE FROM steps WHERE person = ? AND plan = ''", zip(ended))
            db.executemany(
                "INSERT OR REPLACE INTO steps VALUES (?, ?, ?)",
                (
                    (
                        each.person,
                        origin.id if _only_asked_once(each, origin) else "",
                        CHANGE_JSON.dump_json(each).decode(),
                    )
                    for each in changes
                ),
            )

    def take(self, person: str) -> list[Change]:
        """Removes this person's steps, and returns them."""
        with self._database.transaction() as db:
            changes = [step.change for step in self.all() if step.change.person == person]
            db.execute("DELETE FROM steps WHERE person = ?", (person,))
        return changes


def _only_asked_once(change: Change, origin: Origin) -> bool:
    """Whether the next nightly plan would not ask for this step by itself."""
    return origin.command in ("content", "undo") or not (change.rows or origin.command == "plan")
