"""How the files were understood, and whether the platform lets us in."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path

from sync.catalog import read_catalog
from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.inputs import catalog_of, collector_paused, local_now, platform_of, rules_of
from sync.model import Memory, Reading, Training
from sync.notifying import check_notify
from sync.planning import Rules, Scope, take_census
from sync.roster import read_roster
from sync.runtime import Runtime
from sync.state import open_state
from sync.targets import abilities_of, connect, require_alive


def check_files(config: Config, runtime: Runtime, roster: Path | None = None) -> Reading:
    """Reads the roster even if the catalog is wrong or still to come."""
    problems, catalog, rules = (
        Problems(),
        None,
        Rules(abilities_of(config.target), config.policy, config.guards),
    )
    if config.target.catalog and config.target.client:
        with problems.gathered():
            catalog = read_catalog(config)
            rules = rules_of(config, catalog)
    now, read = local_now(config, runtime), None
    with problems.gathered(), collector_paused():
        read = read_roster(config, catalog, now, roster)
    if read is None:
        problems.raise_any()
    assert read is not None
    census = take_census(read, Memory(), rules, Scope(), now.date(), Training())
    return Reading(read, (*census.on_roster, *census.strays), catalog, tuple(problems.found))


def check_platform(config: Config, reading: Reading, runtime: Runtime) -> None:
    """The notification URLs are usable, the state is this platform's, and the platform agrees."""
    if problems := config.unset_in("notify") or check_notify(config.path, config.notify):
        raise InputError(*problems)
    platform = platform_of(config, reading.catalog)
    with open_state(config.state, platform, scratch=True) as state:
        state.database.verify()
    with closing(connect(config, platform.client, runtime)) as target:
        require_alive(target, config.target.url)
    if reading.catalog is None:
        rules_of(config, catalog_of(config, runtime))
