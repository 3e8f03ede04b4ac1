"""The baselines: what the last accepted run knew about the rules and about each person."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import tzinfo
from functools import cache

from sync.model import Baseline, PersonBaseline, Required, day_of
from sync.model.codec import codec
from sync.state.database import Database

# The rowids are picked first, so that enrolments are read only for people without a baseline.
_ENROLMENTS_WITHOUT_BASELINE = """
    SELECT person, id, since FROM links JOIN enrolments AS e USING (account)
    JOIN content ON number = e.content
    WHERE links.rowid IN (
        SELECT links.rowid FROM links LEFT JOIN people USING (person) WHERE run IS NULL
    ) AND active
    AND NOT EXISTS (SELECT 1 FROM pins WHERE account = e.account AND content = number)
"""


class Baselines:
    """Stores the baselines, which are what a run knew and what the next run is compared with.

    There is one for the rules and the roster as a whole, and one for each person. Days are
    counted in `zone`, or in this machine's zone if that is `None`.
    """

    def __init__(self, database: Database, zone: tzinfo | None) -> None:
        self._database = database
        self._zone = zone

    def overall(self) -> Baseline | None:
        """Returns what the last run stored about the rules and the roster as a whole.

        The result is `None` if no run has stored that yet.
        """
        rows = self._database.rows("SELECT baseline FROM baseline")
        return codec(Baseline).validate_json(rows[0][0]) if rows else None

    def people(self) -> dict[str, PersonBaseline]:
        """Returns, by HR id, what runs last stored about each person, such as what they must take.

        Someone who has an open account but no such record is taken to require whatever they are
        enrolled in, apart from content that a human enrolled them in with a command.
        """
        # Thousands of people have the same baseline, so the cache saves most of this method's time.
        parse = cache(codec(PersonBaseline).validate_json)
        enrolled = defaultdict(list)
        with self._database.reading() as db:
            rows = db.execute("SELECT person, baseline FROM people")
            people = {person: parse(text) for person, text in rows}
            for person, content, since in db.execute(_ENROLMENTS_WITHOUT_BASELINE):
                enrolled[person].append(Required(content=content, since=day_of(since, self._zone)))
        for person, required in enrolled.items():
            people[person] = PersonBaseline(required=tuple(required))
        return people

    def stored_after(self, run: int, plan: str) -> set[str]:
        """Returns the HR ids of the people whose stored record a later nightly run has updated.

        Only runs of the `run` command with a number above `run` count, and not those that applied
        the plan whose id is `plan`.
        """
        query = """
            SELECT person FROM people JOIN runs ON number = run
            WHERE run > ? AND plan != ? AND command = 'run'
        """
        return {person for (person,) in self._database.rows(query, run, plan)}

    def keep(
        self, overall: Baseline | None, people: Mapping[str, PersonBaseline | None], run: int
    ) -> None:
        """Stores what the run numbered `run` knew, for the next run to compare with.

        `overall` is the record of the rules and the roster as a whole. If it is `None`, the stored
        one stays. `people` has each person's record by HR id, where `None` deletes the record.
        """
        # Thousands of people have the same baseline, so the cache speeds up a first run's storing.
        to_json = cache(_to_json)
        with self._database.transaction() as db:
            if overall:
                text = codec(Baseline).dump_json(overall).decode()
                db.execute(
                    "INSERT OR REPLACE INTO baseline (rowid, baseline) VALUES (1, ?)", [text]
                )
            db.executemany(
                "INSERT OR REPLACE INTO people VALUES (?, ?, ?)",
                ((id, to_json(baseline), run) for id, baseline in people.items() if baseline),
            )
            db.executemany(
                "DELETE FROM people WHERE person = ?",
                ((id,) for id, baseline in people.items() if baseline is None),
            )


def _to_json(baseline: PersonBaseline) -> str:
    return codec(PersonBaseline).dump_json(baseline, exclude_defaults=True).decode()
