"""The work of `init`: writes a first config, with settings guessed from the roster's files."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path, PurePath

from sync.config import Export, Network
from sync.config.values import parse_encoding
from sync.delivery.fetch import fetch
from sync.errors import InputError
from sync.roster.guessing.guess import FIELDS, Guess
from sync.roster.guessing.hints import names_a_field
from sync.roster.guessing.joins import GuessedRoster
from sync.roster.guessing.rosters import guess_rosters
from sync.system.files import write_private
from sync.tables import Table, read_table
from sync.text import listed, printable, quoted

_SettingsByPath = Mapping[str, dict[str, str]]
"""The config keys that say how to open each file, such as `sheet`, by the file's path."""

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
_DIGEST = """
# Each supervisor can get a weekly mail that names those of their own people who are late.
# notify:
#   urls: ["${{ADMIN_URL}}"]             # the administrator hears of whatever reaches nobody else
#   mail: {{url: "${{MAIL_URL}}", per_minute: 30}}
#   digests:
#     - {{name: supervisors, about: training, to: {to}}}
"""


def write_first_config(
    files: Sequence[Path],
    config: Path,
    sheet: str | None,
    encoding: str | None,
    today: date,
    member: str = "",
) -> dict[str, GuessedRoster]:
    """Writes a new config at `config`, with settings guessed from the HR exports in `files`.

    Returns the guess for each roster by the roster's name, which is blank if there is only one.
    `sheet` is the worksheet to read in a workbook, and `member` the file to read in a zip. An
    existing config is never overwritten.
    """
    if config.exists() or config.is_symlink():
        raise InputError(
            f"{config}: this file exists. Move it away, or name another with --config."
        )
    if encoding:
        try:
            encoding = parse_encoding(encoding)
        except ValueError as error:
            raise InputError(f"--encoding: {error}") from None
    tables = []
    for file in files:
        table = _read(file, sheet=sheet, encoding=encoding, member=member)
        tables.append((_as_seen_from(config, file), table))
    guessed = guess_rosters(tables, today)
    has_no_people = {"email", "first_name", "last_name"} <= set(guessed[0].guess.missing)
    if has_no_people and not any(map(names_a_field, guessed[0].table.headers)):
        raise _no_headers(files[0])
    rosters = dict(zip(_names(guessed), guessed, strict=True))
    settings = {
        path: _opening_settings(table, sheet=sheet, encoding=encoding, member=member)
        for path, table in tables
    }
    write_private(config, _config_text(rosters, settings).encode())
    return rosters


def _opening_settings(
    table: Table, sheet: str | None, encoding: str | None, member: str
) -> dict[str, str]:
    """Returns the config keys with which later runs open a file as `init` was told to open it."""
    settings = {"sheet": table.source.sheet and sheet, "encoding": encoding, "member": member}
    return {key: value for key, value in settings.items() if value}


def _config_text(rosters: dict[str, GuessedRoster], settings: _SettingsByPath) -> str:
    """Returns the YAML text of a new config for the rosters, which are given by name."""
    lines = [_TOP, "roster:" if "" in rosters else "rosters:"]
    for name, roster in rosters.items():
        section = _roster_section(roster, settings)
        if name:
            lines.append(f"  {name}:")
            lines += [f"  {line}" for line in section]
        else:
            lines += section
    text = "\n".join(lines) + "\n" + _REST
    if header := supervisor_header(rosters):
        text += _DIGEST.format(to=_yaml(f"{{{header}}}"))
    return text


def supervisor_header(rosters: dict[str, GuessedRoster]) -> str:
    """Returns the first header under which a roster has supervisors, or blank if none has."""
    headers = (roster.guess.supervisor for roster in rosters.values())
    return next(filter(None, headers), "")


def _read(path: Path, sheet: str | None, encoding: str | None, member: str) -> Table:
    """Returns a table with every column of a file, which may be compressed.

    `sheet` is the worksheet to read in a workbook, and `member` the file to read in a zip.
    """
    with fetch(Export(path=path, member=member), Network(), key="") as file:
        table = read_table(
            file, is_a_header=names_a_field, encoding=encoding, sheet=sheet, setting="--"
        )
    if any(re.fullmatch(r"[^@\s]+@[^@\s]+\.\w+", header) for header in table.headers):
        raise _no_headers(path)
    return table


def _no_headers(path: Path) -> InputError:
    """Returns the error for a file in which no table of people was found."""
    return InputError(
        f"{path}: no row has headers such as id, email or last name. Check that it is the roster, "
        "and export it with its header row."
    )


def _names(rosters: Sequence[GuessedRoster]) -> list[str]:
    """Returns a name for each roster, made from its file's name, or [""] for a single roster."""
    if len(rosters) == 1:
        return [""]
    names = []
    for roster in rosters:
        stem = PurePath(roster.path).name.partition(".")[0]
        words = re.findall(r"[^\W\d_]+", stem.lower())
        names.append("-".join(words) or "roster")
    return [
        f"{name}-{number}" if names.count(name) > 1 else name
        for number, name in enumerate(names, 1)
    ]


def _as_seen_from(config: Path, roster: Path) -> str:
    """Returns the roster file's path relative to the config file's folder.

    If the roster file is outside that folder, its absolute path is returned.
    """
    # Path.resolve would follow a symbolic link, which may point to another export tomorrow.
    path = Path(os.path.abspath(roster))  # noqa: PTH100
    folder = Path(os.path.abspath(config)).parent  # noqa: PTH100
    if path.is_relative_to(folder):
        path = path.relative_to(folder)
    return path.as_posix()


def _roster_section(roster: GuessedRoster, settings: _SettingsByPath) -> Iterator[str]:
    """Yields the YAML lines of one roster's section."""
    yield from _file_lines(roster, settings)
    yield from _column_lines(roster)
    yield from _meaning_lines(roster.guess)


def _file_lines(roster: GuessedRoster, settings: _SettingsByPath) -> Iterator[str]:
    """Yields the YAML lines that say where the roster's files are, and how to open them."""
    yield f"  path: {_yaml(roster.path)}"
    for key, value in settings[roster.path].items():
        yield f"  {key}: {_yaml(value)}"
    yield "  # max_age: 2 days                    # refuse an export that has stopped arriving"
    if roster.joins:
        yield from _with_notes("  join:", roster.guess, "join")
    for join in roster.joins:
        keys = join | settings[join["path"]]
        pairs = ", ".join(f"{key}: {_yaml(value)}" for key, value in keys.items())
        yield f"    - {{{pairs}}}"


def _column_lines(roster: GuessedRoster) -> Iterator[str]:
    """Yields the YAML lines of a config's `columns`, which says which header holds each field.

    Comments list the fields for which no column was found, and the headers that are not used.
    """
    guess = roster.guess
    yield "  columns:"
    for name in FIELDS:
        is_rarely_needed = name.endswith(("_name", "effective_date", "job_id"))
        if headers := guess.columns.get(name):
            value = headers if len(headers) > 1 else headers[0]
            yield from _with_notes(f"    {name}: {_yaml(value)}", guess, name)
        elif guess.notes_on(name) or not is_rarely_needed:
            yield from _with_notes(f"    # {name}:", guess, name)
    if roster.unread:
        yield f"    # Not read: {listed(map(quoted, roster.unread), most=60)}"


def _meaning_lines(guess: Guess) -> Iterator[str]:
    """Yields the YAML lines that say which rows count, and how to read their cells."""
    if "status" in guess.columns:
        yield from _with_notes("  statuses:", guess, "statuses")
        for meaning, words in guess.statuses.items():
            yield f"    {meaning}: {_yaml(words)}"
    if guess.include or guess.notes_on("include"):
        yield from _with_notes("  include:" if guess.include else "  # include:", guess, "include")
        for header, values in guess.include.items():
            yield f"    {_yaml(header)}: {_yaml(values)}"
    if guess.names:
        yield from _with_notes(f"  names: {guess.names}", guess, "names")
    if guess.dates:
        yield from _with_notes(f"  dates: {guess.dates}", guess, "dates")
    elif guess.notes_on("dates"):
        yield from _with_notes("  # dates: month-first", guess, "dates")
    if "location" in guess.columns:
        yield "  # values: {location: {HQ: Downtown Branch}}   # HR's words to the catalog's"
    else:
        yield "  # TO DO: every account needs a location from the catalog."
    yield "  # defaults: {location: Downtown Branch}       # for a blank cell, or without a column"


def _with_notes(line: str, guess: Guess, key: str) -> Iterator[str]:
    """Yields a YAML line, with the guess's notes on `key` as comments beside it and below them."""
    notes = guess.notes_on(key)
    if not notes:
        yield line
    for note in notes:
        yield f"{line:<38} # {printable(note)}"
        line = ""


def _yaml(value: str | list[str]) -> str:
    """Returns a text or a list of texts as YAML on one line, with quotes only where needed."""
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    needs_no_quotes = re.fullmatch(r"[\w/][\w ./()-]*", value)
    return value if needs_no_quotes else json.dumps(value, ensure_ascii=False)
