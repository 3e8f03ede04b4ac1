"""A state, opened for one platform."""

import math
import uuid
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple
from pathlib import Path

from sync.errors import StorageError
from sync.model import Content, Platform, Stored
from sync.state.baselines import Baselines
from sync.state.completions import Completions
from sync.state.database import Database
from sync.state.enrolments import Enrolments
from sync.state.journal import Journal
from sync.state.links import Links
from sync.state.manual_steps import ManualSteps
from sync.state.missed_runs import Missed
from sync.state.open_items import OpenItems
from sync.state.rewrites import Rewrites
from sync.state.runs import Runs
from sync.state.timeline import Timeline
from sync.state.unreadable_events import UnreadableEvents


class State:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.links = Links(database)
        self.enrolments = Enrolments(database)
        self.completions = Completions(database)
        self.journal = Journal(database)
        self.steps = ManualSteps(database)
        self.open_items = OpenItems(database)
        self.baselines = Baselines(database)
        self.missed = Missed(database)
        self.runs = Runs(database)
        self.timeline = Timeline(database)
        self.rewrites = Rewrites(database)
        self.unreadable_events = UnreadableEvents(database)

    @property
    def id(self) -> str | None:
        """`None` until the state has been bound to a platform."""
        return next((id for (id,) in self.database.rows("SELECT id FROM identity")), None)

    def bind(self, platform: Platform) -> None:
        """Done with the first thing stored, so that a run with a mistyped URL binds nothing."""
        if self.id is None:
            self.database.execute(
                "INSERT OR IGNORE INTO identity (rowid, id, type, url, client) "
                "VALUES (1, ?, ?, ?, ?)",
                uuid.uuid4().hex,
                *astuple(platform),
            )

    def load(self, offered: Collection[Content] | None = None, now: float = math.inf) -> Stored:
        """`offered` is the catalog's content. Any that has left it is forgotten."""
        with self.database.reading():
            return Stored(
                links=self.links.all(offered),
                accountless=self.links.accountless(),
                unknown_writes={entry.person: entry.write for entry in self.journal.unknown()},
                doubts=self.links.doubts(),
                steps=self.steps.all(),
                baseline=self.baselines.overall(),
                people=self.baselines.people(),
                open_items=self.open_items.all(),
                untied=self.completions.untied(),
                last_event=self.completions.event_span(now)[1],
                missed=self.missed.all(),
                unreadable_events=self.unreadable_events.all(),
            )


@contextmanager
def open_state(path: Path, platform: Platform | None, *, dry_run: bool = False) -> Iterator[State]:
    """Refuses a state of another platform or client. With `dry_run`, the file stays as it is."""
    with closing(Database(path, dry_run=dry_run)) as database:
        for row in database.rows("SELECT type, url, client FROM identity"):
            if platform and not platform.is_same(Platform(*row)):
                raise StorageError(
                    f"{path}: this is the state of {Platform(*row)}, but the config is for "
                    f"{platform}. Give each platform and client a `state` file of its own."
                )
        yield State(database)
