"""The work of `sandbox`: building an imitation that fits a config's catalog and credentials."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from pydantic import SecretStr

from sync.config import Config
from sync.job.steps.rules import rules_of
from sync.runtime import Clock
from sync.sandbox import Conditions
from sync.sandbox.protocol import Setup
from sync.sandbox.server import Sandbox
from sync.sandbox.store import Store


def sandbox_for(
    config: Config,
    conditions: Conditions,
    clock: Clock,
    data: Path | None = None,
    other_clients: Sequence[str] = (),
    *,
    dry_run: bool = False,
) -> Sandbox:
    """Returns a local web app that imitates the config's platform, ready to be served.

    `conditions` sets its latency, rate limit and faults. `data` is the file that keeps its
    accounts, which `dry_run` reads and never writes. `other_clients` are email addresses that it
    treats as belonging to another organisation on the platform.
    """
    target = config.target
    events = config.events
    store = Store(data, dry_run=dry_run)
    keys = {
        key: value.get_secret_value() if isinstance(value, SecretStr) else str(value)
        for key, value in target
    }
    content = [*config.content_words, *target.reserved_content.values()]
    catalog = config.read_catalog()
    paths = rules_of(config, catalog).assignments.paths if catalog else {}
    login = events.username.get_secret_value(), events.password.get_secret_value()
    setup = Setup(
        keys=keys,
        content=content,
        catalog=catalog,
        paths=paths,
        receiver=(f"http://127.0.0.1:{events.port}/events", login),
        other_clients=other_clients,
        conditions=conditions,
        clock=clock,
        store=store,
    )
    imitation = import_module(f"sync.sandbox.{target.type}").imitate(setup)
    return Sandbox(imitation, conditions, clock)


def sandbox_file(config: Config) -> Path:
    """Returns the default file for a sandbox's accounts, which is beside the state."""
    return config.state.with_suffix(".sandbox.jsonl")
