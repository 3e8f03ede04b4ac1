"""Opening the state, and reaching each of its parts."""

import math
import uuid
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from datetime import date, tzinfo
from pathlib import Path

from sync.errors import StorageError
from sync.model import Content, Platform, Stored
from sync.state.baselines import Baselines
from sync.state.completion_count import CompletionCount
from sync.state.completions import Completions
from sync.state.database import WAIT_SECONDS, Database
from sync.state.decisions import Decisions
from sync.state.deliveries import DeliveryLog
from sync.state.doubts import Doubts
from sync.state.enrolments import Enrolments
from sync.state.exports import Exports
from sync.state.identities import Identities
from sync.state.journal import Journal
from sync.state.links import Links
from sync.state.manual_steps import ManualSteps
from sync.state.missed_runs import Missed
from sync.state.open_items import OpenItems
from sync.state.periods import Periods
from sync.state.provenance import Provenance
from sync.state.rewrites import Rewrites
from sync.state.runs import Runs
from sync.state.timeline import Timeline
from sync.state.unreadable_events import UnreadableEvents
from sync.state.waiting_events import WaitingEvents


class State:
    """An open state. Each attribute reads and writes one part of the database."""

    def __init__(self, database: Database, zone: tzinfo | None) -> None:
        self.database = database
        self.links = Links(database)
        self.doubts = Doubts(database)
        self.enrolments = Enrolments(database)
        self.completions = Completions(database, zone)
        self.completion_count = CompletionCount(database, self.completions)
        self.journal = Journal(database)
        self.steps = ManualSteps(database)
        self.decisions = Decisions(database)
        self.identities = Identities(database, self.links)
        self.open_items = OpenItems(database, self.decisions)
        self.deliveries = DeliveryLog(database)
        self.baselines = Baselines(database, zone)
        self.exports = Exports(database)
        self.missed = Missed(database)
        self.runs = Runs(database)
        self.timeline = Timeline(database)
        self.periods = Periods(database)
        self.provenance = Provenance(database)
        self.rewrites = Rewrites(database)
        self.unreadable_events = UnreadableEvents(database)
        self.waiting_events = WaitingEvents(
            database, self.completions, self.completion_count, self.unreadable_events
        )

    @property
    def id(self) -> str | None:
        """Returns the state's random id, or `None` until the state has recorded its platform."""
        rows = self.database.rows("SELECT id FROM identity")
        return rows[0][0] if rows else None

    def bind(self, platform: Platform) -> None:
        """Records which platform this state is for and gives it an id, unless that has been done.

        From then on, the state is refused for any other platform. Callers wait until they have
        something to store, so that a mistyped URL is not recorded.
        """
        if self.id is None:
            self.database.execute(
                "INSERT OR IGNORE INTO identity (rowid, id, type, url, client) "
                "VALUES (1, ?, ?, ?, ?)",
                uuid.uuid4().hex,
                platform.type,
                platform.url,
                platform.client,
            )

    def load(
        self,
        offered: Collection[Content] | None = None,
        now: float = math.inf,
        today: date | None = None,
    ) -> Stored:
        """Returns all that planning needs from the state, as of one moment.

        `offered` is the courses and paths that the platform has now. If it is given, enrolments in
        any other content are left out. Events dated more than a day after `now` don't count as the
        latest event. Decisions are loaded only if `today` is given.
        """
        with self.database.reading():
            _, last_event = self.completions.event_span(now)
            return Stored(
                links=self.links.all(offered),
                accountless=self.links.accountless(),
                unknown_writes={entry.person: entry.write for entry in self.journal.unknown()},
                doubts=self.doubts.all(),
                different_people=self.doubts.different_people(),
                steps=self.steps.all(),
                baseline=self.baselines.overall(),
                people=self.baselines.people(),
                roster_names=self.identities.kept(),
                open_items=self.open_items.all(today),
                decisions=self.decisions.all(today) if today else (),
                untied=self.completions.untied(),
                last_event=last_event,
                missed=self.missed.all(),
                deliveries=self.deliveries.all(),
                unreadable_events=self.unreadable_events.all(),
            )


@contextmanager
def open_state(
    path: Path,
    platform: Platform | None,
    *,
    zone: tzinfo | None,
    dry_run: bool = False,
    wait_seconds: float = WAIT_SECONDS,
) -> Iterator[State]:
    """Opens the state at `path`, and takes in any events that wait beside it.

    With `dry_run`, no file is created or changed. If `platform` is given, a state that is bound to
    another platform or client is refused. `wait_seconds` is how long to wait for a locked state.
    Days are counted in `zone`, which is the config's time zone, or `None` for this machine's.
    """
    with closing(Database(path, dry_run=dry_run, wait_seconds=wait_seconds)) as database:
        for platform_type, url, client in database.rows("SELECT type, url, client FROM identity"):
            bound_to = Platform(type=platform_type, url=url, client=client)
            if platform and not platform.is_same(bound_to):
                raise StorageError(
                    f"{path}: this is the state of {bound_to}, but the config is for "
                    f"{platform}. Give each platform and client a `state` file of its own."
                )
        state = State(database, zone)
        if state.waiting_events.any():
            # Events that were moved into a damaged state would be lost along with it.
            database.verify()
            state.waiting_events.take_in()
        yield state
