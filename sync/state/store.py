"""A state, opened for one platform."""

from __future__ import annotations

import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple
from pathlib import Path

from sync.errors import StorageError
from sync.model import Memory, Platform
from sync.state.completions import Completions
from sync.state.database import Database
from sync.state.enrolments import Enrolments
from sync.state.holds import Holds
from sync.state.journal import Journal
from sync.state.links import Links
from sync.state.runs import Runs
from sync.state.steps import Steps


class State:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.links = Links(database)
        self.enrolments = Enrolments(database)
        self.completions = Completions(database)
        self.journal = Journal(database)
        self.steps = Steps(database)
        self.holds = Holds(database)
        self.runs = Runs(database)

    @property
    def id(self) -> str | None:
        """`None` until the state has been bound to a platform."""
        return next((id for (id,) in self.database.rows("SELECT id FROM identity")), None)

    def bind(self, platform: Platform) -> None:
        """Done with the first thing stored, so that a run with a mistyped URL binds nothing."""
        if self.id is None:
            with self.database.transaction() as db:
                db.execute(
                    "INSERT OR IGNORE INTO identity (rowid, id, type, url, client) "
                    "VALUES (1, ?, ?, ?, ?)",
                    (uuid.uuid4().hex, *astuple(platform)),
                )

    def memory(self) -> Memory:
        with self.database.reading():
            unsettled = {entry.person: entry.write for entry in self.journal.unsettled()}
            links = self.links
            return Memory(
                links.all(), links.accountless(), unsettled, links.doubts(), self.steps.all()
            )


@contextmanager
def open_state(path: Path, platform: Platform | None, *, scratch: bool = False) -> Iterator[State]:
    """Refuses a state of another platform or client. With `scratch`, the file stays as it is."""
    with closing(Database(path, scratch=scratch)) as database:
        for row in database.rows("SELECT type, url, client FROM identity"):
            if platform and Platform(*row) != platform:
                raise StorageError(
                    f"{path}: this is the state of {Platform(*row)}, but the config is for "
                    f"{platform}. Give each platform and client a `state` file of its own."
                )
        yield State(database)
