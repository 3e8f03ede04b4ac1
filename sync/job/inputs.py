"""What a plan starts from: the roster, the catalog and the rules."""

from __future__ import annotations

import gc
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sync.catalog import find_content, read_catalog
from sync.config import Config
from sync.errors import InputError, Problems
from sync.model import Catalog, Content, ContentKind, Platform, Reads, Roster
from sync.planning import Rule, Rules
from sync.roster import check_fixed_values, read_roster
from sync.runtime import Runtime
from sync.targets import ListsContent, abilities_of, connect
from sync.words import any_of, listed, quoted, suggestion


@dataclass(frozen=True)
class Inputs:
    catalog: Catalog
    rules: Rules
    roster: Roster


def read_inputs(
    config: Config, runtime: Runtime, roster: Path | None = None, subjects: Collection[str] = ()
) -> Inputs:
    """Raises one `InputError` with the problems of all the files."""
    problems, catalog, rules = Problems(), None, None
    with problems.gathered():
        if catalog := filed_catalog(config):
            rules = rules_of(config, catalog)
    with problems.gathered(), collector_paused():
        people = read_roster(config, catalog, local_now(config, runtime), roster, subjects)
    runtime.check_stop()
    problems.raise_any()
    # Only now, so that bad input is refused before any request.
    catalog = catalog or catalog_of(config, runtime)
    return Inputs(catalog, rules or rules_of(config, catalog), people)


def filed_catalog(config: Config) -> Catalog | None:
    """The catalog, if this platform's comes as files."""
    require_keys(config, among=("catalog", "client"))
    return read_catalog(config) if config.target.catalog else None


def catalog_of(config: Config, runtime: Runtime) -> Catalog:
    """From files or from the platform. One that has no catalog takes any word."""
    if catalog := filed_catalog(config):
        return catalog
    with closing(connect(config, config.target.external_type, runtime)) as target:
        if not isinstance(target, ListsContent):
            return Catalog("the config", "", {}, (), open_ended=True)
        require_keys(config)
        return target.catalog()


def require_keys(config: Config, among: Collection[str] = ()) -> None:
    """For a config that was loaded for use offline."""
    if missing := [key for key in config.target.missing if key in among or not among]:
        raise InputError(f"{config.path}: target needs {listed(missing)}. Add what is missing.")


def require_reads(config: Config, command: str) -> None:
    if abilities_of(config.target).reads is Reads.NOTHING:
        raise InputError(
            f"{command}: {config.target.type} has no way to look an account up. "
            "A run links each account that has the person's HR id."
        )


def platform_of(config: Config, catalog: Catalog | None) -> Platform:
    client = catalog.client if catalog else config.target.external_type
    return Platform(config.target.type, config.target.url, client)


def local_now(config: Config, runtime: Runtime) -> datetime:
    return datetime.fromtimestamp(runtime.clock.now(), UTC).astimezone(config.roster.timezone)


def rules_of(config: Config, catalog: Catalog) -> Rules:
    problems = Problems()

    def resolved(key: str, words: Collection[str]) -> tuple[Content, ...]:
        found = []
        for word in words:
            with problems.gathered(f"{config.path}: {key}: "):
                found.append(find_content(catalog, word))
        return tuple(dict.fromkeys(found))

    assignments = tuple(
        Rule(
            each.name,
            resolved(f"assignment {quoted(each.name)}", each.content),
            each.when,
            each.unless,
            each.due_in.days if each.due_in else None,
            each.renew_every.days if each.renew_every else None,
        )
        for each in config.assignments
    )
    paths = {}
    for word, courses in config.learning_paths.items():
        for path in resolved("learning_paths", [word]):
            paths[path] = resolved("learning_paths", courses)
            if path.kind is not ContentKind.PATH:
                problems.add(f"{config.path}: learning_paths: {path} is a course. Name a path.")
    if config.target.leaver_group:
        for group in resolved("target.leaver_group", [config.target.leaver_group]):
            if any(group in rule.content for rule in assignments):
                problems.add(f"{config.path}: target.leaver_group is also assigned. Use another.")
    abilities = abilities_of(config.target)
    if abilities.has("locations"):
        for problem in (
            *check_fixed_values(config.roster, catalog),
            *_location_problems(config, catalog),
        ):
            problems.add(f"{config.path}: {problem}")
    problems.raise_any()
    end_dates = config.roster.provides("end_date")
    return Rules(
        abilities, config.policy, config.guards, assignments, paths, catalog.locations, end_dates
    )


def _location_problems(config: Config, catalog: Catalog) -> Iterator[str]:
    if not config.roster.provides("location"):
        yield (
            "roster: Academy needs a location for every account. Map roster.columns.location, "
            "or name one for everybody as roster.defaults.location."
        )
    # A misspelt location in a rule would silently leave a whole branch untrained.
    for rule in config.assignments:
        for pattern in (*rule.when.get("location", ()), *rule.unless.get("location", ())):
            if pattern and not any(map(any_of((pattern,)), catalog.locations.values())):
                hint = suggestion(pattern, catalog.locations.values(), "Use a name from there.")
                yield (
                    f"assignment {quoted(rule.name)}: location {quoted(pattern)} is not in "
                    f"{catalog.files}. {hint}"
                )


@contextmanager
def collector_paused() -> Iterator[None]:
    """While a large roster's values pile up, the cycle collector rescans them and frees none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # Straight to the oldest generation, or the next collection would scan them after all.
        gc.freeze()
        gc.unfreeze()
        if was_enabled:
            gc.enable()
