"""The work of `check`: reading the files, and trying the credentials."""

from collections.abc import Mapping
from contextlib import closing
from datetime import date

from sync.config import Config
from sync.digests.address_book import AddressBook
from sync.digests.coverage import coverage_of
from sync.errors import InputError, Problems
from sync.job.steps.inputs import catalog_of, platform_of
from sync.job.steps.rules import rules_of
from sync.job.steps.unchanged_exports import refuse_unchanged
from sync.model import CheckResult, Coverage, Person, Roster, Stored
from sync.notify.check import check_notify
from sync.planning.baselines import Baselines
from sync.planning.merge_rows import people_of
from sync.planning.people import People, Scope
from sync.planning.rules import Rules
from sync.roster import Files, read_roster
from sync.runtime import Runtime
from sync.state import open_state
from sync.targets.protocol import connect, require_alive
from sync.text import quoted, suggestion
from sync.wording.views import as_hold


def check_files(config: Config, runtime: Runtime, roster: Files = None) -> CheckResult:
    """Reads the roster and the catalog of courses and locations, and returns what was understood.

    The platform is not contacted. `roster` has files to read instead of the config's. A roster that
    can't be read raises an error. Problems with the catalog or the config's rules are only listed
    in the result, so that the roster can be checked before they are put right.
    """
    problems = Problems()
    catalog = None
    rules = Rules(abilities=config.target.abilities, policy=config.policy, guards=config.guards)
    if {"catalog", "client"}.isdisjoint(config.target.missing):
        with problems.gathered():
            catalog = config.read_catalog()
            if catalog:
                rules = rules_of(config, catalog)
    now = runtime.now(config.timezone)
    read = None
    with problems.gathered():
        read = read_roster(config, catalog, now, roster, runtime=runtime)
    if read is None:
        problems.raise_any()
    assert read is not None
    people, without_id = people_of(read, Baselines(read, rules, Stored(), now))
    everyone = (*people.values(), *without_id)
    holds = [as_hold(person.held(*person.problems)) for person in everyone if person.problems]
    digests = _coverage(config, read, people, now.date())
    for digest in config.notify.digests:
        for header in sorted(read.lacking.intersection(digest.subjects)):
            problems.add(
                f"{config.path}: the digest {quoted(digest.name)} needs the column "
                f"{quoted(header)}, which no roster has. "
                + suggestion(header, read.unread, otherwise="Correct its `to` or `where`.")
            )
    return CheckResult(
        roster=read,
        people=everyone,
        catalog=catalog,
        problems=tuple(problems.found),
        holds=tuple(holds),
        digests=digests,
    )


def _coverage(
    config: Config, roster: Roster, by_id: Mapping[str, Person], today: date
) -> tuple[Coverage, ...]:
    """Returns, for each digest, the people on the roster for whom it has no usable recipient."""
    people = People(
        by_id=by_id,
        without_id=(),
        links={},
        former_ids={},
        ignore=config.policy.ignore,
        scope=Scope(),
        has_several_rosters=roster.has_several,
    )
    book = AddressBook(people, config.notify.mail.domains, today)
    return tuple(coverage_of(config.notify.digests, people.selected_active, book))


def check_platform(config: Config, result: CheckResult, runtime: Runtime) -> None:
    """Raises an error unless all that a run needs besides its files is in order.

    The notification URLs must be usable, the state undamaged and made for this platform, and the
    platform must accept the credentials and agree about the date.

    `result` is what checking the roster and catalog files gave.
    """
    problems = config.unset_in("notify") or check_notify(config.path, config.notify)
    if problems:
        raise InputError(*problems)
    platform = platform_of(config, result.catalog)
    with open_state(config.state, platform, dry_run=True, zone=config.timezone) as state:
        state.database.verify()
        refuse_unchanged(result.roster.files, state, runtime.now(config.timezone).date())
    with closing(connect(config, platform.client, runtime)) as target:
        require_alive(target, config.target.url)
        target.check_clock(ask=False)
    if result.catalog is None:
        # There was no catalog file, so `check_files` could not check the rules.
        rules_of(config, catalog_of(config, runtime))
