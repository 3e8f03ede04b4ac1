"""Manual steps, from the run that asks for one until a human says that it is done."""

from collections.abc import Collection, Iterable

from sync.model import Action, Change, ManualStep, Origin
from sync.model.codec import codec
from sync.state.database import Database


class ManualSteps:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> tuple[ManualStep, ...]:
        return self._select("")

    def of(self, person: str) -> tuple[ManualStep, ...]:
        return self._select("WHERE person = ?", person)

    def keep(
        self,
        changes: Iterable[Change],
        origin: Origin,
        ended: Iterable[str] = (),
        concerned: Collection[str] = (),
    ) -> None:
        """`concerned` are the people for whom a concern waits for `done`."""
        with self._database.transaction() as db:
            rows = [self._row(each, origin, each.person in concerned) for each in changes]
            db.executemany("DELETE FROM steps WHERE person = ? AND plan = ''", zip(ended))
            db.executemany("INSERT OR REPLACE INTO steps VALUES (?, ?, ?, ?, ?)", rows)

    def take(self, person: str) -> list[ManualStep]:
        """Removes and returns this person's steps, except one that overtook an earlier."""
        with self._database.transaction() as db:
            steps = [step for step in self.of(person) if not step.overtakes]
            db.execute("DELETE FROM steps WHERE person = ? AND NOT overtakes", [person])
            db.execute("UPDATE steps SET overtakes = 0 WHERE person = ?", [person])
        return steps

    def _row(self, change: Change, origin: Origin, concerned: bool) -> tuple[object, ...]:
        earlier, one_off = self.of(change.person), _only_asked_once(change, origin)
        asked_at = min(
            (step.asked_at for step in earlier if step.change.reenroll and not step.one_off),
            default=origin.made_at.timestamp(),
        )
        closing = [step.overtakes for step in earlier if step.change.action is Action.DEACTIVATE]
        overtakes = change.action is Action.DEACTIVATE and (
            any(closing) if closing else bool(earlier or concerned)
        )
        text = codec(Change).dump_json(change).decode()
        return change.person, origin.id if one_off else "", text, asked_at, overtakes

    def _select(self, condition: str, *arguments: str) -> tuple[ManualStep, ...]:
        query = f"SELECT change, plan, asked_at, overtakes FROM steps {condition} ORDER BY rowid"
        return tuple(
            ManualStep(codec(Change).validate_json(change), bool(plan), asked_at, bool(overtakes))
            for change, plan, asked_at, overtakes in self._database.rows(query, *arguments)
        )


def _only_asked_once(change: Change, origin: Origin) -> bool:
    """Whether the next nightly plan would not ask for this step by itself."""
    return origin.command in ("content", "undo") or not (change.rows or origin.command == "plan")
