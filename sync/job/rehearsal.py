"""A sandbox that fits a config: its catalog, its credentials and its duplicate window."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from sync.catalog import read_catalog
from sync.config import Config
from sync.job.inputs import rules_of
from sync.runtime import Clock
from sync.sandbox import Conditions, Imitation, Sandbox, Shelf
from sync.sandbox.academy import AcademyImitation, Publisher, Users
from sync.sandbox.intrepid import IntrepidImitation
from sync.sandbox.kaspersky import KasperskyImitation
from sync.sandbox.nextthought import NextThoughtImitation


def sandbox_for(
    config: Config,
    conditions: Conditions,
    clock: Clock,
    data: Path | None = None,
    other_clients: Iterable[str] = (),
) -> Sandbox:
    """`data` keeps its accounts. `other_clients` are emails that it treats as not ours."""
    target, shelf = config.target, Shelf(data)
    # Without a catalog, the sandbox offers whatever the config asks for.
    content = [word for rule in config.assignments for word in rule.content]
    imitation: Imitation
    match target.type:
        case "academy":
            imitation = _academy(config, conditions, clock, shelf, other_clients)
        case "nextthought":
            login = target.username.get_secret_value(), target.password.get_secret_value()
            imitation = NextThoughtImitation(login, content, shelf)
        case "intrepid":
            imitation = IntrepidImitation(target.api_key.get_secret_value(), content, shelf)
        case "kaspersky":
            groups = [*content, *filter(None, [target.leaver_group])]
            imitation = KasperskyImitation(target.token.get_secret_value(), groups, shelf)
    return Sandbox(imitation, conditions, clock)


def _academy(
    config: Config, conditions: Conditions, clock: Clock, shelf: Shelf, other_clients: Iterable[str]
) -> AcademyImitation:
    target, events, catalog = config.target, config.events, read_catalog(config)
    users = Users(catalog, rules_of(config, catalog).paths, shelf)
    for email in other_clients:
        users.add_foreign(email)
    receiver = events.username.get_secret_value(), events.password.get_secret_value()
    publisher = Publisher(users, f"http://127.0.0.1:{events.port}/events", receiver)
    credentials = target.client_id.get_secret_value(), target.client_secret.get_secret_value()
    return AcademyImitation(publisher, credentials, conditions, clock)


def sandbox_file(config: Config) -> Path:
    return config.state.with_suffix(".sandbox.jsonl")
