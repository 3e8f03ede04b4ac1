"""The manual steps, each stored from the run that asks for it until a human runs `done`."""

from collections.abc import Collection, Iterable, Sequence

from sync.model import Action, Change, ManualStep, Origin
from sync.model.codec import codec
from sync.state.database import Database


class ManualSteps:
    """Stores the changes that a human has to make on the platform, because its API can't.

    Each step waits here until the human confirms it with `roster-sync done`.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> tuple[ManualStep, ...]:
        """Returns all the changes that wait to be made by hand, in the order they were stored."""
        return self._select("")

    def of(self, person: str) -> tuple[ManualStep, ...]:
        """Returns the changes that wait to be made by hand for the person with this HR id."""
        return self._select("WHERE person = ?", person)

    def keep(
        self,
        changes: Iterable[Change],
        origin: Origin,
        ended: Iterable[str] = (),
        concerned: Collection[str] = (),
    ) -> None:
        """Stores the changes that a plan asks a human to make on the platform, one step for each.

        `origin` identifies the plan. `ended` has the HR ids of the people whose earlier step from a
        nightly plan is dropped. `concerned` has the HR ids of the people who have another problem
        that `roster-sync done`, the command that confirms a step, would also acknowledge.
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
        """Removes and returns the changes that a human has confirmed making by hand for a person.

        The human confirms with `roster-sync done`. A deactivation that was asked for while
        something else waited for that command stays, since the human may not have meant it. The
        next call takes it.
        """
        with self._database.transaction() as db:
            steps = [step for step in self.of(person) if not step.overtakes]
            db.execute("DELETE FROM steps WHERE person = ? AND NOT overtakes", [person])
            db.execute("UPDATE steps SET overtakes = 0 WHERE person = ?", [person])
        return steps

    def drop(self, person: str) -> None:
        """Deletes the changes that wait to be made by hand for the person with this HR id."""
        self._database.execute("DELETE FROM steps WHERE person = ?", person)

    def _row(self, change: Change, origin: Origin, *, has_concern: bool) -> dict[str, object]:
        """Returns the row of the `steps` table that asks a human to make this change.

        `origin` identifies the plan that asks for it. `has_concern` says that another problem of
        the same person waits to be acknowledged with `roster-sync done`.
        """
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
    """Whether the change is a deactivation that the person's next `done` must not confirm.

    `roster-sync done` confirms that a human has dealt with a person. If something else was already
    waiting for that command, the human may mean only that. `earlier` has the person's stored manual
    steps, and `has_concern` says that a problem of theirs waits to be acknowledged. A deactivation
    that is asked for again keeps the answer that is stored with it.
    """
    if change.action is not Action.DEACTIVATE:
        return False
    deactivations = [step for step in earlier if step.change.action is Action.DEACTIVATE]
    if deactivations:
        return any(step.overtakes for step in deactivations)
    return bool(earlier) or has_concern


def _only_asked_once(change: Change, origin: Origin) -> bool:
    """Whether a change for a human to make comes from a one-off command, such as `undo`.

    The next nightly plan would not ask for it again, so only the state can remember it.
    """
    if origin.command in ("content", "undo"):
        return True
    return origin.command != "plan" and not change.rows
