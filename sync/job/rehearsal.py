"""The work of `--sandbox`: pointing a config at an imitation in this process.

A rehearsal has a state of its own, and never touches the real platform or the real state.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sync.config import Assignment, Config, RosterConfig, TargetConfig
from sync.config.schema import Events
from sync.job.sandbox import sandbox_for
from sync.job.steps.inputs import platform_of
from sync.job.steps.runs_folder import run_files
from sync.model import REHEARSAL, Catalog, Content, ContentKind
from sync.runtime import Runtime
from sync.sandbox import Conditions
from sync.state import count_file, open_state
from sync.system.files import delete_files
from sync.system.http_server import serving
from sync.targets.academy.wire import ROLES
from sync.text import fold, listed

SAMPLE_COURSE = "Sample course"
SAMPLE_LOCATION = "Sample location"


@contextmanager
def rehearsal(
    config: Config, runtime: Runtime, *, writes: bool
) -> Iterator[tuple[Config, list[str]]]:
    """Serves a local imitation of the platform during the `with` block, for a trial run.

    Yields a copy of the config that points at the imitation, and a list of sentences for the user
    on how the trial differs from a real run. The imitation saves changes to its accounts only if
    `writes` is true.
    """
    catalog = _rehearsal_catalog(config)
    rehearsed, stand_ins = _rehearsal_config(config, catalog)
    notes = []
    if stand_ins:
        notes.append(f"The config is not complete, so it uses {listed(stand_ins)}.")
    accounts = config.state.with_suffix(".rehearsal.jsonl")
    if _had_other_locations(rehearsed, catalog):
        notes.append("The last rehearsal had another catalog, so this one starts again.")
        delete_files([rehearsed.state, accounts])
    if rehearsed.state.exists():
        notes.append(
            f"It continues from the last rehearsal. To start again, delete {rehearsed.state.stem}.*"
        )
    elif not accounts.exists():
        # An earlier rehearsal's files would make it look as if the state had been lost.
        delete_files([count_file(rehearsed.state), *(file.path for file in run_files(rehearsed))])
    conditions = Conditions(duplicate_window=0)
    sandbox = sandbox_for(rehearsed, conditions, runtime.clock, data=accounts, dry_run=not writes)
    with serving(sandbox.app) as url:
        target = rehearsed.target.model_copy(update={"url": url})
        yield rehearsed.model_copy(update={"target": target}), notes


def _rehearsal_config(config: Config, catalog: Catalog | None) -> tuple[Config, list[str]]:
    """Returns a copy of the config for a trial run against a local imitation of the platform.

    It also returns a phrase for each thing that the config lacks and that had to be made up, such
    as "a sample course for everyone".
    """
    stand_ins = []
    assignments = config.assignments
    if not assignments:
        assignments = (Assignment(name="everyone", content=[SAMPLE_COURSE]),)
        stand_ins.append("a sample course for everyone")
    rosters = dict(config.all_rosters)
    if catalog and catalog.any_location:
        stand_ins.append("a catalog made of the roster's locations and the config's content")
        rosters = {name: _with_a_location(roster) for name, roster in rosters.items()}
    rehearsed = config.for_rehearsal(
        catalog,
        roster=next(iter(rosters.values())),
        rosters=rosters if config.rosters else {},
        target=_rehearsal_target(config.target),
        assignments=assignments,
        state=config.state.with_suffix(".rehearsal.db"),
        notify=config.notify.without_urls(),
        events=Events(),
    )
    return rehearsed, stand_ins


def _had_other_locations(rehearsed: Config, catalog: Catalog | None) -> bool:
    """Whether the accounts left by the last trial run are all at locations that `catalog` lacks.

    `rehearsed` is the config for trial runs against an imitation of the platform. Going on from
    such a trial would move every account to another location.
    """
    if not (catalog and catalog.locations and rehearsed.state.exists()):
        return False
    with open_state(
        rehearsed.state, platform_of(rehearsed, catalog), dry_run=True, zone=rehearsed.timezone
    ) as state:
        links = state.links.all().values()
    used: set[str] = set()
    for link in links:
        used.update(link.account.profile.locations)
    return bool(used) and used.isdisjoint(catalog.locations)


def _rehearsal_target(real: TargetConfig) -> TargetConfig:
    """Returns the config's `target` section for a trial run against an imitation of the platform.

    It has the same type of platform as the `real` section, and made-up credentials. No real
    credential is used, even on loopback.
    """
    keys = dict.fromkeys(real.required, REHEARSAL) | dict(real.reserved_content)
    return TargetConfig(type=real.type, rate_limit=1000, duplicate_window=0, **keys)


def _rehearsal_catalog(config: Config) -> Catalog | None:
    """Returns the catalog of courses and locations for a trial run on an imitated platform.

    That is the real catalog if its files exist and the config names the organisation
    (`target.client`). Otherwise a catalog is made up from the courses that the config names.
    Returns None if this type of platform has no catalog files.
    """
    target = config.target
    if "catalog" not in target.required:
        return None
    has_files = bool(target.files) and all(file.exists() for file in target.files)
    if not has_files or "client" in target.missing:
        return _made_up_catalog(config)
    real = config.read_catalog()
    assert real is not None
    content = real.content
    if not config.assignments:
        content += (_made_up_content(SAMPLE_COURSE, config),)
    return replace(real, client=REHEARSAL, content=content)


def _made_up_catalog(config: Config) -> Catalog:
    """Returns a catalog that has the content which the config names, and accepts any location."""
    names = list(config.content_words) if config.assignments else [SAMPLE_COURSE]
    for path, courses in config.learning_paths.items():
        names.append(path)
        names.extend(courses)
    content = {fold(name): _made_up_content(name, config) for name in names}
    return Catalog(
        files="the config",
        client=REHEARSAL,
        locations={},
        content=tuple(content.values()),
        roles=ROLES,
        any_location=True,
    )


def _made_up_content(name: str, config: Config) -> Content:
    """Returns a made-up course with `name` as its name and id.

    It is a learning path instead if the config's `learning_paths` has that name.
    """
    is_path = any(fold(name) == fold(path) for path in config.learning_paths)
    kind = ContentKind.PATH if is_path else ContentKind.COURSE
    return Content(id=name, kind=kind, sku="", name=name)


def _with_a_location(roster: RosterConfig) -> RosterConfig:
    """Returns the roster's config, with a made-up default location if it provides no location."""
    if roster.provides("location"):
        return roster
    defaults = roster.defaults.model_copy(update={"location": SAMPLE_LOCATION})
    return roster.model_copy(update={"defaults": defaults})
