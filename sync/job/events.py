"""`events` and its subcommands: completions coming in."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sync.completions.import_file import History, read_history
from sync.completions.receiver import Receiver
from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.job.steps.inputs import catalog_of, platform_of, require_keys
from sync.model import DAY, Completion, Person, Stored, UnreadableEvent
from sync.planning.baselines import Baselines
from sync.planning.merge_rows import people_of
from sync.planning.rules import Rules
from sync.roster import read_roster
from sync.runtime import Runtime
from sync.state import open_state
from sync.system.http_server import serving
from sync.targets.protocol import ListsCompletions, RequestError, SendsTestEvents, connect
from sync.text import quoted
from sync.training.catalog import find_content
from sync.training.ties import tie_to_roster

TEST_EVENT_SECONDS = 5


@dataclass(frozen=True)
class Loaded:
    given: int
    new: int
    unattributed: int
    history: History


@contextmanager
def receiving(
    config: Config, runtime: Runtime, host: str | None, port: int | None
) -> Iterator[str]:
    """Serves until the block ends. It takes no lock, so it works while a sync runs."""
    events = config.events
    username, password = events.username.get_secret_value(), events.password.get_secret_value()
    if not (username and password):
        missing = (
            f"{config.path}: events needs a username and a password. Agree them with Praesidium."
        )
        raise InputError(*config.unset_in("events") or [missing])
    with open_state(config.state, None) as state:
        receiver = Receiver(state, username, password, runtime.wall_clock)
        with serving(
            receiver.app, host or events.host, events.port if port is None else port
        ) as url:
            yield url


def import_completions(
    config: Config,
    path: Path | None,
    dates: str | None,
    runtime: Runtime,
    columns: Sequence[str] = (),
    *,
    skip_unknown: bool = False,
    everything: bool = False,
) -> Loaded:
    """From a table or, without one, from a platform that lists them."""
    now, catalog = runtime.now(config.timezone), None
    if path:
        catalog = catalog_of(config, runtime)
        with open_state(config.state, None, dry_run=True) as state:
            accounts = {id: link.account.profile for id, link in state.links.all().items()}
        history = read_history(
            path, catalog, accounts, dates, now.date(), columns, skip_unknown=skip_unknown
        )
    else:
        history = History(_fetched(config, runtime, everything))
    completions = history.completions
    with open_state(config.state, None if path else platform_of(config, None)) as state:
        state.completions.learn_skus(catalog.content if catalog else ())
        new = state.completions.add(completions, now.timestamp(), live=path is None)
        if not path:
            state.completions.note_fetch(now.timestamp())
        if untied := state.completions.untied():
            ties, _ = tie_to_roster(untied, _on_roster(config, now), now.timestamp())
            state.completions.tie(ties)
        return Loaded(len(completions), new, len(state.completions.untied()), history)


def _on_roster(config: Config, now: datetime) -> list[Person]:
    """Nobody, if it can't be read just now: the next run then ties them to its own."""
    rules = Rules(config.target.abilities, config.policy, config.guards)
    try:
        roster = read_roster(config, None, now)
    except InputError:
        return []
    return list(people_of(roster, Baselines(roster, rules, Stored(), now.date()))[0].values())


def _fetched(config: Config, runtime: Runtime, everything: bool) -> list[Completion]:
    with closing(connect(config, config.target.client_key, runtime)) as target:
        if not isinstance(target, ListsCompletions):
            raise InputError(f"{config.target.type} can't be asked for completions. Give a FILE.")
        require_keys(config)
        with open_state(config.state, platform_of(config, None), dry_run=True) as state:
            last = state.completions.last_fetch(runtime.wall_clock.now())
        # The two clocks may be up to a day apart.
        return target.completions(last - DAY if last and not everything else None)


def unreadable_events(config: Config) -> tuple[UnreadableEvent, ...]:
    with open_state(config.state, None, dry_run=True) as state:
        return state.unreadable_events.all()


def send_test_event(config: Config, who: str, word: str, url: str | None, runtime: Runtime) -> bool:
    """Says whether the event reached this state in good time."""
    catalog = catalog_of(config, runtime)
    content = find_content(catalog, word)
    require_keys(config)
    with (
        open_state(config.state, platform := platform_of(config, catalog), dry_run=True) as state,
        closing(connect(config, platform.client, runtime)) as target,
    ):
        if not isinstance(target, SendsTestEvents):
            raise InputError(
                f"{config.path}: {config.target.type} posts no events. This is for Academy."
            )
        link = state.links.of(who) or state.links.with_email(who)
        if link is None:
            raise InputError(
                f"No account is linked to {quoted(who)}. Name someone whom a run has synced."
            )
        event = Completion(link.account.id, "", "", content.sku, int(runtime.clock.now()))
        try:
            target.send_test_event(link.account, event, url)
        except RequestError as error:
            raise PlatformError(
                f"{config.target.url}: the test event failed: {error} "
                "Only Praesidium's test environment has this endpoint."
            ) from None
        deadline = runtime.clock.now() + TEST_EVENT_SECONDS
        while not state.completions.has(event) and runtime.clock.now() < deadline:
            runtime.sleep(0.1)
        return state.completions.has(event)
