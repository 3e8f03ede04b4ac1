"""Reading what a plan is made from: the roster, the catalog, the rules and the state."""

import uuid
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime

from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.rules import rules_of
from sync.job.steps.unchanged_exports import refuse_unchanged
from sync.model import REHEARSAL, Catalog, Content, DecisionKind, Origin, Platform, Reads, Roster
from sync.planning.people import Scope
from sync.planning.rules import Rules
from sync.planning.snapshot import Snapshot, take_snapshot
from sync.roster import Files, read_roster
from sync.runtime import Runtime
from sync.state import State
from sync.targets.protocol import ListsContent, connect
from sync.text import listed


@dataclass(frozen=True)
class Inputs:
    """All that a plan is made from, apart from the state and the accounts on the platform."""

    catalog: Catalog
    rules: Rules
    roster: Roster
    platform: Platform
    read_at: datetime


def read_inputs(
    config: Config, runtime: Runtime, roster: Files = None, subjects: Collection[str] = ()
) -> Inputs:
    """Reads the catalog, the rules and the roster, and raises all their problems as one error.

    `roster` has files to read instead of the config's. `subjects` are the names of further fields
    or columns to read from the roster, because `--where` filters on them.
    """
    problems = Problems()
    now = runtime.now(config.timezone)
    catalog = None
    rules = None
    with problems.gathered():
        catalog = config.read_catalog()
        if catalog:
            rules = rules_of(config, catalog)
    with problems.gathered():
        read = read_roster(config, catalog, now, roster, subjects, runtime)
    runtime.check_stop()
    problems.raise_any()
    # The platform is asked for its catalog only now, so that bad input costs no request.
    catalog = catalog or catalog_of(config, runtime)
    rules = rules or rules_of(config, catalog)
    return Inputs(
        catalog=catalog,
        rules=rules,
        roster=read,
        platform=platform_of(config, catalog),
        read_at=now,
    )


def catalog_of(config: Config, runtime: Runtime) -> Catalog:
    """Returns the catalog of courses and locations from the config's files, or else the platform.

    If the platform can't list its content either, the catalog is empty and accepts any name.
    """
    if catalog := config.read_catalog():
        return catalog
    with closing(connect(config, config.target.client_key, runtime)) as target:
        if not isinstance(target, ListsContent):
            return Catalog(files="the config", client="", locations={}, content=(), open_ended=True)
        require_keys(config)
        return target.catalog()


def require_keys(config: Config) -> None:
    """Raises an error if the config's `target` section lacks a required setting.

    A config that was loaded for offline use may lack some, such as the credentials.
    """
    if missing := config.target.missing:
        raise InputError(f"{config.path}: target needs {listed(missing)}. Add what is missing.")


def require_reads(config: Config, command: str) -> None:
    """Raises an error, which names `command`, if the platform has no way to look up an account."""
    if config.target.abilities.reads is Reads.NOTHING:
        raise InputError(
            f"{command}: {config.target.type} has no way to look an account up. "
            "A run links each account that has the person's HR id."
        )


def platform_of(config: Config, catalog: Catalog | None) -> Platform:
    """Returns the platform's type and URL, and the id by which it knows this organisation.

    A state and a saved plan record these, so that they are never used with another platform.
    """
    if config.is_rehearsal:
        # A rehearsal keeps its state although its port changes, and its client may change too.
        return Platform(type=config.target.type, url=REHEARSAL, client=REHEARSAL)
    client = catalog.client if catalog else config.target.client_key
    return Platform(type=config.target.type, url=config.target.url, client=client)


def load_snapshot(state: State, inputs: Inputs, scope: Scope, command: str = "plan") -> Snapshot:
    """Returns the people, the rules and the stored records that a plan starts from.

    It combines the roster and rules in `inputs` with the state, and makes no request. `scope` may
    limit it to some people. `command` is the name of the command that it is for. It raises
    `InputError` if the state shows that a file is older than its `max_age`.
    """
    now = inputs.read_at
    catalog = inputs.catalog
    assignments = inputs.rules.assignments
    if not scope.partial:
        refuse_unchanged(inputs.roster.files, state, now.date())
    state.enrolments.respell(catalog.content)
    state.waiting_events.take_in()
    with state.database.reading():
        origin = Origin(
            id=uuid.uuid4().hex,
            made_at=now,
            today=now.date(),
            platform=inputs.platform,
            state=state.id,
            roster=inputs.roster.source.path,
            roster_sha256=inputs.roster.sha256,
            files=tuple(source.path for source in inputs.roster.sources),
            command=command,
            everyone=command == "plan" and scope.is_everyone,
            last_run=state.runs.last_number(),
            # The numbers that a dry run gave to waiting events may yet go to other completions.
            last_completion=state.completions.last_number() - state.waiting_events.previewed,
            decisions=tuple(
                decision.number
                for decision in state.decisions.all(now.date())
                if decision.kind is not DecisionKind.ACKNOWLEDGE
                and decision.is_in_force(now.date())
            ),
        )
        stored = state.load(_offered(catalog), now.timestamp(), now.date())
        if command == "plan" and not scope.partial:
            files = tuple(state.exports.compare(file) for file in inputs.roster.files)
            stored = replace(stored, files=files)
        content = catalog.content or assignments.by_id.values()
        training = state.completions.training({item.key: item.id for item in content})
        training = training.with_equivalents(assignments.equivalent_ids)
        return take_snapshot(inputs.roster, stored, inputs.rules, scope, origin, training)


def _offered(catalog: Catalog) -> Collection[Content] | None:
    """Returns the content that the catalog offers, or `None` if the catalog accepts any name."""
    return None if catalog.open_ended else catalog.content
