"""The stored completions, and the platform's other events.

To tie a completion is to record whose it is. A completion is tied to an account as it arrives, if
possible. Otherwise it may be tied later to a person's HR id, and then to the account that the
person gets. It also counts for any account that later takes the place of that one.
"""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, tzinfo

from sync.model import (
    DAY,
    Completion,
    Content,
    Feed,
    Identity,
    OtherEvent,
    Person,
    Reset,
    Tie,
    Training,
    Untied,
    moment_of,
)
from sync.same_person import Record
from sync.state import former_accounts, past_credits
from sync.state.completion_owners import CURRENT_OWNER, OWNER
from sync.state.completion_times import dated
from sync.state.database import Database
from sync.state.links import linked_account
from sync.state.new_events import add_completion, add_other_event
from sync.state.stored_training import read_training
from sync.state.withdrawals import WITHDRAWN, withdraw_copies

# SQL for a completion's content id or, if no catalog has had its SKU, for the SKU.
_CONTENT = "coalesce(content_id, content)"


class Completions:
    """The stored completions and other events, and the SKUs by which they name content.

    Days are counted in `zone`, or in this machine's zone if that is `None`.
    """

    def __init__(self, database: Database, zone: tzinfo | None) -> None:
        self._database = database
        self._zone = zone

    def add(self, events: Iterable[Completion | OtherEvent], now: float, *, live: bool) -> int:
        """Stores the events, and returns how many of them were new.

        `live` says that they came from the platform, and not from an imported file.
        """
        new = 0
        with self._database.transaction() as db:
            for event in events:
                if isinstance(event, OtherEvent):
                    is_new = add_other_event(db, event, now)
                else:
                    is_new = add_completion(db, event, now, self._zone, live=live)
                if is_new:
                    new += 1
            if new and not live:
                withdraw_copies(db, self._zone)
        return new

    def learn_skus(self, catalog: Iterable[Content]) -> None:
        """Stores which content id each SKU in the catalog stands for.

        Stored completions that have only a SKU get its content id. A SKU that has left the catalog
        keeps its meaning, for events that still use it.
        """
        with self._database.transaction() as db:
            known = set(db.execute("SELECT sku, content_id FROM skus"))
            pairs = {(item.key, item.id) for item in catalog}
            db.executemany("INSERT OR REPLACE INTO skus VALUES (?, ?)", sorted(pairs - known))
            db.execute(
                """
                UPDATE completions
                SET content_id = (SELECT content_id FROM skus WHERE sku = content)
                WHERE content_id IS NULL AND content IN (SELECT sku FROM skus)
                """
            )

    def untied(self) -> tuple[Untied, ...]:
        """Returns the stored completions that have not been matched to any account or person."""
        rows = self._database.rows(
            f"""
            SELECT number, received_at, open, account, external_id, email, content, at,
                first_name, last_name
            FROM completions WHERE owner IS NULL AND person IS NULL
            AND {linked_account("completions.account")} IS NULL
            """
        )
        untied = []
        for number, received_at, is_open, account, hr_id, email, content, at, *name in rows:
            first_name, last_name = name
            completion = Completion(
                account=account,
                external_id=hr_id,
                email=email,
                content=content,
                at=at,
                first_name=first_name,
                last_name=last_name,
            )
            untied.append(
                Untied(
                    number=number,
                    completion=completion,
                    received_at=received_at,
                    open=bool(is_open),
                )
            )
        return tuple(untied)

    def tie(self, ties: Iterable[Tie] = (), close_up_to: int = 0) -> None:
        """Records whose the stored completions are.

        Each of `ties` assigns some completions to an HR id. Then every completion without an
        account gets its owner's account, if the state now knows one.

        Completions numbered up to `close_up_to` that still have no account stop being `open`, which
        means that their HR id or email alone will no longer match them to anyone.
        """
        with self._database.transaction() as db:
            db.executemany(
                """
                UPDATE completions
                SET person = ?, person_name = ?, person_last_name = ?, person_email = ?
                WHERE number = ?
                """,
                (
                    (tie.person, tie.first_name, tie.last_name, tie.email, number)
                    for tie in ties
                    for number in tie.numbers
                ),
            )
            db.execute(
                f"UPDATE completions SET owner = {OWNER} WHERE owner IS NULL AND {OWNER} NOT NULL"
            )
            db.execute(
                "UPDATE completions SET open = 0 WHERE owner IS NULL AND open AND number <= ?",
                [close_up_to],
            )

    def follow_their_people(self) -> None:
        """Lets completions count for the accounts that their people have after a run's changes."""
        with self._database.transaction() as db:
            self.tie()
            former_accounts.bring_up_to_date(db)
            withdraw_copies(db, self._zone)

    def follow(self, person: Person, account: str) -> None:
        """Lets the completions on a person's former accounts count for the account with this id."""
        with self._database.transaction() as db:
            former_accounts.pass_to(db, account, Record(person.profile, hr_id=person.id))

    def keep_past(self, account: str) -> None:
        """Keeps what earlier days show for an account that its owner is about to lose."""
        with self._database.transaction() as db:
            past_credits.record(db, account)

    def keep_with(self, person: Person, account: str) -> None:
        """Keeps what is a person's own from going with their `account` to somebody else.

        That is the completions on their former accounts, and those that were credited by their HR
        id and not made on this account. These wait for the person's next account.
        """
        profile = person.profile
        with self._database.transaction() as db:
            former_accounts.take_away(db, account, person.id)
            db.execute(
                f"""
                UPDATE completions SET owner = NULL,
                    person = :id, person_name = :first, person_last_name = :last,
                    person_email = :email
                WHERE owner = :account AND :id IN (person, external_id)
                AND {linked_account("completions.account")} IS NOT :account
                """,
                {
                    "id": person.id,
                    "first": profile.first_name,
                    "last": profile.last_name,
                    "email": profile.email,
                    "account": account,
                },
            )

    def has(self, completion: Completion) -> bool:
        """Whether this completion is already stored, and credited to the account that it names."""
        query = "SELECT 1 FROM completions WHERE owner = ? AND content = ? AND at = ?"
        content = completion.content.lower()
        return bool(self._database.rows(query, completion.account, content, completion.at))

    def last_fetch(self, now: float) -> float | None:
        """Returns when completions were last fetched from the platform, or `None` if never.

        A fetch that is dated after `now` was dated by a wrong clock, and gives `None` too.
        """
        [(at,)] = self._database.rows("SELECT max(at) FROM last_fetch WHERE at <= ?", now)
        return None if at is None else float(at)

    def note_fetch(self, now: float) -> None:
        """Records that completions have just been fetched from the platform."""
        self._database.execute("INSERT OR REPLACE INTO last_fetch (rowid, at) VALUES (1, ?)", now)

    def last_number(self, by: float = math.inf) -> int:
        """Returns the number of the last completion that had arrived by the time `by`, or 0."""
        query = "SELECT number FROM completions WHERE received_at <= ? ORDER BY number DESC LIMIT 1"
        rows = self._database.rows(query, by)
        return int(rows[0][0]) if rows else 0

    def received_after(self, number: int) -> set[tuple[str, str]]:
        """Returns the account id and content id of each completion numbered above `number`.

        Completions are numbered in the order of their arrival. Where the content id is not known,
        the SKU takes its place.
        """
        query = f"SELECT {CURRENT_OWNER}, {_CONTENT} FROM completions WHERE number > ?"
        return set(self._database.rows(query, number))

    def of(self, account: str) -> list[tuple[str, datetime]]:
        """Returns the content id and time of each of an account's completions, oldest first.

        Where the content id is not known, the SKU takes its place.
        """
        query = f"""
            SELECT DISTINCT {_CONTENT}, at, live FROM completions
            WHERE {CURRENT_OWNER} = ? AND number NOT IN {WITHDRAWN}
        """
        rows = self._database.rows(query, account)
        made = [(content, dated(at, self._zone, live=live)) for content, at, live in rows]
        return sorted(made, key=lambda completion: completion[1])

    def numbers_by_day(self, person: Identity, content: Content) -> dict[date, list[int]]:
        """Returns the numbers of a person's completions of some content that count, by day."""
        query = f"""
            SELECT number, at, live FROM completions WHERE {_CONTENT} IN (?, ?) AND (
                coalesce({CURRENT_OWNER}, owner) = ? OR (owner IS NULL AND person = ?)
            ) AND number NOT IN {WITHDRAWN}
        """
        numbers = defaultdict(list)
        for number, at, live in self._database.rows(
            query, content.id, content.key, person.account, person.id
        ):
            numbers[dated(at, self._zone, live=live).date()].append(number)
        return dict(numbers)

    def withdraw(self, numbers: Iterable[int], decision: int) -> None:
        """Makes these completions count for nothing, unless the numbered decision is cancelled."""
        with self._database.transaction() as db:
            rows = ((number, decision) for number in numbers)
            db.executemany("INSERT INTO withdrawals VALUES (?, ?)", rows)

    def training(
        self,
        ids: Mapping[str, str],
        until: datetime | None = None,
        past_resets: Mapping[tuple[str, str], Reset] | None = None,
        among: Collection[int] | None = None,
    ) -> Training:
        """Returns each account's latest completions, and the resets that no completion followed.

        A reset is a re-enrolment that wipes progress, so that the content has to be taken again.
        `ids` has content ids by SKU, for the SKUs that no run has stored yet.

        To ask about a day in the past, give the day's end as `until`, and the resets as they were
        then as `past_resets`, by content id and account id. To ask about a few accounts, give the
        numbers of their completions as `among`.
        """
        with self._database.reading() as db:
            return read_training(
                db, ids, zone=self._zone, until=until, past_resets=past_resets, among=among
            )

    def numbers_by_account(self) -> dict[str, list[int]]:
        """Returns, by account id, the numbers of the completions that may count for the account."""
        numbers = defaultdict(list)
        with self._database.reading() as db:
            successors = former_accounts.successors(db)
            query = f"""
                SELECT number, coalesce({OWNER}, owner) FROM completions
                UNION ALL SELECT completion, account FROM past_credits
            """
            for number, account in db.execute(query):
                numbers[account].append(number)
                if account in successors:
                    numbers[successors[account]].append(number)
        return dict(numbers)

    def feed(self, now: float = math.inf, accounts: Collection[str] | None = None) -> Feed:
        """Returns how many completions are stored, how many lack an account, and their dates.

        With `accounts`, only the completions that count for those account ids are looked at.
        """
        # Beside min(), SQLite takes a plain column from the row that has the minimum.
        query = f"""
            SELECT count(*), min(at), live, count(*) - count({CURRENT_OWNER}) FROM completions
        """
        arguments = []
        if accounts is not None:
            query += f" WHERE {CURRENT_OWNER} IN (SELECT value FROM json_each(?))"
            arguments.append(json.dumps(list(accounts)))
        [(count, earliest, is_live, unattributed)] = self._database.rows(query, *arguments)
        first_event, last_event = self.event_span(now)
        return Feed(
            completions=count,
            earliest=earliest and dated(earliest, self._zone, live=is_live),
            first_event=first_event,
            last_event=last_event,
            unattributed=unattributed,
        )

    def event_span(self, now: float) -> tuple[datetime | None, datetime | None]:
        """Returns when the first and the last event came from the platform, or `None` twice.

        An event dated more than a day after `now` was dated by a wrong clock, and doesn't count.
        """
        [(first, last)] = self._database.rows(
            """
            SELECT min(received_at), max(received_at) FROM (
                SELECT received_at FROM completions WHERE live
                UNION ALL SELECT received_at FROM other_events
            ) WHERE received_at <= ?
            """,
            now + DAY,
        )
        return first and moment_of(first), last and moment_of(last)
