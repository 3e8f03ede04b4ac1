"""`init`: a first config, written from a roster."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path

from sync.config.values import parse_encoding
from sync.errors import InputError
from sync.files import write_private
from sync.roster.guess_columns import HEADERS, Guess, guess_mapping, known_headers
from sync.tables import Table, newest_match, read_table
from sync.text import listed, quoted

_REST = """
target:
  type: academy
  url: ${ACADEMY_URL}                  # to rehearse with `roster-sync sandbox`: http://127.0.0.1:8765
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
    roster: Path, config: Path, sheet: str | None, encoding: str | None
) -> Guess:
    if config.exists() or config.is_symlink():
        raise InputError(
            f"{config}: this file exists. Move it away, or name another with --config."
        )
    try:
        encoding = encoding and parse_encoding(encoding)
    except ValueError as error:
        raise InputError(f"--encoding: {error}") from None
    table = read_table(
        newest_match(roster),
        optional=known_headers(),
        every_column=True,
        encoding=encoding,
        sheet=sheet,
        setting="--",
    )
    guess = guess_mapping(table)
    if not guess.columns:
        raise InputError(
            f"{roster}: no row has headers such as id, email or last name. Check that it is the "
            "roster, and export it with its header row."
        )
    settings = {"path": _as_seen_from(config, roster), "sheet": sheet, "encoding": encoding}
    lines = _roster_section(table, guess, {key: value for key, value in settings.items() if value})
    write_private(config, ("\n".join(lines) + "\n" + _REST).encode())
    return guess


def _as_seen_from(config: Path, roster: Path) -> str:
    path, folder = Path(os.path.abspath(roster)), Path(os.path.abspath(config)).parent  # noqa: PTH100
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _roster_section(table: Table, guess: Guess, settings: dict[str, str]) -> Iterator[str]:
    def entry(text: str, key: str) -> str:
        return f"{text:<38} # {guess.notes[key]}" if key in guess.notes else text

    yield "# Guessed from the roster. Look at each line marked MISSING, UNSURE or TO DO, then run"
    yield "# `roster-sync check --offline` to see how the file is read."
    yield ""
    yield "roster:"
    yield from (f"  {key}: {_yaml(value)}" for key, value in settings.items())
    yield "  # max_age: 2 days                    # refuse an export that has stopped arriving"
    yield "  columns:"
    for name in HEADERS:
        if column := guess.columns.get(name):
            yield entry(f"    {name}: {_yaml(column if len(column) > 1 else column[0])}", name)
        elif name in guess.notes or not name.endswith("_name"):
            yield entry(f"    # {name}:", name)
    used = {header for column in guess.columns.values() for header in column}
    if unused := [header for header in table.headers if header not in used]:
        yield f"    # Not read: {listed(map(quoted, unused), most=60)}"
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
