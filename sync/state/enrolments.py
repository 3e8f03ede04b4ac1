"""What each account is enrolled in. Academy never says, so this is the only record."""

from collections.abc import Iterable

from sync.model import Content, ContentKind, Verb
from sync.state.database import Database
from sync.text import id_key

_UPSERT_CONTENT = """
    INSERT INTO content (id, kind, sku, name) VALUES (:id, :kind, :sku, :name)
    ON CONFLICT (id) DO UPDATE SET kind = :kind, sku = :sku, name = :name
"""
_RESPELL = (
    "UPDATE OR IGNORE content SET id = :new WHERE id = :old",
    "UPDATE skus SET content_id = :new WHERE content_id = :old",
    "UPDATE completions SET content_id = :new WHERE content_id = :old",
    "UPDATE people SET baseline = replace(baseline, json_quote(:old), json_quote(:new))",
    "UPDATE timeline SET required = replace(required, json_quote(:old), json_quote(:new))",
    "UPDATE timeline SET resets = replace(resets, json_quote(:old), json_quote(:new))",
    "UPDATE past_equivalents SET equivalents = replace(equivalents, :old, :new)",
    "UPDATE baseline SET baseline = replace(baseline, json_quote(:old), json_quote(:new))",
)
_NUMBER = "(SELECT number FROM content WHERE id = :id)"


class Enrolments:
    def __init__(self, database: Database) -> None:
        self._database = database

    def confirm(self, verb: Verb, account: str, content: Iterable[Content], now: float) -> None:
        """Records a write's content as enrolled, removed or reset."""
        if verb is Verb.REMOVE:
            removal = f"WHERE account = :account AND content = {_NUMBER}"
            statements = [f"DELETE FROM {table} {removal}" for table in ("enrolments", "pins")]
        elif verb is Verb.REENROLL:
            statements = [f"INSERT OR REPLACE INTO resets {_reset('1')}"]
        else:
            statements = [_enrolment(sure=True)]
        self._execute(statements, account, content, now)

    def confirm_past_reset(self, account: str, content: Iterable[Content], at: float) -> None:
        """Records a reset that was made at some time since `at`. Later completions stand."""
        statement = f"""
            INSERT INTO resets {_reset("received_at <= :now")}
            ON CONFLICT (account, content) DO UPDATE
            SET at = excluded.at, renews = excluded.renews WHERE excluded.at > at
        """
        self._execute([statement], account, content, at)

    def known_content(self) -> dict[str, Content]:
        """By id: all that anyone was ever enrolled in."""
        rows = self._database.rows("SELECT id, kind, sku, name FROM content")
        return {id: Content(id, ContentKind(kind), sku, name) for id, kind, sku, name in rows}

    def respell(self, catalog: Iterable[Content]) -> None:
        """Follows a catalog that has its ids in another case, or with other dashes."""
        spelt = {id_key(each.id): each.id for each in catalog}
        known = self._database.rows("SELECT id FROM content UNION SELECT content_id FROM skus")
        pairs = [{"old": id, "new": spelt.get(id_key(id), id)} for (id,) in known]
        if pairs := [each for each in pairs if each["old"] != each["new"]]:
            with self._database.transaction() as db:
                for statement in _RESPELL:
                    db.executemany(statement, pairs)

    def reset_between(self, start: float, end: float) -> set[tuple[str, str]]:
        """Pairs of an account id and a content id."""
        query = """
            SELECT account, id FROM resets JOIN content ON number = content
            WHERE at BETWEEN ? AND ?
        """
        return set(self._database.rows(query, start, end))

    def mark_unsure(self, account: str, content: Iterable[Content], now: float) -> None:
        """Records content whose enrolment or removal may or may not have happened."""
        self._execute([_enrolment(sure=False)], account, content, now)

    def pin(self, account: str, content: Iterable[Content]) -> None:
        self._execute(
            [f"INSERT OR IGNORE INTO pins VALUES (:account, {_NUMBER})"], account, content
        )

    def _execute(
        self, statements: list[str], account: str, content: Iterable[Content], now: float = 0
    ) -> None:
        rows = [
            {"account": account, "now": now}
            | {"id": item.id, "kind": item.kind, "sku": item.sku, "name": item.name}
            | {"key": item.key}
            for item in content
        ]
        if rows:
            with self._database.transaction() as db:
                for statement in (_UPSERT_CONTENT, *statements):
                    db.executemany(statement, rows)


def _enrolment(sure: bool) -> str:
    return f"""
        INSERT INTO enrolments VALUES (:account, {_NUMBER}, {sure:d}, :now)
        ON CONFLICT (account, content) DO UPDATE SET sure = excluded.sure
    """


def _reset(known: str) -> str:
    """With the completion that it renews: the latest of those that meet the condition."""
    return f"""VALUES (:account, {_NUMBER}, :now, coalesce((
        SELECT max(min(at, received_at)) FROM completions
        WHERE owner = :account AND coalesce(content_id, content) IN (:id, :key) AND {known}
    ), 0))"""
