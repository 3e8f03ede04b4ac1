"""Works out which roster each file that is given with `--roster` stands in for."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from sync.config import Config, Remote
from sync.errors import InputError
from sync.text import listed

log = logging.getLogger(__name__)

Files = str | Path | Iterable[str | Path] | Mapping[str, str | Path] | None
"""The files to read in place of the config's: a path, NAME=FILE texts, or paths by roster name."""


def paths_by_roster(config: Config, files: Files) -> dict[str, Path | Remote]:
    """Returns the path or URL that the caller gave in place of the config's, by roster name."""
    names = list(config.all_rosters)
    paths: dict[str, Path | Remote] = {}
    for name, file in _names_and_files(files, names):
        if name not in names:
            hint = f"Write NAME=FILE, where NAME is {listed(names, last='or')}."
            raise InputError(
                f"--roster {file}: the config has several rosters, and it is not clear which one "
                f"this file replaces. {hint}"
            )
        if name in paths:
            log.warning("--roster is repeated, so only the last is read, and not %s.", paths[name])
        try:
            paths[name] = Remote.parse(file) if "://" in file else Path(file)
        except ValueError as error:
            raise InputError(f"--roster: {error}") from None
    return paths


def _names_and_files(files: Files, names: Sequence[str]) -> list[tuple[str, str]]:
    """Returns a pair of a roster's name and a file for each file that the caller gave."""
    if files is None:
        return []
    if isinstance(files, Mapping):
        return [(name, str(file)) for name, file in files.items()]
    if isinstance(files, str | Path):
        files = [files]
    return [_name_and_file(str(file), names) for file in files if file]


def _name_and_file(argument: str, names: Sequence[str]) -> tuple[str, str]:
    """Splits an argument of the form NAME=FILE into a roster's name and a file.

    `names` has the names of the config's rosters. An argument that doesn't begin with one of them
    is all file. Its name is then that of the only roster, or blank if there are several.
    """
    name, equals, file = argument.partition("=")
    if equals and name and name in names:
        return name, file
    if len(names) == 1:
        return names[0], argument
    return "", argument
