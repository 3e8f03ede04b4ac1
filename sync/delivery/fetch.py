"""From an export's `path` to its bytes."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path

from sync.config import Export, Network, Remote
from sync.delivery.fetched import Fetched, missing_extra
from sync.delivery.newest import Match, newest
from sync.delivery.unpack import unpacked
from sync.errors import InputError
from sync.tables.file import stable_bytes
from sync.text import counted


@contextmanager
def fetch(export: Export, network: Network, key: str) -> Iterator[Fetched]:
    """Decrypted and unpacked, in memory alone. `key` is where the config has the export."""
    if isinstance(export.path, Remote):
        yield unpacked(_download(export.path, export, network, key), export, key)
    else:
        path, others = _newest_file(export.path)
        with stable_bytes(path) as data:
            yield unpacked(Fetched(str(path), data, path.stat().st_mtime, others), export, key)


def refuse_if_stale(file: Fetched, export: Export, now: datetime, key: str) -> None:
    age = now.timestamp() - (now.timestamp() if file.changed_at is None else file.changed_at)
    if export.max_age and age > export.max_age.total_seconds():
        hours = round(age / 3600)
        old = counted(hours, "hour") if hours < 72 else counted(hours // 24, "day")
        raise InputError(
            f"{file.name}: the roster is stale: it is {old} old, past {key}.max_age. "
            "Find out why the export has stopped arriving."
        )


def _download(remote: Remote, export: Export, network: Network, key: str) -> Fetched:
    if remote.origin[0] != "sftp":
        from sync.delivery.web import download

        return download(remote, export.login, network, key)
    if not find_spec("paramiko"):
        raise missing_extra(str(remote), "SFTP", "sftp")
    from sync.delivery import sftp

    return sftp.download(remote, export.login, network, key)


def _newest_file(pattern: Path) -> tuple[Path, tuple[str, ...]]:
    if pattern.exists() or not glob.has_magic(str(pattern)):
        return pattern, ()
    # A folder that exists is meant literally, even with brackets in its name.
    folder = next(parent for parent in pattern.parents if parent.is_dir())
    if any("**" in part and part != "**" for part in pattern.parts):
        raise InputError(f"{pattern}: ** stands for whole folders. In a name, write a single *.")
    matches = []
    for path in folder.glob(str(pattern.relative_to(folder))):
        with suppress(FileNotFoundError):  # An upload that has just been given its real name.
            if path.is_file():
                matches.append(
                    Match(str(path), path.name, path.stat().st_mtime, path.stat().st_size)
                )
    best, others = newest(str(pattern), matches)
    return Path(best.path), others
