"""The state's history as stretches of days, for questions about more than one day.

It joins the timeline of accounts with a history of the people who worked without one.
"""

import json
import sqlite3
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from typing import Any

from sync.model import UNMATCHED, PastAccount, Profile, Required
from sync.model.codec import codec
from sync.model.records import Period
from sync.state.database import Database
from sync.state.timeline import COLUMNS, past_account

# Selects everyone who works and has no open account that is surely theirs. The roster's name is
# kept for those who are held. For someone whose account could not be made, the change has it.
_WITHOUT_ACCOUNT_NOW = """
    SELECT person, coalesce(json_extract(baseline, '$.required'), '[]') || '' AS required,
        coalesce(
            (SELECT json_array(first_name, last_name, email) FROM roster_names
                WHERE person = people.person),
            (SELECT json_extract(decompress(change), '$.after.profile.first_name',
                    '$.after.profile.last_name', '$.after.profile.email')
                FROM changes WHERE person = people.person ORDER BY run DESC LIMIT 1),
            '["","",""]'
        ) || '' AS name
    FROM people LEFT JOIN links USING (person)
    WHERE (active IS NOT 1 OR (instr(baseline, '"account_in_doubt":true') AND NOT vouched))
    AND json_extract(baseline, '$.working')
    AND person NOT IN (
        SELECT key FROM baseline AS overall, json_each(overall.baseline, '$.ignored')
    )
"""
_LATEST_WITHOUT_ACCOUNT = """
    SELECT person, required, name FROM without_account
    WHERE number IN (SELECT max(number) FROM without_account GROUP BY person) AND name NOT NULL
"""
# Selects the nameless rows of each unended stretch, with the name on any account now open.
_STILL_NAMELESS = """
    SELECT number, person, (
        SELECT json_array(first_name, last_name, email) FROM links
        WHERE links.person = nameless.person AND active
    ) FROM without_account AS nameless
    WHERE name = '["","",""]' AND NOT EXISTS (
        SELECT 1 FROM without_account
        WHERE person = nameless.person AND number > nameless.number AND name IS NULL
    )
"""
_IN_KEYS = "IN (SELECT value FROM json_each(?1))"


class Periods:
    """Tells how things stood for each account, and each worker without one, from day to day."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def record(self, day: date) -> None:
        """Records who has begun or ceased to work without an account, as of a run on `day`."""
        with self._database.transaction() as db:
            now = {person: rest for person, *rest in db.execute(_WITHOUT_ACCOUNT_NOW)}
            _fill_in_names(db, now)
            before = {person: rest for person, *rest in db.execute(_LATEST_WITHOUT_ACCOUNT)}
            for person in sorted(now.keys() | before.keys()):
                if now.get(person) != before.get(person):
                    required, name = now.get(person, (None, None))
                    db.execute(
                        "INSERT INTO without_account VALUES (NULL, ?, ?, ?, ?)",
                        (person, day.isoformat(), name, required),
                    )

    def between(
        self, first_day: date, last_day: date, about: Collection[str] | None = None
    ) -> list[Period]:
        """Returns the periods that lie between two days, cut to fit them, with the oldest first.

        With `about`, it returns only those of the accounts and workers that have ever had one of
        these HR ids, account ids or lower-case emails. The days on which an account may have been
        somebody else's are left out.
        """
        of_accounts = of_workers = "TRUE"
        arguments = []
        if about is not None:
            of_accounts = f"""account IN (SELECT account FROM timeline
                WHERE person {_IN_KEYS} OR account {_IN_KEYS} OR lower(email) {_IN_KEYS})"""
            of_workers = f"""person IN (SELECT person FROM without_account
                WHERE person {_IN_KEYS} OR lower(json_extract(name, '$[2]')) {_IN_KEYS})"""
            arguments.append(json.dumps(list(about)))

        periods = []
        query = f"SELECT day, account, {COLUMNS} FROM timeline WHERE {of_accounts}"
        rows = self._database.rows(f"{query} ORDER BY number DESC", *arguments)
        for first, last, row in _with_their_days(rows, first_day, last_day):
            past = past_account(row)
            if not past.in_doubt and not past.profile.external_id.startswith(UNMATCHED):
                periods.append(Period(first_day=first, last_day=last, past=past))
        query = f"SELECT day, person, name, required FROM without_account WHERE {of_workers}"
        rows = self._database.rows(f"{query} ORDER BY number DESC", *arguments)
        for first, last, row in _with_their_days(rows, first_day, last_day):
            periods.append(Period(first_day=first, last_day=last, past=_without_account(*row)))
        return sorted(periods, key=lambda period: period.first_day)


def _fill_in_names(db: sqlite3.Connection, now: Mapping[str, Sequence[str]]) -> None:
    """Names each worker whose rows have had no name so far, if one is known by now.

    Otherwise those days would seem to be somebody else's. `now` has the requirements and the name
    of everyone who works without an account tonight, by HR id.
    """
    for number, person, accounts_name in db.execute(_STILL_NAMELESS).fetchall():
        name = now[person][1] if person in now else accounts_name
        if name:
            db.execute("UPDATE without_account SET name = ? WHERE number = ?", (name, number))


def _with_their_days(
    rows: Iterable[Any], first_day: date, last_day: date
) -> Iterator[tuple[date, date, list[Any]]]:
    """Yields each row of a history that held between two days, after its own first and last day.

    The rows come newest first. Each has its day, then its key, and then values that are NULL if the
    row only ends the one before it. A row holds until the day of any later row with the same key.
    """
    parse_day = cache(date.fromisoformat)
    holds_until: dict[str, date] = {}
    for text, *row in rows:
        day, key = parse_day(text), row[0]
        first, last = max(day, first_day), holds_until.get(key, last_day)
        holds_until[key] = min(last, day - timedelta(1))
        if first <= last and row[1] is not None:
            yield first, last, row


def _without_account(person: str, name: str, required: str) -> PastAccount:
    """Returns how things stood for a worker without an account, from a row of their history."""
    first_name, last_name, email = json.loads(name)
    return PastAccount(
        account="",
        profile=Profile(
            first_name=first_name, last_name=last_name, email=email, external_id=person
        ),
        required=codec(tuple[Required, ...]).validate_json(required),
        working=True,
        ignored=False,
        held=True,
        in_doubt=False,
        resets={},
    )
