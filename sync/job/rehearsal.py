"""`--sandbox`: a config turned on an imitation in this process, with a state of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from sync.config import Assignment, Config, Notify, RosterConfig, TargetConfig
from sync.config.schema import Events
from sync.errors import StorageError
from sync.job.sandbox import sandbox_for
from sync.job.steps.inputs import platform_of
from sync.job.steps.runs_folder import run_files
from sync.model import REHEARSAL, Catalog, Content, ContentKind
from sync.runtime import Runtime
from sync.sandbox import Conditions
from sync.state import open_state
from sync.system.http_server import serving
from sync.targets.academy.wire import ROLES
from sync.text import fold, listed

SAMPLE_COURSE, SAMPLE_LOCATION = "Sample course", "Sample location"


@contextmanager
def rehearsal(
    config: Config, runtime: Runtime, *, writes: bool
) -> Iterator[tuple[Config, list[str]]]:
    """Gives the config to use, and sentences on how it differs from the real one."""
    stand_ins = []
    assignments = config.assignments
    if not assignments:
        assignments = (Assignment(name="everyone", content=[SAMPLE_COURSE]),)
        stand_ins.append("a sample course for everyone")
    catalog = _catalog(config)
    rosters = dict(config.all_rosters)
    if catalog and catalog.any_location:
        stand_ins.append("a catalog made of the roster's locations and the config's content")
        rosters = {name: _with_a_location(roster) for name, roster in rosters.items()}
    rehearsed = config.for_rehearsal(
        catalog,
        roster=next(iter(rosters.values())),
        rosters=rosters if config.rosters else {},
        target=_target(config.target),
        assignments=assignments,
        state=config.state.with_suffix(".rehearsal.db"),
        notify=Notify(),
        events=Events(),
    )
    notes = [f"It makes do with {listed(stand_ins)}."] * bool(stand_ins)
    accounts = config.state.with_suffix(".rehearsal.jsonl")
    if _had_other_locations(rehearsed, catalog):
        notes.append("The last one had another catalog, so this one starts again.")
        _delete(rehearsed.state, accounts)
    if rehearsed.state.exists():
        notes.append(f"It goes on from the last: delete {rehearsed.state.stem}.* to start again.")
    elif not accounts.exists():  # Or an earlier rehearsal's runs would pass for a lost state's.
        _delete(*(file.path for file in run_files(rehearsed)))
    conditions = Conditions(duplicate_window=0)
    sandbox = sandbox_for(rehearsed, conditions, runtime.clock, accounts, dry_run=not writes)
    with serving(sandbox.app) as url:
        target = rehearsed.target.model_copy(update={"url": url})
        yield rehearsed.model_copy(update={"target": target}), notes


def _had_other_locations(rehearsed: Config, catalog: Catalog | None) -> bool:
    """Whether the catalog has none of the accounts' locations, so that everyone would move."""
    if not (catalog and catalog.locations and rehearsed.state.exists()):
        return False
    with open_state(rehearsed.state, platform_of(rehearsed, catalog), dry_run=True) as state:
        links = state.links.all().values()
    used = {id for link in links for id in link.account.profile.locations}
    return bool(used) and used.isdisjoint(catalog.locations)


def _delete(*files: Path) -> None:
    try:
        for file in files:
            file.unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"{file}: cannot be deleted ({error.strerror}). Delete it.") from None


def _target(real: TargetConfig) -> TargetConfig:
    """No real credential is used, even on loopback."""
    keys = dict.fromkeys(real.required, REHEARSAL) | dict(real.reserved_content)
    return TargetConfig(type=real.type, rate_limit=1000, duplicate_window=0, **keys)


def _catalog(config: Config) -> Catalog | None:
    if "catalog" not in config.target.required:
        return None
    words = config.content_words if config.assignments else [SAMPLE_COURSE]
    files, missing = config.target.files, config.target.missing
    if files and "client" not in missing and all(file.exists() for file in files):
        real = config.read_catalog()
        assert real is not None
        sample = () if config.assignments else (_content(SAMPLE_COURSE, config),)
        return replace(real, client=REHEARSAL, content=(*real.content, *sample))
    words += [word for path, courses in config.learning_paths.items() for word in (path, *courses)]
    content = {fold(word): _content(word, config) for word in words}.values()
    return Catalog("the config", REHEARSAL, {}, tuple(content), ROLES, any_location=True)


def _content(word: str, config: Config) -> Content:
    is_path = fold(word) in map(fold, config.learning_paths)
    return Content(word, ContentKind.PATH if is_path else ContentKind.COURSE, "", word)


def _with_a_location(roster: RosterConfig) -> RosterConfig:
    if roster.provides("location"):
        return roster
    defaults = roster.defaults.model_copy(update={"location": SAMPLE_LOCATION})
    return roster.model_copy(update={"defaults": defaults})
