"""Fetching, joining and reading each of a config's rosters."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePath

from sync.config import Config, Export, Network, Remote, RosterConfig
from sync.delivery.fetch import fetch, refuse_if_stale
from sync.errors import InputError, Problems
from sync.model import Catalog, Roster, Source
from sync.roster.facts import ROSTER
from sync.roster.header_names import EFFECTIVE, looks_like, unread_notes
from sync.roster.join import joined
from sync.roster.rows import RowReader, labelled, section_of
from sync.tables import Table, header_key, read_table
from sync.text import listed, quoted, suggestion

log = logging.getLogger(__name__)

Files = str | Path | Iterable[str | Path] | Mapping[str, str | Path] | None
"""In place of the config's: a file, several as NAME=FILE, or files by roster name."""


def read_roster(
    config: Config,
    catalog: Catalog | None,
    now: datetime,
    files: Files = None,
    subjects: Collection[str] = (),
) -> Roster:
    """Each row keeps its facts about the rules' subjects, and these others."""
    subjects = list(dict.fromkeys([*config.subjects, *subjects]))
    paths, problems, rosters = _paths(config, files), Problems(), []
    if paths.keys() < config.all_rosters.keys() and (unset := config.unset_in("login")):
        raise InputError(*unset)
    for name, settings in config.all_rosters.items():
        path, zone = paths.get(name, settings.path), settings.timezone or config.timezone
        settings = settings.model_copy(update={"path": path, "timezone": zone})
        with problems.gathered():
            rosters.append(_read_one(name, settings, config, catalog, now, subjects, problems))
    problems.raise_any()
    if missing := set.intersection(*(lacking for _, lacking in rosters)):
        raise InputError(
            f"{config.path}: no roster has the field or column "
            f"{listed(map(quoted, sorted(missing)))}. Correct the condition."
        )
    return _as_one([roster for roster, _ in rosters])


def _read_one(
    name: str,
    settings: RosterConfig,
    config: Config,
    catalog: Catalog | None,
    now: datetime,
    subjects: Sequence[str],
    problems: Problems,
) -> tuple[Roster, set[str]]:
    """The roster, and the subjects that it lacks. One of `rosters` may lack what another has."""
    asked = [each for each in subjects if not settings.provides(each)]
    optional = [each for each in asked if each != ROSTER] if name else []
    required, section = _headers(settings, [] if name else asked), section_of(name)
    table, sources = _read_files(
        settings, config.network, section, required, optional, now, problems
    )
    roster = RowReader(table, name, settings, catalog, now).roster(
        subjects, rehearsal=config.is_rehearsal
    )
    _require_people(roster, section)
    unread, mapped = _unread(table, [*required, *optional]), settings.columns.mapped
    undated = "effective_date" not in mapped and any(looks_like(it, EFFECTIVE) for it in unread)
    roster = replace(
        roster,
        sources=(replace(roster.source, notes=tuple(unread_notes(unread, mapped))), *sources),
        headers=tuple(labelled(name, header) for header in (*required, *optional)),
        undated=frozenset([name] if undated else []),
    )
    return roster, {each for each in optional if each not in table.frame}


def _paths(config: Config, files: Files) -> dict[str, Path | Remote]:
    names, paths = list(config.all_rosters), dict[str, Path | Remote]()
    if isinstance(files, Mapping):
        given = [(name, str(file)) for name, file in files.items()]
    else:
        words = map(str, [files] if isinstance(files, str | Path) else files or ())
        given = [_split(word, names) for word in words if word]
    for name, file in given:
        if name not in names:
            hint = f"Write NAME=FILE, where NAME is {listed(names, last='or')}."
            raise InputError(f"--roster {file}: which roster this is can't be told. {hint}")
        if name in paths:
            log.warning("--roster is repeated, so only the last is read, and not %s.", paths[name])
        try:
            paths[name] = Remote.parse(file) if "://" in file else Path(file)
        except ValueError as error:
            raise InputError(f"--roster: {error}") from None
    return paths


def _split(word: str, names: Sequence[str]) -> tuple[str, str]:
    name, equals, file = word.partition("=")
    if equals and name and name in names:
        return name, file
    return names[0] if len(names) == 1 else "", word


def _headers(settings: RosterConfig, asked: Iterable[str]) -> list[str]:
    mapped = (
        header
        for column in settings.columns.mapped.values()
        for template in column
        for header in template.headers
    )
    included = (name for name in settings.include if not settings.provides(name))
    return list(dict.fromkeys([*mapped, *included, *asked]))


def _read_files(
    settings: RosterConfig,
    network: Network,
    section: str,
    required: list[str],
    optional: list[str],
    now: datetime,
    problems: Problems,
) -> tuple[Table, list[Source]]:
    """The roster's table with its joins, and the sources of those."""

    def read(export: Export, key: str, required: list[str], optional: list[str]) -> Table:
        with fetch(export, network, key) as file:
            table = read_table(
                file,
                required,
                optional,
                encoding=export.encoding,
                sheet=export.sheet,
                setting=f"{key}.",
            )
        with problems.gathered():
            refuse_if_stale(file, export, now, key)
        return replace(table, source=replace(table.source, other_matches=file.other_matches))

    if not settings.join:
        return read(settings, section, required, optional), []
    links = [join.matches or join.key for join in settings.join]
    wanted, sources = list(dict.fromkeys([*required, *optional, *links])), []
    table = read(settings, section, links[:1], wanted)
    for join, matches in zip(settings.join, links, strict=True):
        _require_columns(table, [matches])
        # The first file that has a header gives it, unless it is written as `jobs.csv: Status`.
        prefix = f"{PurePath(str(join.path)).name}: "
        columns = {each: each.removeprefix(prefix) for each in wanted if each not in table.frame}
        other = read(
            join.inheriting(settings), f"{section}.join", [join.key], list(columns.values())
        )
        columns = {name: header for name, header in columns.items() if header in other.frame}
        table = joined(table, other, join.key, matches, columns)
        sources.append(other.source)
    _require_columns(table, required)
    return table, sources


def _require_columns(table: Table, headers: Iterable[str]) -> None:
    known = f"The headers are {listed(map(quoted, table.headers), 30)}."
    if missing := [header for header in headers if header not in table.frame]:
        raise InputError(
            *(
                f"{table.source.path}: neither it nor a file joined to it has the column "
                f"{quoted(header)}. {suggestion(header, table.headers, known)}"
                for header in missing
            )
        )


def _require_people(roster: Roster, section: str) -> None:
    if not any(row.profile.external_id for row in roster.rows):
        cause = f"{section}.include leaves out every row" if roster.excluded else "no row has an id"
        raise InputError(
            f"{roster.source.path}: the roster has no people: {cause}. Check the export."
        )


def _unread(table: Table, read: Iterable[str]) -> list[str]:
    keys = {header_key(name) for header in read for name in (header, header.partition(": ")[2])}
    return [header for header in dict.fromkeys(table.headers) if header_key(header) not in keys]


def _as_one(rosters: Sequence[Roster]) -> Roster:
    if len(rosters) == 1:
        return rosters[0]
    jobs: Counter[str] = Counter()
    for each in rosters:
        jobs.update(each.jobs)
    return Roster(
        tuple(source for each in rosters for source in each.sources),
        tuple(row for each in rosters for row in each.rows),
        {id: address for each in rosters for id, address in each.excluded.items()},
        tuple(header for each in rosters for header in each.headers),
        tuple(value for each in rosters for value in each.unused_includes),
        jobs,
        frozenset(name for each in rosters for name in each.undated),
        tuple(row for each in rosters for row in each.undecided),
    )
