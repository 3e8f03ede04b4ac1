"""The decisions that humans have recorded, including those that are over."""

import json
from dataclasses import replace
from datetime import date, timedelta

from sync.model import DAYS_ACKNOWLEDGED, Decision
from sync.model.codec import codec
from sync.state.database import Database


class Decisions:
    """Stores the decisions. None is ever deleted, so that the past can be told as it was."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self, today: date) -> tuple[Decision, ...]:
        """Returns every decision, whether or not it is in force, with the oldest first.

        An acknowledgement from an earlier release begins `today`, until `date_old_ones` has run.
        """
        rows = self._database.rows("SELECT number, decision FROM decisions ORDER BY number")
        days = {"day": today, "until": today + timedelta(DAYS_ACKNOWLEDGED)}
        return tuple(
            codec(Decision).validate_python(days | json.loads(text) | {"number": number})
            for number, text in rows
        )

    def add(self, decision: Decision) -> Decision:
        """Stores a new decision, and returns it with its number."""
        statement = "INSERT INTO decisions VALUES (NULL, ?)"
        number = self._database.execute(statement, _to_json(decision)).lastrowid
        assert number is not None
        return replace(decision, number=number)

    def update(self, decision: Decision) -> None:
        """Stores a decision in place of the one that has its number."""
        statement = "UPDATE decisions SET decision = ? WHERE number = ?"
        self._database.execute(statement, _to_json(decision), decision.number)

    def date_old_ones(self, today: date) -> None:
        """Dates each acknowledgement from an earlier release, so that it runs from `today`."""
        self._database.execute(
            """
            UPDATE decisions SET decision = json_set(decision, '$.day', ?, '$.until', ?)
            WHERE json_extract(decision, '$.day') IS NULL
            """,
            today.isoformat(),
            (today + timedelta(DAYS_ACKNOWLEDGED)).isoformat(),
        )


def _to_json(decision: Decision) -> str:
    return codec(Decision).dump_json(decision, exclude={"number"}).decode()
