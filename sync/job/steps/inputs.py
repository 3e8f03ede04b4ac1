"""Reading what a plan is made from: the roster, the catalog, the rules and the state."""

import uuid
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime

from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.rules import rules_of
from sync.model import REHEARSAL, Catalog, Content, Origin, Platform, Reads, Roster, Training
from sync.planning.people import Scope
from sync.planning.rules import Rules
from sync.planning.snapshot import Snapshot, take_snapshot
from sync.roster import Files, read_roster
from sync.runtime import Runtime
from sync.state import State
from sync.system.garbage_collector import collector_paused
from sync.targets.protocol import ListsContent, connect
from sync.text import listed


@dataclass(frozen=True)
class Inputs:
    catalog: Catalog
    rules: Rules
    roster: Roster
    platform: Platform
    read_at: datetime


def read_inputs(
    config: Config, runtime: Runtime, roster: Files = None, subjects: Collection[str] = ()
) -> Inputs:
    """Raises one `InputError` with the problems of all the files."""
    problems, catalog, rules, now = Problems(), None, None, runtime.now(config.timezone)
    with problems.gathered():
        if catalog := config.read_catalog():
            rules = rules_of(config, catalog)
    with problems.gathered(), collector_paused():
        people = read_roster(config, catalog, now, roster, subjects)
    runtime.check_stop()
    problems.raise_any()
    # Only now, so that bad input is refused before any request.
    catalog = catalog or catalog_of(config, runtime)
    rules = rules or rules_of(config, catalog)
    return Inputs(catalog, rules, people, platform_of(config, catalog), now)


def catalog_of(config: Config, runtime: Runtime) -> Catalog:
    """From files or from the platform. One that has no catalog takes any word."""
    if catalog := config.read_catalog():
        return catalog
    with closing(connect(config, config.target.client_key, runtime)) as target:
        if not isinstance(target, ListsContent):
            return Catalog("the config", "", {}, (), open_ended=True)
        require_keys(config)
        return target.catalog()


def require_keys(config: Config) -> None:
    """For a config that was loaded for use offline."""
    if missing := config.target.missing:
        raise InputError(f"{config.path}: target needs {listed(missing)}. Add what is missing.")


def require_reads(config: Config, command: str) -> None:
    if config.target.abilities.reads is Reads.NOTHING:
        raise InputError(
            f"{command}: {config.target.type} has no way to look an account up. "
            "A run links each account that has the person's HR id."
        )


def platform_of(config: Config, catalog: Catalog | None) -> Platform:
    if config.is_rehearsal:  # Its port changes, and its client with the catalog.
        return Platform(config.target.type, REHEARSAL, REHEARSAL)
    client = catalog.client if catalog else config.target.client_key
    return Platform(config.target.type, config.target.url, client)


def load_snapshot(state: State, inputs: Inputs, scope: Scope, command: str = "plan") -> Snapshot:
    """Puts the inputs together with what the state holds. It makes no request."""
    now, source, catalog = inputs.read_at, inputs.roster.source, inputs.catalog
    assignments = inputs.rules.assignments
    state.enrolments.respell(catalog.content)
    with collector_paused(), state.database.reading():
        origin = Origin(
            id=uuid.uuid4().hex,
            made_at=now,
            today=now.date(),
            platform=inputs.platform,
            state=state.id,
            roster=source.path,
            roster_sha256=inputs.roster.sha256,
            files=tuple(each.path for each in inputs.roster.sources),
            command=command,
            everyone=command == "plan" and scope == Scope(),
            last_run=state.runs.last_number(),
            last_completion=state.completions.last_number(),
        )
        stored = state.load(_offered(catalog), now.timestamp())
        training = Training()
        if assignments.has_deadlines or command in ("report", "undo"):
            content = catalog.content or assignments.by_id.values()
            training = state.completions.training({each.key: each.id for each in content})
            training = training.with_equivalents(assignments.equivalent_ids)
        return take_snapshot(inputs.roster, stored, inputs.rules, scope, origin, training)


def _offered(catalog: Catalog) -> Collection[Content] | None:
    return None if catalog.open_ended else catalog.content
