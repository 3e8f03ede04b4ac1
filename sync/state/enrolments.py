"""What each account is enrolled in. Academy never reports that, so this is the only record."""

from collections.abc import Iterable

from sync.model import Content, ContentKind, Verb
from sync.state.database import Database
from sync.state.withdrawals import WITHDRAWN
from sync.text import id_key

_UPSERT_CONTENT = """
    INSERT INTO content (id, kind, sku, name) VALUES (:id, :kind, :sku, :name)
    ON CONFLICT (id) DO UPDATE SET kind = :kind, sku = :sku, name = :name
"""
# These statements replace a content id wherever the state has it.
_RESPELL = (
    "UPDATE OR IGNORE content SET id = :new WHERE id = :old",
    "UPDATE skus SET content_id = :new WHERE content_id = :old",
    "UPDATE completions SET content_id = :new WHERE content_id = :old",
    "UPDATE people SET baseline = replace(baseline, json_quote(:old), json_quote(:new))",
    "UPDATE timeline SET required = replace(required, json_quote(:old), json_quote(:new))",
    "UPDATE timeline SET resets = replace(resets, json_quote(:old), json_quote(:new))",
    "UPDATE without_account SET required = replace(required, json_quote(:old), json_quote(:new))",
    "UPDATE past_equivalents SET equivalents = replace(equivalents, :old, :new)",
    "UPDATE decisions SET decision = replace(decision, json_quote(:old), json_quote(:new))",
    "UPDATE baseline SET baseline = replace(baseline, json_quote(:old), json_quote(:new))",
)
_CONTENT_NUMBER = "(SELECT number FROM content WHERE id = :id)"


class Enrolments:
    """Stores which courses and learning paths each account is enrolled in.

    It also stores which enrolments a human asked for (pins), and when an account's progress was
    last wiped by re-enrolling (resets).
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def confirm(
        self,
        verb: Verb,
        account: str,
        content: Iterable[Content],
        now: float,
        *,
        requested: bool = False,
    ) -> None:
        """Records that the platform has carried out a request about an account's content.

        `verb` says whether the content was removed or re-enrolled. Any other verb means enrolled.
        `requested` says that a human asked for a re-enrolment, so that it is no renewal.
        """
        if verb is Verb.REMOVE:
            condition = f"account = :account AND content = {_CONTENT_NUMBER}"
            statements = [
                f"DELETE FROM enrolments WHERE {condition}",
                f"DELETE FROM pins WHERE {condition}",
            ]
        elif verb is Verb.REENROLL:
            statements = [f"INSERT OR REPLACE INTO resets {_reset_values(requested=requested)}"]
        else:
            statements = [_enrolment_statement(sure=True)]
        self._execute_for_each(statements, account, content, now)

    def confirm_past_reset(
        self, account: str, content: Iterable[Content], at: float, *, requested: bool
    ) -> None:
        """Records that the account was re-enrolled in the content at some time since `at`.

        The re-enrolment is dated `at`, so completions that arrived after that still count. If a
        later re-enrolment is stored already, it stays. `requested` says that a human asked for it.
        """
        statement = f"""
            INSERT INTO resets {_reset_values(requested=requested, condition="received_at <= :now")}
            ON CONFLICT (account, content) DO UPDATE
            SET at = excluded.at, renews = excluded.renews, requested = excluded.requested
            WHERE excluded.at > at
        """
        self._execute_for_each([statement], account, content, at)

    def known_content(self) -> dict[str, Content]:
        """Returns all the content that any account was ever enrolled in, by content id."""
        rows = self._database.rows("SELECT id, kind, sku, name FROM content")
        return {
            id: Content(id=id, kind=ContentKind(kind), sku=sku, name=name)
            for id, kind, sku, name in rows
        }

    def respell(self, catalog: Iterable[Content]) -> None:
        """Changes stored content ids to the catalog's spelling, if only case or dashes differ."""
        in_catalog = {id_key(item.id): item.id for item in catalog}
        stored = self._database.rows("SELECT id FROM content UNION SELECT content_id FROM skus")
        renames = []
        for (old,) in stored:
            new = in_catalog.get(id_key(old), old)
            if new != old:
                renames.append({"old": old, "new": new})
        if renames:
            with self._database.transaction() as db:
                for statement in _RESPELL:
                    db.executemany(statement, renames)

    def reset_between(self, start: float, end: float) -> set[tuple[str, str]]:
        """Returns the account id and content id of each re-enrolment between the two timestamps.

        Only the latest re-enrolment of an account in each content is on record.
        """
        query = """
            SELECT account, id FROM resets JOIN content ON number = content
            WHERE at BETWEEN ? AND ?
        """
        return set(self._database.rows(query, start, end))

    def mark_unsure(self, account: str, content: Iterable[Content], now: float) -> None:
        """Records content whose enrolment or removal may or may not have happened."""
        self._execute_for_each([_enrolment_statement(sure=False)], account, content, now)

    def pin(self, account: str, content: Iterable[Content]) -> None:
        """Records that a human asked for these enrolments, so that no nightly run removes them."""
        self._execute_for_each(
            [f"INSERT OR IGNORE INTO pins VALUES (:account, {_CONTENT_NUMBER})"], account, content
        )

    def _execute_for_each(
        self, statements: list[str], account: str, content: Iterable[Content], now: float = 0
    ) -> None:
        """Runs each SQL statement once for each item of `content`, after storing the items.

        The statements get the account's id, `now` and the item's fields as named parameters.
        """
        rows = [
            {
                "account": account,
                "now": now,
                "id": item.id,
                "kind": item.kind,
                "sku": item.sku,
                "name": item.name,
                "key": item.key,
            }
            for item in content
        ]
        if rows:
            with self._database.transaction() as db:
                for statement in (_UPSERT_CONTENT, *statements):
                    db.executemany(statement, rows)


def _enrolment_statement(*, sure: bool) -> str:
    """Returns SQL that stores an enrolment. `sure` says whether the platform has confirmed it."""
    return f"""
        INSERT INTO enrolments VALUES (:account, {_CONTENT_NUMBER}, {sure:d}, :now)
        ON CONFLICT (account, content) DO UPDATE SET sure = excluded.sure
    """


def _reset_values(*, requested: bool, condition: str = "TRUE") -> str:
    """Returns the SQL VALUES clause that records a re-enrolment in the `resets` table.

    The row includes the time of the completion that the re-enrolment renews. That is the person's
    latest completion of the content among those that meet the SQL `condition`. `requested` says
    that a human asked for the re-enrolment.
    """
    return f"""VALUES (:account, {_CONTENT_NUMBER}, :now, coalesce((
        SELECT max(min(at, received_at)) FROM completions
        WHERE owner IN (
            SELECT :account UNION SELECT account FROM former_accounts WHERE successor = :account
        ) AND coalesce(content_id, content) IN (:id, :key) AND {condition}
        AND number NOT IN {WITHDRAWN}
    ), 0), {requested:d})"""
