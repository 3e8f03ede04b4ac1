"""`init`: a first config, written from a roster."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path, PurePath

from sync.config import Export, Network
from sync.config.values import parse_encoding
from sync.delivery.fetch import fetch
from sync.errors import InputError
from sync.roster.guess_columns import known_headers
from sync.roster.guess_joins import GuessedRoster, guess_rosters
from sync.roster.header_names import HEADERS
from sync.system.files import write_private
from sync.tables import Table, read_table
from sync.text import listed, quoted

_TOP = """\
# Guessed from the roster. `roster-sync plan --sandbox` shows what it would do, as it is. Then look
# at each line marked MISSING, UNSURE or TO DO.
"""
_REST = """
target:
  type: academy
  url: ${ACADEMY_URL}                  # from Praesidium. `--sandbox` needs none of these
  client_id: ${ACADEMY_CLIENT_ID}      # ${NAME} is read from the environment
  client_secret: ${ACADEMY_CLIENT_SECRET}
  # TO DO: Praesidium sends CSV files of UUIDs. Name them, and your organisation as it is in them.
  # catalog: [locations.csv, content.csv]
  # client: Riverside YMCA

# TO DO: who takes what. Everyone gets the content of all the rules that they match.
# assignments:
#   - name: everyone
#     content: [CON20938ES]            # SKU, name or UUID, from the catalog
#   - name: lifeguards
#     when: {position: "*guard*"}
#     content: [CONLP10023EN]

policy:
  ignore: []                           # ids or emails that are never touched, not even by --only

# A run that would change more than this stops before its first write.
guards: {max_deactivations: 10%, max_updates: 30%, max_removals: 10%}

state: state.db                        # who has which account: keep it, and back it up
"""


def write_first_config(
    files: Sequence[Path],
    config: Path,
    sheet: str | None,
    encoding: str | None,
    today: date,
    member: str = "",
) -> dict[str, GuessedRoster]:
    """Returns the rosters by name. That of a lone one is blank."""
    if config.exists() or config.is_symlink():
        raise InputError(
            f"{config}: this file exists. Move it away, or name another with --config."
        )
    try:
        encoding = encoding and parse_encoding(encoding)
    except ValueError as error:
        raise InputError(f"--encoding: {error}") from None
    tables = [(_as_seen_from(config, file), _read(file, sheet, encoding, member)) for file in files]
    guessed = guess_rosters(tables, today)
    if not guessed[0].guess.columns:
        raise InputError(
            f"{files[0]}: no row has headers such as id, email or last name. Check that it is the "
            "roster, and export it with its header row."
        )
    rosters = dict(zip(_names(guessed), guessed, strict=True))
    lines = [_TOP, "roster:" if "" in rosters else "rosters:"]
    for name, roster in rosters.items():
        given = {"sheet": sheet if roster.table.source.sheet else None, "encoding": encoding}
        given["member"] = member
        section = _roster_section(roster, {key: value for key, value in given.items() if value})
        lines += [f"  {name}:", *(f"  {line}" for line in section)] if name else section
    write_private(config, ("\n".join(lines) + "\n" + _REST).encode())
    return rosters


def _read(path: Path, sheet: str | None, encoding: str | None, member: str) -> Table:
    with fetch(Export(path=path, member=member), Network(), "") as file:
        return read_table(
            file,
            optional=known_headers(),
            every_column=True,
            encoding=encoding,
            sheet=sheet,
            setting="--",
        )


def _names(rosters: Sequence[GuessedRoster]) -> list[str]:
    """From the files' names, without any date."""
    if len(rosters) == 1:
        return [""]
    stems = (PurePath(each.path).name.partition(".")[0] for each in rosters)
    names = ["-".join(re.findall(r"[^\W\d_]+", stem.lower())) or "roster" for stem in stems]
    return [f"{name}-{n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _as_seen_from(config: Path, roster: Path) -> str:
    path, folder = Path(os.path.abspath(roster)), Path(os.path.abspath(config)).parent  # noqa: PTH100
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _roster_section(roster: GuessedRoster, settings: dict[str, str]) -> Iterator[str]:
    guess = roster.guess

    def entry(text: str, key: str) -> str:
        return f"{text:<38} # {guess.notes[key]}" if key in guess.notes else text

    yield f"  path: {_yaml(roster.path)}"
    yield from (f"  {key}: {_yaml(value)}" for key, value in settings.items())
    yield "  # max_age: 2 days                    # refuse an export that has stopped arriving"
    if roster.joins:
        yield "  join:"
    for join in roster.joins:
        yield f"    - {{{', '.join(f'{key}: {_yaml(value)}' for key, value in join.items())}}}"
    yield "  columns:"
    for name in HEADERS:
        if column := guess.columns.get(name):
            yield entry(f"    {name}: {_yaml(column if len(column) > 1 else column[0])}", name)
        elif name in guess.notes or not name.endswith(("_name", "effective_date", "job_id")):
            yield entry(f"    # {name}:", name)
    if guess.unread:
        yield f"    # Not read: {listed(map(quoted, guess.unread), most=60)}"
    yield from (f"    # {note}" for key, note in guess.notes.items() if key.startswith("unread"))
    if "status" in guess.columns:
        yield entry("  statuses:", "statuses")
        for meaning in ("active", "leave", "inactive"):
            yield f"    {meaning}: {_yaml(guess.statuses.get(meaning, []))}"
    if guess.first_name_first:
        yield entry("  names: first-last", "names")
    if "dates" in guess.notes:
        yield entry("  # dates: month-first", "dates") + " Or day-first."
    if "location" in guess.columns:
        yield "  # values: {location: {HQ: Downtown Branch}}   # HR's words to the catalog's"
    else:
        yield "  # TO DO: every account needs a location from the catalog."
    yield "  # defaults: {location: Downtown Branch}       # for a blank cell, or without a column"


def _yaml(value: str | list[str]) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    plain = re.fullmatch(r"[\w/][\w ./()-]*", value)
    return value if plain else json.dumps(value, ensure_ascii=False)
