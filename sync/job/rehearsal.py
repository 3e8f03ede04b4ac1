"""A sandbox that fits a config: its catalog, its credentials and its duplicate window."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from sync.config import Config
from sync.job.inputs import catalog_of, rules_of
from sync.runtime import Clock
from sync.sandbox import Conditions, Sandbox, Shelf
from sync.sandbox.academy import AcademyImitation, Publisher, Users


def sandbox_for(
    config: Config,
    conditions: Conditions,
    clock: Clock,
    data: Path | None = None,
    other_clients: Iterable[str] = (),
) -> Sandbox:
    """`data` keeps its accounts. `other_clients` are emails that it treats as not ours."""
    target, catalog = config.target, catalog_of(config)
    users = Users(catalog, rules_of(config, catalog).paths, Shelf(data))
    for email in other_clients:
        users.add_foreign(email)
    credentials = target.client_id.get_secret_value(), target.client_secret.get_secret_value()
    events = config.events
    receiver = events.username.get_secret_value(), events.password.get_secret_value()
    publisher = Publisher(users, f"http://127.0.0.1:{events.port}/events", receiver)
    return Sandbox(AcademyImitation(publisher, credentials, conditions, clock), conditions, clock)


def sandbox_file(config: Config) -> Path:
    return config.state.with_suffix(".sandbox.jsonl")
