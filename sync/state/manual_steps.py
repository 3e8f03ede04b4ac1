"""The manual steps, each stored from the run that asks for it until a human runs `done`."""

from collections.abc import Collection, Iterable, Sequence

from sync.model import Action, Change, ManualStep, Origin
from sync.model.codec import codec
from sync.state.database import Database


class ManualSteps:
    """The stored manual steps, which wait for a human to make them and to run `done`."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> tuple[ManualStep, ...]:
        """Returns everyone's steps, in the order in which they were stored."""
        return self._select("")

    def of(self, person: str) -> tuple[ManualStep, ...]:
        """Returns the steps of the person with this HR id."""
        return self._select("WHERE person = ?", person)

    def keep(
        self,
        changes: Iterable[Change],
        origin: Origin,
        ended: Iterable[str] = (),
        concerned: Collection[str] = (),
    ) -> None:
        """Stores a manual step for each of the changes that a plan asks a human to make.

        `ended` has the HR ids of the people whose earlier step from a nightly plan is dropped.
        `concerned` has the HR ids of the people with a concern that also waits for `done`.
        """
        with self._database.transaction() as db:
            # The rows are made first, because they depend on steps that may be deleted next.
            rows = [
                self._row(change, origin, has_concern=change.person in concerned)
                for change in changes
            ]
            db.executemany(
                "DELETE FROM steps WHERE person = ? AND plan = ''", ((person,) for person in ended)
            )
            db.executemany(
                "INSERT OR REPLACE INTO steps "
                "VALUES (:person, :plan, :change, :asked_at, :overtakes)",
                rows,
            )

    def take(self, person: str) -> list[ManualStep]:
        """Removes and returns the person's steps, because a human has run `done` for them.

        A deactivation that was asked for while something else waited for `done` is left, since the
        human may not have meant it. The next call takes it.
        """
        with self._database.transaction() as db:
            steps = [step for step in self.of(person) if not step.overtakes]
            db.execute("DELETE FROM steps WHERE person = ? AND NOT overtakes", [person])
            db.execute("UPDATE steps SET overtakes = 0 WHERE person = ?", [person])
        return steps

    def _row(self, change: Change, origin: Origin, *, has_concern: bool) -> dict[str, object]:
        """Returns the row of the `steps` table that asks a human to make this change."""
        earlier = self.of(change.person)
        # A reset that is asked for night after night keeps the time at which it was first asked.
        asked_at = min(
            (step.asked_at for step in earlier if step.change.reenroll and not step.one_off),
            default=origin.made_at.timestamp(),
        )
        return {
            "person": change.person,
            "plan": origin.id if _only_asked_once(change, origin) else "",
            "change": codec(Change).dump_json(change).decode(),
            "asked_at": asked_at,
            "overtakes": _overtakes(change, earlier, has_concern=has_concern),
        }

    def _select(self, condition: str, *arguments: str) -> tuple[ManualStep, ...]:
        query = f"SELECT change, plan, asked_at, overtakes FROM steps {condition} ORDER BY rowid"
        return tuple(
            ManualStep(
                change=codec(Change).validate_json(change),
                one_off=bool(plan),
                asked_at=asked_at,
                overtakes=bool(overtakes),
            )
            for change, plan, asked_at, overtakes in self._database.rows(query, *arguments)
        )


def _overtakes(change: Change, earlier: Sequence[ManualStep], *, has_concern: bool) -> bool:
    """Whether the change is a deactivation that comes while something else waits for `done`.

    `earlier` has the person's stored steps. A deactivation that is asked for again keeps the answer
    that is stored with it.
    """
    if change.action is not Action.DEACTIVATE:
        return False
    deactivations = [step for step in earlier if step.change.action is Action.DEACTIVATE]
    if deactivations:
        return any(step.overtakes for step in deactivations)
    return bool(earlier) or has_concern


def _only_asked_once(change: Change, origin: Origin) -> bool:
    """Whether the next nightly plan would not ask for this step by itself."""
    if origin.command in ("content", "undo"):
        return True
    return origin.command != "plan" and not change.rows
