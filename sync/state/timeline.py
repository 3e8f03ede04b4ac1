"""Each account on each day: whose it was, whether it was open, and what its owner had to take."""

import json
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from sync.model import Equivalents, PastAccount, Required, Reset
from sync.model.codec import codec
from sync.state.database import Database
from sync.state.link_rows import profile_of

COLUMNS = """
    person, first_name, last_name, email, details,
    required, working, ignored, held, in_doubt, resets
"""

# Selects each open account as a row of the timeline. `|| ''` turns JSON into plain text, which is
# how the timeline stores it.
_OPEN_NOW = """
    SELECT account, person, first_name, last_name, email, details,
        coalesce(json_extract(people.baseline, '$.required'), '[]') || '' AS required,
        coalesce(json_extract(people.baseline, '$.working'), 0) AS working,
        person IN (
            SELECT key FROM baseline AS overall, json_each(overall.baseline, '$.ignored')
        ) AS ignored,
        person IN (
            SELECT subject FROM open_items WHERE type = 'hold' AND kind != 'manual_step'
        ) AS held,
        coalesce(json_extract(people.baseline, '$.account_in_doubt'), 0) AND NOT vouched
            AS in_doubt,
        (
            SELECT json_group_array(json_object(
                'content', id, 'at', CAST(at AS INTEGER), 'renews', renews, 'requested', requested))
            FROM resets JOIN content ON number = content WHERE account = links.account
        ) || '' AS resets
    FROM links LEFT JOIN people USING (person) WHERE active
"""
_ADD_CHANGED = f"""
    INSERT INTO timeline (day, account, {COLUMNS})
    SELECT ?, account, {COLUMNS} FROM ({_OPEN_NOW}) AS now
    WHERE ({COLUMNS}) IS NOT (
        SELECT {COLUMNS} FROM timeline WHERE account = now.account ORDER BY number DESC LIMIT 1
    )
"""
_ADD_CLOSED = """
    INSERT INTO timeline (day, account)
    SELECT ?, account FROM timeline
    WHERE number IN (SELECT max(number) FROM timeline GROUP BY account) AND person NOT NULL
    AND account NOT IN (SELECT account FROM links WHERE active)
"""
_ADD_EQUIVALENTS = """
    INSERT INTO past_equivalents (day, equivalents)
    SELECT ?, tonight FROM (
        SELECT coalesce((SELECT json_extract(baseline, '$.equivalents') FROM baseline), '[]')
            AS tonight
    ) WHERE tonight IS NOT (SELECT equivalents FROM past_equivalents ORDER BY number DESC LIMIT 1)
"""


class Timeline:
    """The record from which `report --as-of` tells how things stood on a day in the past."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def record(self, day: date) -> None:
        """Adds a row dated `day` to the history of each account that has changed or been closed.

        The config's groups of equivalent content are recorded too, if they have changed.
        """
        with self._database.transaction() as db:
            for statement in (_ADD_CHANGED, _ADD_CLOSED, _ADD_EQUIVALENTS):
                db.execute(statement, [day.isoformat()])

    def first_day(self) -> date | None:
        """Returns the earliest day that is on record, or `None` if no run has recorded any."""
        [(day,)] = self._database.rows(
            "SELECT min(day) FROM (SELECT day FROM timeline UNION SELECT day FROM past_equivalents)"
        )
        return date.fromisoformat(day) if day else None

    def accounts_on(self, day: date) -> list[PastAccount]:
        """Returns the accounts that were open at the end of a day, as they were then."""
        rows = self._database.rows(
            f"""
            SELECT account, {COLUMNS} FROM timeline WHERE person NOT NULL
            AND number IN (SELECT max(number) FROM timeline WHERE day <= ? GROUP BY account)
            """,
            day.isoformat(),
        )
        return [past_account(row) for row in rows]

    def equivalents_on(self, day: date) -> Equivalents:
        """Returns the config's groups of equivalent content as they were at the end of a day."""
        query = (
            "SELECT equivalents FROM past_equivalents WHERE day <= ? ORDER BY number DESC LIMIT 1"
        )
        rows = self._database.rows(query, day.isoformat())
        if not rows:
            return ()
        return tuple(tuple(group) for group in json.loads(rows[0][0]))


def past_account(row: Sequence[Any]) -> PastAccount:
    """Returns the open account that a row of the timeline has, given its id and the `COLUMNS`."""
    account, id, first, last, email, details, *standing = row
    required, working, ignored, held, in_doubt, resets = standing
    return PastAccount(
        account=account,
        profile=profile_of(first, last, email, id, details),
        required=_parse_required(required),
        working=bool(working),
        ignored=bool(ignored),
        held=bool(held),
        in_doubt=bool(in_doubt),
        resets={
            reset["content"]: Reset(
                at=reset["at"], renews=reset["renews"], requested=bool(reset["requested"])
            )
            for reset in json.loads(resets)
        },
    )


# Thousands of people have the same requirements, so the cache makes a report markedly faster.
@lru_cache(maxsize=10_000)
def _parse_required(text: str) -> tuple[Required, ...]:
    return codec(tuple[Required, ...]).validate_json(text)
