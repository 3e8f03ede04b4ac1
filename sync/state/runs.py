"""The history: each run, and what became of each of its changes."""

from __future__ import annotations

from pydantic import TypeAdapter

from sync.model import Change, Outcome, Plan, Result, Verdict
from sync.state.database import Database

_CHANGE = TypeAdapter(Change)


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def begin(self, plan: Plan, command: str, operator: str, forced: bool, now: float) -> int:
        origin = plan.origin
        with self._database.transaction() as db:
            cursor = db.execute(
                """
                INSERT INTO runs (command, operator, started_at, plan, roster, roster_sha256,
                                  forced, planned, held)
                VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
                """,
                (
                    *(command, operator, now),
                    *(origin.id, origin.roster, origin.roster_sha256),
                    *(forced, len(plan.changes), len(plan.holds)),
                ),
            )
        return cursor.lastrowid or 0

    def record(self, run: int, result: Result, account: str) -> None:
        change = result.change
        detail = result.hold.message if result.hold else result.error
        with self._database.transaction() as db:
            db.execute(
                "INSERT OR REPLACE INTO changes VALUES (?, ?, ?, ?, ?, ?)",
                (
                    *(run, change.person, account),
                    _CHANGE.dump_json(change, exclude_defaults=True).decode(),
                    *(result.verdict, detail),
                ),
            )

    def finish(self, outcome: Outcome, now: float) -> None:
        with self._database.transaction() as db:
            db.execute(
                """
                UPDATE runs SET finished_at = ?, exit_code = ?, held = ?, stopped = ?
                WHERE number = ?
                """,
                (now, outcome.exit_code, len(outcome.holds), outcome.stopped, outcome.run),
            )

    def has_applied(self, plan: str) -> bool:
        return bool(self._database.rows("SELECT 1 FROM runs WHERE plan = ?", plan))

    def finished_under(self, plan: str) -> set[str]:
        """The people whose changes an earlier run of this plan has completed."""
        rows = self._database.rows(
            """
            SELECT person FROM changes JOIN runs ON number = run
            WHERE plan = ? AND verdict IN (?, ?)
            """,
            plan,
            Verdict.DONE,
            Verdict.ALREADY_DONE,
        )
        return {person for (person,) in rows}
