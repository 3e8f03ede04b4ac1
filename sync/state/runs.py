"""The history: each run, and what became of each of its changes."""

import json
import math
from datetime import datetime
from typing import Any

from sync.errors import ExitCode
from sync.model import Change, Origin, Outcome, PastChange, Plan, Result, Run, Verdict, moment_of
from sync.model.codec import codec
from sync.state.database import Database


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def begin(self, plan: Plan, command: str, operator: str, forced: bool, now: float) -> int:
        origin = plan.origin
        with self._database.transaction() as db:
            db.executemany("INSERT OR REPLACE INTO names VALUES (?, ?)", plan.locations.items())
            cursor = db.execute(
                """
                INSERT INTO runs (command, operator, started_at, plan, roster, roster_sha256,
                                  everyone, undoes, forced, planned, held, planned_at)
                VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
                """,
                (
                    *(command, operator, now),
                    *(origin.id, origin.roster, origin.roster_sha256),
                    *(origin.everyone, origin.undoes, forced, len(plan.changes), len(plan.holds)),
                    origin.made_at.timestamp(),
                ),
            )
        return cursor.lastrowid or 0

    def record(self, run: int, result: Result, account: str) -> None:
        change = result.change
        detail = result.hold.message if result.hold else result.error
        self._database.execute(
            "INSERT OR REPLACE INTO changes VALUES (?, ?, ?, ?, ?, ?)",
            *(run, change.person, account),
            codec(Change).dump_json(change, exclude_defaults=True).decode(),
            *(result.verdict, detail),
        )

    def finish(self, outcome: Outcome, now: float) -> None:
        self._database.execute(
            """
            UPDATE runs SET finished_at = ?, exit_code = ?, held = ?, stopped = ?, report = ?
            WHERE number = ?
            """,
            *(now, outcome.exit_code, len(outcome.holds), outcome.stopped, outcome.report),
            outcome.run,
        )

    def has_applied(self, plan: str, before: float = math.inf) -> bool:
        """Whether a run with a lower number than `before` got past the plan's guards."""
        query = "SELECT 1 FROM runs WHERE plan = ? AND number < ? AND exit_code IS NOT ?"
        return bool(self._database.rows(query, plan, before, ExitCode.GUARD))

    def last_number(self, by: float = math.inf) -> int:
        """Of those that had started by that moment."""
        query = "SELECT coalesce(max(number), 0) FROM runs WHERE started_at <= ?"
        return int(self._database.rows(query, by)[0][0])

    def supersede(self, origin: Origin, last_run: int) -> bool:
        """Whether a newer plan of everyone has got past its guards after that run."""
        query = """
            SELECT 1 FROM runs WHERE number > ? AND plan != ? AND everyone AND exit_code IS NOT ?
            AND (command = 'run' OR planned_at > ?)
        """
        made_at = origin.made_at.timestamp()
        return bool(self._database.rows(query, last_run, origin.id, ExitCode.GUARD, made_at))

    def last_of_everyone(self) -> Run | None:
        """The latest run that took the whole roster to its end."""
        clause = "WHERE everyone AND finished_at NOT NULL AND stopped = '' ORDER BY number DESC"
        return next(iter(self._runs(f"{clause} LIMIT 1")), None)

    def starts(self) -> dict[int, datetime]:
        rows = self._database.rows("SELECT number, started_at FROM runs")
        return {number: moment_of(at) for number, at in rows}

    def last_failures(self) -> dict[str, int]:
        """By person, the latest run in which their change failed or was left unfinished."""
        return dict(
            self._database.rows(
                "SELECT person, max(run) FROM changes "
                "WHERE verdict IN ('failed', 'unfinished') GROUP BY person"
            )
        )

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

    def latest(self, most: int) -> list[Run]:
        return self._runs("ORDER BY number DESC LIMIT ?", most)

    def get(self, number: int) -> Run | None:
        return next(iter(self._runs("WHERE number = ?", number)), None)

    def changes_of(self, run: int) -> list[PastChange]:
        return self._changes("run = ? ORDER BY person", run)

    def changes_to(self, person: str, account: str) -> list[PastChange]:
        """Oldest first, including those under the account's former ids."""
        return self._changes("person = ? OR account = nullif(?, '') ORDER BY run", person, account)

    def changed_after(self, run: int) -> set[str]:
        """The accounts that later runs have changed, leaving out runs that undo or were undone."""
        rows = self._database.rows(
            """
            SELECT account FROM changes JOIN runs ON number = run
            WHERE run > ? AND verdict = ? AND undoes IS NULL AND NOT EXISTS (
                SELECT 1 FROM runs AS undo JOIN changes AS reversal ON reversal.run = undo.number
                WHERE undo.undoes = changes.run AND reversal.account = changes.account
            )
            """,
            run,
            Verdict.DONE,
        )
        return {account for (account,) in rows}

    def names(self) -> dict[str, str]:
        return dict(self._database.rows("SELECT id, name FROM names"))

    def _runs(self, clause: str, *arguments: object) -> list[Run]:
        rows = self._database.rows(
            f"""
            SELECT number, command, operator, started_at, finished_at, exit_code, roster,
                   roster_sha256, forced, planned, held, stopped, report,
                   (SELECT json_group_object(verdict, n) FROM
                       (SELECT verdict, count(*) AS n FROM changes WHERE run = number GROUP BY 1))
            FROM runs {clause}
            """,
            *arguments,
        )
        return [_run(list(row)) for row in rows]

    def _changes(self, clause: str, *arguments: object) -> list[PastChange]:
        rows = self._database.rows(
            f"""
            SELECT run, started_at, account, change, verdict, detail
            FROM changes JOIN runs ON number = run WHERE {clause}
            """,
            *arguments,
        )
        return [
            PastChange(
                run,
                moment_of(at),
                account,
                codec(Change).validate_json(text),
                Verdict(verdict),
                detail,
            )
            for run, at, account, text, verdict, detail in rows
        ]


def _run(row: list[Any]) -> Run:
    row[3:5] = moment_of(row[3]), row[4] and moment_of(row[4])
    row[8], row[13] = bool(row[8]), json.loads(row[13])
    return Run(*row)
