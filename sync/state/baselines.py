"""What the last accepted run knew: of the rules, and of each person."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from sync.model import Baseline, PersonBaseline, Required, day_of
from sync.model.codec import codec
from sync.state.database import Database


class Baselines:
    def __init__(self, database: Database) -> None:
        self._database = database

    def overall(self) -> Baseline | None:
        rows = self._database.rows("SELECT baseline FROM baseline")
        return codec(Baseline).validate_json(rows[0][0]) if rows else None

    def people(self) -> dict[str, PersonBaseline]:
        """By id. For an account that no run has stored one for, its enrolments stand in."""
        enrolled = defaultdict(list)
        with self._database.reading() as db:
            parse = cache(codec(PersonBaseline).validate_json)  # Thousands of people have the same.
            people = {
                id: parse(text) for id, text in db.execute("SELECT person, baseline FROM people")
            }
            for person, content, since in db.execute(
                """
                SELECT person, id, since FROM links JOIN enrolments AS e USING (account)
                JOIN content ON number = e.content
                WHERE links.rowid IN (
                    SELECT links.rowid FROM links LEFT JOIN people USING (person) WHERE run IS NULL
                ) AND active
                AND NOT EXISTS (SELECT 1 FROM pins WHERE account = e.account AND content = number)
                """
            ):
                enrolled[person].append(Required(content=content, since=day_of(since)))
        return people | {id: PersonBaseline(required=tuple(each)) for id, each in enrolled.items()}

    def stored_after(self, run: int, plan: str) -> set[str]:
        """The people whose baselines a later `run`, of another plan, has stored."""
        query = """
            SELECT person FROM people JOIN runs ON number = run
            WHERE run > ? AND plan != ? AND command = 'run'
        """
        return {person for (person,) in self._database.rows(query, run, plan)}

    def keep(
        self, overall: Baseline | None, people: Mapping[str, PersonBaseline | None], run: int
    ) -> None:
        dump = cache(
            lambda baseline: (
                codec(PersonBaseline).dump_json(baseline, exclude_defaults=True).decode()
            )
        )
        with self._database.transaction() as db:
            if overall:
                text = codec(Baseline).dump_json(overall).decode()
                db.execute(
                    "INSERT OR REPLACE INTO baseline (rowid, baseline) VALUES (1, ?)", [text]
                )
            db.executemany(
                "INSERT OR REPLACE INTO people VALUES (?, ?, ?)",
                ((id, dump(baseline), run) for id, baseline in people.items() if baseline),
            )
            db.executemany(
                "DELETE FROM people WHERE person = ?",
                ((id,) for id, baseline in people.items() if baseline is None),
            )
