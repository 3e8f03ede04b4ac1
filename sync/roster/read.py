"""Fetches, joins and reads each of a config's rosters."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import PurePath

from sync.config import Config, Export, Join, Network, RosterConfig
from sync.delivery.fetch import fetch, refuse_if_stale, unchecked_age
from sync.errors import InputError, Problems
from sync.model import CUSTOM, Catalog, Roster
from sync.model.exports import Undated
from sync.roster.checksums import exported_files
from sync.roster.facts import ROSTER
from sync.roster.given_files import Files, paths_by_roster
from sync.roster.header_names import EFFECTIVE, looks_like, may_show_leavers, unread_notes
from sync.roster.join import joined
from sync.roster.rows import RowReader, labelled, section_of
from sync.runtime import Runtime
from sync.tables import Table, header_key, read_table
from sync.tables.header_row import where_named
from sync.text import listed, quoted, suggestion

_KeysByHeader = dict[str, list[str]]
"""Some headers, each with the config keys that name it."""


def read_roster(
    config: Config,
    catalog: Catalog | None,
    now: datetime,
    files: Files = None,
    subjects: Collection[str] = (),
    runtime: Runtime | None = None,
) -> Roster:
    """Reads all the config's rosters into one, or raises an `InputError` with all their problems.

    `files` are read in place of the config's paths. Each row keeps its values for the fields and
    columns that the assignment rules test, and for any further ones that are named in `subjects`.
    `runtime` has the clock on which a download waits before it tries again.
    """
    subjects = list(dict.fromkeys([*config.subjects, *subjects]))
    given_paths = paths_by_roster(config, files)
    uses_a_configured_path = any(name not in given_paths for name in config.all_rosters)
    if uses_a_configured_path and (unset := config.unset_in("login")):
        raise InputError(*unset)

    problems = Problems()
    rosters = []
    missing_everywhere = set(subjects)
    for name, configured in config.all_rosters.items():
        settings = configured.model_copy(
            update={
                "path": given_paths.get(name, configured.path),
                "timezone": configured.timezone or config.timezone,
            }
        )
        with problems.gathered():
            roster, missing = _read_one(
                name,
                settings,
                config=config,
                catalog=catalog,
                now=now,
                subjects=subjects,
                problems=problems,
                runtime=runtime,
            )
            rosters.append(roster)
            missing_everywhere &= missing
    problems.raise_any()
    if missing_everywhere:
        raise InputError(
            f"{config.path}: no roster has the field or column "
            f"{listed(map(quoted, sorted(missing_everywhere)))}. Correct the condition."
        )
    return _as_one(rosters)


def _read_one(
    name: str,
    settings: RosterConfig,
    *,
    config: Config,
    catalog: Catalog | None,
    now: datetime,
    subjects: Sequence[str],
    problems: Problems,
    runtime: Runtime | None,
) -> tuple[Roster, set[str]]:
    """Reads one roster, and returns it with those of `subjects` that it has no values for.

    `subjects` names the fields and columns that conditions test. `name` is blank unless the config
    has `rosters`, and only a named roster may lack one of them. If a file is too old, that is added
    to `problems`.
    """
    section = section_of(name)
    asked_headers = [subject for subject in subjects if not settings.provides(subject)]
    if name:
        # One of several rosters may lack a column that another roster has.
        required = _required_headers(settings, section, asked=[], in_rules=())
        optional = [header for header in asked_headers if header != ROSTER]
    else:
        required = _required_headers(settings, section, asked_headers, in_rules=config.subjects)
        optional = []
    # The columns that only a digest needs must never stop the sync, even if they go missing.
    for_digests = config.notify.subjects
    digest_headers = [
        subject
        for subject in for_digests
        if not settings.provides(subject) and subject not in (*required, *optional)
        if not (name and subject == ROSTER)
    ]
    table, joined_tables, undated = _read_files(
        settings,
        network=config.network,
        section=section,
        required=required,
        optional=[*optional, *digest_headers],
        now=now,
        problems=problems,
        runtime=runtime,
    )
    table = table.setting_aside(digest_headers)
    reader = RowReader(table, name, settings, catalog, now)
    roster = reader.roster(subjects, for_digests, rehearsal=config.is_rehearsal)
    _require_people(roster, section)

    headers = [*required, *optional]
    mapped = settings.columns.mapped
    unread = _unread_headers(table, [*headers, *digest_headers])
    source = replace(roster.source, notes=tuple(unread_notes(unread, mapped)))
    roster = replace(
        roster,
        sources=(source, *(other.source for other in joined_tables)),
        files=tuple(exported_files(name, settings, table, joined_tables, undated)),
        headers=tuple(labelled(name, header) for header in headers),
        vital_headers=tuple(labelled(name, header) for header in _vital_headers(settings)),
        unread={labelled(name, header): may_show_leavers(header) for header in unread},
        lacking=frozenset(digest_headers).difference(table.aside),
    )
    if "effective_date" not in mapped and any(looks_like(header, EFFECTIVE) for header in unread):
        roster = replace(roster, undated=frozenset([name]))
    return roster, {header for header in optional if header not in table.frame}


def _vital_headers(settings: RosterConfig) -> list[str]:
    """Returns the headers of the columns that say whether people work here, and in which role."""
    fields = ("status", "start_date", "rehire_date", "end_date", "effective_date", "role")
    sources = [source for field in fields for source in settings.columns.mapped.get(field, ())]
    return [header for source in sources for header in source.headers]


def _required_headers(
    settings: RosterConfig, section: str, asked: Iterable[str], in_rules: Collection[str]
) -> _KeysByHeader:
    """Returns the headers that a roster's files must have, with the config keys that name each.

    They are the headers that its `columns` and `include` settings use, and then those in `asked`.
    `section` is the roster's key in the config, and `in_rules` has the fields and headers that the
    assignment rules test.
    """
    required: _KeysByHeader = {}

    def require(header: str, key: str) -> None:
        keys = required.setdefault(header, [])
        if key and key not in keys:
            keys.append(key)

    for field, sources in settings.columns.mapped.items():
        key = f"{section}.columns.{field.replace(CUSTOM, 'custom_fields.', 1)}"
        for source in sources:
            for header in source.headers:
                require(header, key)
    for subject in settings.include:
        if not settings.provides(subject):
            require(subject, f"{section}.include")
    for header in asked:
        # Any other header was given on the command line.
        require(header, "assignments" if header in in_rules else "")
    return required


def _read_files(
    settings: RosterConfig,
    *,
    network: Network,
    section: str,
    required: _KeysByHeader,
    optional: list[str],
    now: datetime,
    problems: Problems,
    runtime: Runtime | None,
) -> tuple[Table, list[Table], list[Undated | None]]:
    """Fetches and reads a roster's file, and adds the columns of any files that are joined to it.

    Returns that table, each joined file as a table of its own, and for each file in turn its
    `max_age` if it came without a date. `required` and `optional` are the headers to read, and
    `section` is the roster's key in the config, for messages. A file that is too old is still read,
    and an error about its age is added to `problems`.
    """
    undated: list[Undated | None] = []

    def read(export: Export, key: str, required: _KeysByHeader, optional: list[str]) -> Table:
        with fetch(export, network, key, runtime) as file:
            table = read_table(
                file,
                required,
                optional,
                encoding=export.encoding,
                sheet=export.sheet,
                setting=f"{key}.",
                config_keys=required,
            )
        with problems.gathered():
            refuse_if_stale(file, export, now, key)
        undated.append(unchecked_age(file, export, key))
        return replace(table, source=replace(table.source, other_matches=file.other_matches))

    if not settings.join:
        return read(settings, section, required, optional), [], undated
    match_headers = [join.matches or join.key for join in settings.join]
    wanted = list(dict.fromkeys([*required, *optional, *match_headers]))
    # Any other column may come from a joined file, so only the first join's column is required.
    table = read(
        settings, section, required=_column_to_match(settings.join[0], section), optional=wanted
    )
    id_headers = [header for source in settings.columns.id for header in source.headers]
    others = []
    for join, matches in zip(settings.join, match_headers, strict=True):
        _require_columns(table, _column_to_match(join, section), in_use=[])
        # A column comes from the first file that has it, unless the config names the file, as in
        # `jobs.csv: Status`.
        prefix = f"{PurePath(str(join.path)).name}: "
        lacking = {name: name.removeprefix(prefix) for name in wanted if name not in table.frame}
        other = read(
            join.inheriting(settings),
            f"{section}.join",
            required={join.key: [f"{section}.join.key"]},
            optional=list(lacking.values()),
        )
        found = {name: header for name, header in lacking.items() if header in other.frame}
        table = joined(
            table, other, key=join.key, matches=matches, columns=found, id_headers=id_headers
        )
        others.append(other)
    _require_columns(table, required, in_use=[*required, *match_headers])
    return table, others, undated


def _column_to_match(join: Join, section: str) -> _KeysByHeader:
    """Returns the header of the roster's column that a file is joined on, with its config key."""
    if join.matches:
        return {join.matches: [f"{section}.join.matches"]}
    return {join.key: [f"{section}.join.key"]}


def _require_columns(table: Table, headers: _KeysByHeader, in_use: Iterable[str]) -> None:
    """Raises an `InputError` that names each of these headers that a joined table lacks.

    None of the headers that are `in_use` already is suggested in place of a missing one.
    """
    unused = _unread_headers(table, in_use)
    known = f"The headers are {listed(map(quoted, table.headers), most=30)}."
    messages = [
        f"{table.source.path}: neither it nor a file joined to it has the column "
        f"{quoted(header)}. {suggestion(header, unused, known)}{where_named(config_keys)}"
        for header, config_keys in headers.items()
        if header not in table.frame
    ]
    if messages:
        raise InputError(*messages)


def _require_people(roster: Roster, section: str) -> None:
    """Raises an `InputError` unless at least one of the roster's rows has an HR id."""
    if not any(row.profile.external_id for row in roster.rows):
        cause = f"{section}.include leaves out every row" if roster.excluded else "no row has an id"
        raise InputError(
            f"{roster.source.path}: the roster has no people: {cause}. Check the export."
        )


def _unread_headers(table: Table, read: Iterable[str]) -> list[str]:
    """Returns the table's headers that are not among the headers in `read`.

    An item of `read` may begin with a file's name, so "jobs.csv: Status" also covers "Status".
    """
    read_keys = set()
    for header in read:
        _, _, without_file = header.partition(": ")
        read_keys.add(header_key(header))
        read_keys.add(header_key(without_file))
    headers = dict.fromkeys(table.headers)
    return [header for header in headers if header_key(header) not in read_keys]


def _as_one(rosters: Sequence[Roster]) -> Roster:
    """Returns one roster that has the files and the rows of all the given rosters, in order."""
    if len(rosters) == 1:
        return rosters[0]
    excluded: dict[str, str] = {}
    jobs: Counter[str] = Counter()
    for roster in rosters:
        excluded.update(roster.excluded)
        jobs.update(roster.jobs)
    return Roster(
        sources=tuple(source for roster in rosters for source in roster.sources),
        rows=tuple(row for roster in rosters for row in roster.rows),
        files=tuple(file for roster in rosters for file in roster.files),
        excluded=excluded,
        headers=tuple(header for roster in rosters for header in roster.headers),
        vital_headers=tuple(header for roster in rosters for header in roster.vital_headers),
        unread={header: looks for roster in rosters for header, looks in roster.unread.items()},
        left_out={key: people for roster in rosters for key, people in roster.left_out.items()},
        unused_includes=tuple(value for roster in rosters for value in roster.unused_includes),
        lacking=frozenset.intersection(*(roster.lacking for roster in rosters)),
        jobs=jobs,
        undated=frozenset(name for roster in rosters for name in roster.undated),
        undecided=tuple(row for roster in rosters for row in roster.undecided),
    )
