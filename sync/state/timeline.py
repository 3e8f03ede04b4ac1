"""Each account on each day: whose it was, whether it was open, and what they had to take."""

import json
from datetime import date
from functools import cache

from sync.model import Equivalents, PastAccount, Profile, Required
from sync.model.codec import codec
from sync.state.database import Database
from sync.state.links import details_of

_LATEST = "SELECT max(number) FROM timeline WHERE day <= ? GROUP BY account"
# A closed account's other fields are of no interest, so a change in them adds no row.
_NOW = """
    SELECT account, CASE WHEN active THEN json_array(
        person, first_name, last_name, email, details,
        coalesce(json_extract(baseline, '$[2]'), '[]') || '', json_extract(baseline, '$[3]'),
        (SELECT json_group_array(json_array(id, CAST(at AS INTEGER), renews))
            FROM resets JOIN content ON number = content WHERE account = links.account) || ''
    ) END AS entry
    FROM links LEFT JOIN people USING (person)
"""
_LAST = "(SELECT entry FROM timeline WHERE account = now.account ORDER BY number DESC LIMIT 1)"


class Timeline:
    def __init__(self, database: Database) -> None:
        self._database = database

    def record(self, day: date) -> None:
        """Adds what has changed. The entry without an account has the equivalents."""
        with self._database.transaction() as db:
            db.execute(
                f"""
                INSERT INTO timeline SELECT NULL, account, ?, entry FROM (
                    {_NOW}
                    UNION ALL SELECT DISTINCT account, NULL FROM timeline
                    WHERE account != '' AND account NOT IN (SELECT account FROM links)
                    UNION ALL SELECT '', coalesce(
                        (SELECT json_extract(baseline, '$.equivalents') FROM baseline), '[]')
                ) AS now WHERE entry IS NOT {_LAST}
                """,
                [day.isoformat()],
            )

    def first_day(self) -> date | None:
        [(day,)] = self._database.rows("SELECT min(day) FROM timeline")
        return date.fromisoformat(day) if day else None

    def on(self, day: date) -> tuple[list[PastAccount], Equivalents]:
        """The accounts that were open at its end."""
        query = (
            f"SELECT account, entry FROM timeline WHERE number IN ({_LATEST}) AND entry NOT NULL"
        )
        entries = {id: json.loads(text) for id, text in self._database.rows(query, day.isoformat())}
        equivalents = tuple(map(tuple, entries.pop("", ())))
        required, details = cache(codec(tuple[Required, ...]).validate_json), cache(details_of)
        accounts = [
            PastAccount(
                id,
                Profile(first, last, email, person, *details(rest)),
                required(items),
                bool(working),
                {content: (at, renews) for content, at, renews in json.loads(resets)},
            )
            for id, (person, first, last, email, rest, items, working, resets) in entries.items()
        ]
        return accounts, equivalents
