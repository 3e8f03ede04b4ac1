"""`events serve`, `events import` and `events test`: completions coming in."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from sync.completions.import_file import read_completions
from sync.completions.receiver import Receiver
from sync.config import Config
from sync.errors import InputError, PlatformError
from sync.http_server import serving
from sync.job.steps.inputs import catalog_of, platform_of, require_keys
from sync.job.steps.open_session import open_session
from sync.model import Completion
from sync.runtime import Runtime
from sync.state import open_state
from sync.targets.protocol import ListsCompletions, RequestError, SendsTestEvents, connect
from sync.text import quoted
from sync.training.catalog import find_content

TEST_EVENT_SECONDS = 5


@dataclass(frozen=True)
class Loaded:
    given: int
    new: int
    unattributed: int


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
        receiver = Receiver(state, username, password, runtime.clock)
        with serving(
            receiver.app, host or events.host, events.port if port is None else port
        ) as url:
            yield url


def import_completions(
    config: Config, path: Path | None, dates: str | None, runtime: Runtime
) -> Loaded:
    """From a table or, without one, from a platform that lists them."""
    now = runtime.now(config.roster.timezone)
    if path:
        completions = read_completions(path, catalog_of(config, runtime), dates, now.date())
    else:
        completions = _fetched(config, runtime)
    with open_state(config.state, None if path else platform_of(config, None)) as state:
        new = state.completions.add(completions, now.timestamp(), live=path is None)
        state.completions.attribute()
        return Loaded(len(completions), new, state.completions.feed().unattributed)


def _fetched(config: Config, runtime: Runtime) -> list[Completion]:
    with closing(connect(config, config.target.client_key, runtime)) as target:
        if not isinstance(target, ListsCompletions):
            raise InputError(f"{config.target.type} can't be asked for completions. Give a FILE.")
        require_keys(config)
        return target.completions()


def send_test_event(config: Config, who: str, word: str, url: str | None, runtime: Runtime) -> bool:
    """Says whether the event reached this state in good time."""
    catalog = catalog_of(config, runtime)
    content = find_content(catalog, word)
    with open_session(config, catalog, runtime, dry_run=True) as session:
        state, target = session.state, session.target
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
