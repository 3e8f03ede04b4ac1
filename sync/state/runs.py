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
    """The stored runs and their changes. Runs are numbered in the order in which they start."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def begin(self, plan: Plan, command: str, operator: str, forced: bool, now: float) -> int:
        """Stores the start of a run, and returns the run's number.

        `operator` is who started the run, and `forced` says that it overrides the safety limits.
        The names of the plan's locations are stored too, for showing the history later.
        """
        origin = plan.origin
        values = {
            "command": command,
            "operator": operator,
            "started_at": now,
            "plan": origin.id,
            "roster": origin.roster,
            "roster_sha256": origin.roster_sha256,
            "everyone": origin.everyone,
            "undoes": origin.undoes,
            "forced": forced,
            "planned": len(plan.changes),
            "held": len(plan.holds),
            "planned_at": origin.made_at.timestamp(),
        }
        with self._database.transaction() as db:
            db.executemany("INSERT OR REPLACE INTO names VALUES (?, ?)", plan.locations.items())
            cursor = db.execute(
                """
                INSERT INTO runs (command, operator, started_at, plan, roster, roster_sha256,
                                  everyone, undoes, forced, planned, held, planned_at)
                VALUES (:command, :operator, :started_at, :plan, :roster, :roster_sha256,
                        :everyone, :undoes, :forced, :planned, :held, :planned_at)
                """,
                values,
            )
        return cursor.lastrowid or 0

    def record(self, run: int, result: Result, account: str) -> None:
        """Stores what became of a change in this run, in place of any earlier result in the run.

        `account` is the account's id, or blank if the person has no account yet.
        """
        values = {
            "run": run,
            "person": result.change.person,
            "account": account,
            "change": codec(Change).dump_json(result.change, exclude_defaults=True).decode(),
            "verdict": result.verdict,
            "detail": result.hold.message if result.hold else result.error,
        }
        with self._database.transaction() as db:
            # A change is recorded before it is made, and again after. Replacing the row, instead of
            # updating it, would leave a gap in the file each time.
            db.execute(
                """
                INSERT INTO changes
                VALUES (:run, :person, :account, compress(:change), :verdict, :detail)
                ON CONFLICT (run, person) DO UPDATE
                SET account = :account, change = excluded.change, verdict = :verdict,
                    detail = :detail
                """,
                values,
            )

    def finish(self, outcome: Outcome, now: float) -> None:
        """Stores when and how a run ended."""
        values = {
            "number": outcome.run,
            "finished_at": now,
            "exit_code": outcome.exit_code,
            "held": len(outcome.holds),
            "stopped": outcome.stopped,
            "report": outcome.report,
        }
        with self._database.transaction() as db:
            db.execute(
                """
                UPDATE runs SET finished_at = :finished_at, exit_code = :exit_code, held = :held,
                                stopped = :stopped, report = :report
                WHERE number = :number
                """,
                values,
            )

    def has_applied(self, plan: str, before: float = math.inf) -> bool:
        """Whether a run numbered below `before` has applied the plan with this id, even in part.

        A run that was stopped by a safety limit does not count.
        """
        query = "SELECT 1 FROM runs WHERE plan = ? AND number < ? AND exit_code IS NOT ?"
        return bool(self._database.rows(query, plan, before, ExitCode.GUARD))

    def last_number(self, by: float = math.inf) -> int:
        """Returns the number of the last run that had started by the time `by`, or 0."""
        query = "SELECT coalesce(max(number), 0) FROM runs WHERE started_at <= ?"
        return int(self._database.rows(query, by)[0][0])

    def supersede(self, origin: Origin, last_run: int) -> bool:
        """Whether a newer plan has made the plan that `origin` describes out of date.

        That is so once a newer plan of the whole roster has been run without being stopped by a
        safety limit, in a run numbered above `last_run`. This method changes nothing.
        """
        query = """
            SELECT 1 FROM runs WHERE number > ? AND plan != ? AND everyone AND exit_code IS NOT ?
            AND (command = 'run' OR planned_at > ?)
        """
        made_at = origin.made_at.timestamp()
        return bool(self._database.rows(query, last_run, origin.id, ExitCode.GUARD, made_at))

    def last_of_everyone(self) -> Run | None:
        """Returns the latest run of the whole roster that finished without being stopped."""
        clause = "WHERE everyone AND finished_at NOT NULL AND stopped = '' ORDER BY number DESC"
        runs = self._runs(f"{clause} LIMIT 1")
        return runs[0] if runs else None

    def starts(self) -> dict[int, datetime]:
        """Returns when each run started, by the run's number."""
        rows = self._database.rows("SELECT number, started_at FROM runs")
        return {number: moment_of(at) for number, at in rows}

    def last_failures(self) -> dict[str, int]:
        """Returns, by HR id, the latest run in which a person's change failed or was unfinished."""
        return dict(
            self._database.rows(
                "SELECT person, max(run) FROM changes "
                "WHERE verdict IN ('failed', 'unfinished') GROUP BY person"
            )
        )

    def finished_under(self, plan: str) -> set[str]:
        """Returns the HR ids of the people whose changes a run of this plan has completed."""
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
        """Returns up to `most` of the latest runs, newest first."""
        return self._runs("ORDER BY number DESC LIMIT ?", most)

    def get(self, number: int) -> Run | None:
        """Returns the run with this number, if there is one."""
        runs = self._runs("WHERE number = ?", number)
        return runs[0] if runs else None

    def changes_of(self, run: int) -> list[PastChange]:
        """Returns the changes of the run with this number, in the order of their HR ids."""
        return self._changes("run = ? ORDER BY person", run)

    def changes_to(self, person: str, account: str) -> list[PastChange]:
        """Returns the changes to this HR id or this account id, oldest first.

        The account id, which may be blank, finds the changes made under the person's former HR ids.
        """
        return self._changes("person = ? OR account = nullif(?, '') ORDER BY run", person, account)

    def changed_after(self, run: int) -> set[str]:
        """Returns the ids of the accounts that runs after this one have changed.

        A change doesn't count if it was made by `undo`, or if `undo` has been run for it since.
        """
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
        """Returns the name of each location that any run has known, by the location's id."""
        return dict(self._database.rows("SELECT id, name FROM names"))

    def _runs(self, clause: str, *arguments: object) -> list[Run]:
        """Returns the runs that an SQL clause, such as WHERE or ORDER BY, selects."""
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
        return [_run_from_row(row) for row in rows]

    def _changes(self, clause: str, *arguments: object) -> list[PastChange]:
        """Returns the changes that meet an SQL condition, which may end in ORDER BY."""
        rows = self._database.rows(
            f"""
            SELECT run, started_at, account, decompress(change), verdict, detail
            FROM changes JOIN runs ON number = run WHERE {clause}
            """,
            *arguments,
        )
        return [
            PastChange(
                run=run,
                at=moment_of(at),
                account=account,
                change=codec(Change).validate_json(text),
                verdict=Verdict(verdict),
                detail=detail,
            )
            for run, at, account, text, verdict, detail in rows
        ]


def _run_from_row(row: tuple[Any, ...]) -> Run:
    """Returns the run that a row of the query in `Runs._runs` describes."""
    (
        number,
        command,
        operator,
        started_at,
        finished_at,
        exit_code,
        roster,
        roster_sha256,
        forced,
        planned,
        held,
        stopped,
        report,
        verdicts,
    ) = row
    return Run(
        number=number,
        command=command,
        operator=operator,
        started_at=moment_of(started_at),
        finished_at=finished_at and moment_of(finished_at),
        exit_code=exit_code,
        roster=roster,
        roster_sha256=roster_sha256,
        forced=bool(forced),
        planned=planned,
        held=held,
        stopped=stopped,
        report=report,
        verdicts=json.loads(verdicts),
    )
