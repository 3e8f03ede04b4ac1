"""`check`: how the files were understood, and whether the credentials work."""

from contextlib import closing

from sync.config import Config
from sync.errors import InputError, Problems
from sync.job.steps.inputs import catalog_of, platform_of
from sync.job.steps.rules import rules_of
from sync.model import CheckResult, Stored
from sync.notify.send import check_notify
from sync.planning.baselines import Baselines
from sync.planning.merge_rows import people_of
from sync.planning.rules import Rules
from sync.roster import Files, read_roster
from sync.runtime import Runtime
from sync.state import open_state
from sync.system.garbage_collector import collector_paused
from sync.targets.protocol import connect, require_alive
from sync.wording.views import as_hold


def check_files(config: Config, runtime: Runtime, roster: Files = None) -> CheckResult:
    """Reads the roster even if the catalog is wrong or still to come."""
    problems, catalog = Problems(), None
    rules = Rules(config.target.abilities, config.policy, config.guards)
    if {"catalog", "client"}.isdisjoint(config.target.missing):
        with problems.gathered():
            if catalog := config.read_catalog():
                rules = rules_of(config, catalog)
    now, read = runtime.now(config.timezone), None
    with problems.gathered(), collector_paused():
        read = read_roster(config, catalog, now, roster)
    if read is None:
        problems.raise_any()
    assert read is not None
    people, without_id = people_of(read, Baselines(read, rules, Stored(), now.date()))
    everyone = (*people.values(), *without_id)
    holds = [as_hold(person.held(*person.problems)) for person in everyone if person.problems]
    return CheckResult(
        roster=read,
        people=everyone,
        catalog=catalog,
        problems=tuple(problems.found),
        holds=tuple(holds),
    )


def check_platform(config: Config, result: CheckResult, runtime: Runtime) -> None:
    """The notification URLs are usable, the state is this platform's, and the platform agrees."""
    if problems := config.unset_in("notify") or check_notify(config.path, config.notify):
        raise InputError(*problems)
    platform = platform_of(config, result.catalog)
    with open_state(config.state, platform, dry_run=True) as state:
        state.database.verify()
    with closing(connect(config, platform.client, runtime)) as target:
        require_alive(target, config.target.url)
        target.check_clock(ask=False)
    if result.catalog is None:
        rules_of(config, catalog_of(config, runtime))
